// One client of each route. Each gives its latencies, in milliseconds.
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import OpenAI from 'openai';
import { framesOf, openSocket, pcmOf } from '../../support/api-socket';
import { joinAudio, readAudio, speechPath, speechText } from '../../support/audio';

export interface Served {
  url: string;
  key: string;
  /** The page's address. */
  page: string;
}

const FRAME_MS = 40;
const SENTENCE = speechText('plain-1')[0]!;

const clientOf = ({ url, key }: Served) => new OpenAI({ baseURL: url, apiKey: key, maxRetries: 0 });

/** Sentences with a pause after each, as 16-bit PCM. */
export async function talk(sentences: number) {
  const clips = await Promise.all(([1, 2, 3, 4] as const).map((at) => readAudio(speechPath(`plain-${at}`))));
  const parts = Array.from({ length: sentences }, (_, at) => [clips[at % 4]!, new Float32Array(12_000)]);
  return pcmOf([joinAudio(parts.flat())]);
}

/** Sends each frame when a microphone would have it, and gives the time of the first sample. */
async function play(pcm: Uint8Array, send: (frame: Uint8Array) => void) {
  const startMs = performance.now();
  for (const [at, frame] of framesOf(pcm, 32 * FRAME_MS).entries()) {
    await sleep(Math.max(0, startMs + (at + 1) * FRAME_MS - performance.now()));
    send(frame);
  }
  return startMs;
}

export async function transcribe(served: Served) {
  const file = new File([readFileSync(speechPath('plain-1'))], 'clip.flac');
  const startMs = performance.now();
  const { text } = await clientOf(served).audio.transcriptions.create({ model: 'whisper-1', file });
  if (!/station/.test(text)) throw new Error(`The clip was heard as "${text}".`);
  return [performance.now() - startMs];
}

export async function speakByHttp(served: Served, response_format: 'mp3' | 'pcm') {
  const startMs = performance.now();
  const asked = { model: 'tts-1', voice: 'alloy', input: SENTENCE, response_format };
  const reply = await clientOf(served).audio.speech.create(asked);
  const firstMs = performance.now() - startMs;
  await reply.arrayBuffer();
  return [firstMs];
}

export async function speakBySocket(served: Served) {
  const client = await openSocket(served, 'speak');
  const startMs = performance.now();
  client.send({ type: 'init' }, { type: 'text', text: SENTENCE }, { type: 'close' });
  await client.nth('done');
  client.socket.close();
  return [client.all('audio')[0]!.atMs - startMs];
}

/** From the end of each sentence's voice to its final. */
export async function listen(served: Served, pcm: Uint8Array) {
  const client = await openSocket(served, 'listen');
  client.send({ type: 'start', rate: 16_000 });
  await client.nth('listening');
  const startMs = await play(pcm, (frame) => client.send(frame));
  client.send({ type: 'stop' });
  await client.nth('stopped');
  const finals = client.all('final');
  return client.all('speech-end').map(({ time }, at) => finals[at]!.atMs - startMs - 1000 * time);
}

/** The same for a recording, fed as the page feeds it. */
export async function record({ page, key }: Served, pcm: Uint8Array) {
  const client = await openSocket({ url: page.slice(0, -1), key }, 'socket');
  const call = (name: string, params = {}) => client.send({ id: name === 'pushAudio' ? 0 : 1, name, params });
  const answered = async (count: number) => {
    while (client.received.filter(({ id }) => id === 1).length < count) await sleep(10);
  };
  call('startRecording', { capture: 'page' });
  await answered(1);
  const startMs = await play(pcm, (frame) =>
    call('pushAudio', { pcm: Buffer.from(frame).toString('base64'), sampleRate: 16_000 }),
  );
  call('stopRecording');
  await answered(2);
  client.socket.close();
  const finals = client.received.filter(({ event }) => event?.type === 'segment' && event.final);
  const ends = client.received.filter(({ event }) => event?.type === 'speech-end');
  return ends.map(({ event }, at) => finals[at]!.atMs - startMs - 1000 * event.time);
}
