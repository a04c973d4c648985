import { once } from 'node:events';
import { createReadStream, readdirSync, writeFileSync } from 'node:fs';
import { request, type IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import OpenAI, { toFile } from 'openai';
import { expect, test } from 'vitest';
import { WebVTTParser } from 'webvtt-parser';
import type { RecognitionRequest } from '../../electron/asr/recogniser';
import { termsOf } from '../../electron/server/api/prompt-terms';
import { drain, PATIENCE, shareApi } from '../support/api';
import { decode, joinAudio, readAudio, rms, speechPath, wavBytes, type SpeechName } from '../support/audio';
import { silence } from '../support/engine';
import { scratchFolder } from '../support/scratch';

const api = shareApi();
const model = 'whisper-1';
const file = (name: SpeechName = 'plain-3') => createReadStream(speechPath(name));
const uploads = () => readdirSync(join(api.home, 'uploads'));
const callsTo = (worker: string, method: string) =>
  api.calls.filter((call) => call.worker === worker && call.method === method);

/** A multipart request whose body the test writes itself. */
function upload({ url, key }: { url: string; key: string }, start: string) {
  const headers = { Authorization: `Bearer ${key}`, 'Content-Type': 'multipart/form-data; boundary=b' };
  const outgoing = request(`${url}/audio/transcriptions`, { method: 'POST', headers }).on('error', () => {});
  outgoing.write(start);
  const reply = new Promise<IncomingMessage>((resolve) => outgoing.on('response', resolve)).then(
    async (response) => ({
      status: response.statusCode,
      ...((await json(response)) as { error: object }).error,
    }),
  );
  return { outgoing, reply };
}
const FILE_PART = '--b\r\nContent-Disposition: form-data; name="file"; filename="a.wav"\r\n\r\nRIFF';

test('the official client gets each format of transcript, and nothing is kept or shown', async () => {
  const { transcriptions } = (await api.serve()).client.audio;
  const shown: string[] = [];
  const unsubscribe = api.engine().subscribe(({ type }) => shown.push(type));
  const [plain, text, srt, vtt, verbose, pieces] = await Promise.all([
    transcriptions.create({ model, file: file(), temperature: 0.2 }),
    transcriptions.create({ model: 'gpt-4o-transcribe', file: file(), response_format: 'text' }),
    transcriptions.create({ model: 'whisper-tiny', file: file(), response_format: 'srt' }),
    transcriptions.create({ model, file: file(), response_format: 'vtt' }),
    transcriptions.create({
      model,
      file: file(),
      response_format: 'verbose_json',
      timestamp_granularities: ['word', 'segment'],
    }),
    transcriptions.create({ model, file: file('colleague'), stream: true }).then(drain),
  ]);
  unsubscribe();
  const said = 'Our new office is close to the river.';
  const seconds = (await readAudio(speechPath('plain-3'))).length / 16_000;
  expect(plain).toEqual({ text: said, usage: { type: 'duration', seconds: Math.ceil(seconds) } });
  expect(text).toBe(`${said}\n`);
  expect(srt).toMatch(/^1\n00:00:00,\d{3} --> 00:00:0\d,\d{3}\nOur new .* river\.\n\n$/);
  expect(new WebVTTParser().parse(vtt)).toMatchObject({ errors: [], cues: [{ text: said }] });
  expect(verbose).toMatchObject({
    text: said,
    language: 'english',
    duration: expect.closeTo(seconds, 2),
    segments: [{ id: 0, text: ` ${said}`, start: verbose.words![0]!.start, end: verbose.words!.at(-1)!.end }],
  });
  expect(verbose.words!.map(({ word }) => word)).toEqual(said.slice(0, -1).split(' '));
  const times = verbose.words!.flatMap(({ start, end }) => [start, end]);
  expect(times).toEqual(times.toSorted((a, b) => a - b));
  const deltas = pieces.flatMap((piece) => ('delta' in piece ? piece.delta : []));
  expect(deltas.length).toBeGreaterThan(2);
  expect(pieces.at(-1)).toEqual({ type: 'transcript.text.done', text: deltas.join('') });

  expect(shown).toEqual([]);
  expect(await api.engine().call('listMeetings', {})).toEqual([]);
  await expect.poll(uploads, PATIENCE).toEqual([]);
});

test('language and prompt reach the model for that request alone, and `store` keeps the meeting', async () => {
  const { client } = await api.serve();
  const lastAsked = () => (callsTo('speech', 'transcribe').at(-1)!.params as RecognitionRequest[])[0];
  const prompt = 'We spoke with Siobhan about the move.';
  await client.audio.transcriptions.create({ model, file: file('yes'), language: 'en-GB', prompt });
  expect(lastAsked()).toMatchObject({ language: 'en', vocabulary: ['Siobhan'] });

  const stored = { model, file: await toFile(file('yes'), 'Zoë’s call.flac'), store: true };
  const { response } = await client.audio.transcriptions.create(stored).withResponse();
  expect(lastAsked()).toMatchObject({ language: null, vocabulary: [] });
  expect(await api.engine().call('listMeetings', {})).toMatchObject([
    { id: response.headers.get('earmark-meeting'), title: 'Zoë’s call', state: 'finished' },
  ]);
});

test.each([
  ['Siobhan, kubectl; Node.js\nand Ann Marie', ['Siobhan', 'kubectl', 'Node.js', 'Ann Marie']],
  [
    'The talk is about DALL·E, GPT-4, and the Zentrovia Board of last year.',
    ['DALL·E', 'GPT-4', 'Zentrovia Board'],
  ],
  ['we went there and then I came back in 2020', []],
])('the terms in the prompt %j', (prompt, terms) => expect(termsOf(prompt)).toEqual(terms));

test('speech comes in all six formats, and starts before the text is all spoken', async () => {
  const { client } = await api.serve();
  const asked = { model: 'tts-1', voice: 'alloy', input: 'Our new office is close to the river.' };
  const speak = async (changes: Partial<OpenAI.Audio.SpeechCreateParams>) =>
    Buffer.from(await (await client.audio.speech.create({ ...asked, ...changes })).arrayBuffer());
  const formats = [undefined, 'opus', 'aac', 'flac', 'wav', 'pcm'] as const;
  const [fast, events, ...sounds] = await Promise.all([
    speak({ response_format: 'pcm', speed: 2, voice: { id: 'en_US-ljspeech-medium' } }),
    speak({ response_format: 'pcm', stream_format: 'sse', input: 'Yes.' }),
    ...formats.map((response_format) => speak({ response_format })),
  ]);
  const pcm = sounds.pop()!;
  expect(sounds.map((sound) => sound.toString('hex', 0, 2))).toEqual([
    'fff3',
    '4f67',
    'fff1',
    '664c',
    '5249',
  ]);
  expect(sounds.at(-1)!.readUInt32LE(24)).toBe(24_000);
  const folder = scratchFolder();
  for (const [at, sound] of sounds.entries()) {
    writeFileSync(join(folder, `${at}`), sound);
    const { samples, warnings } = await decode(join(folder, `${at}`));
    expect(warnings).toEqual([]);
    expect(rms(samples)).toBeGreaterThan(0.02);
    expect(samples.length / 16_000 / (pcm.length / 48_000)).toBeCloseTo(1, 0);
  }
  expect(fast.length / pcm.length).toBeLessThan(0.8);
  expect(events.toString()).toMatch(/^data: \{"type":"speech.audio.delta","audio":"[^]*"speech.audio.done"/);
  const heard = await client.audio.transcriptions.create({ model, file: await toFile(sounds[0]!, 'a.mp3') });
  expect(heard.text).toMatch(/office is close to the river/);

  // Half an hour of speech: only its start is made, as the client leaves.
  const before = callsTo('voice', 'read').length;
  const long = await client.audio.speech.create({ ...asked, input: `${asked.input} `.repeat(800) });
  expect(long.headers.get('content-type')).toBe('audio/mpeg');
  const reader = long.body!.getReader();
  expect((await reader.read()).value!.length).toBeGreaterThan(0);
  await reader.cancel();
  await speak({ input: 'Yes.' });
  const after = callsTo('voice', 'read').length;
  await sleep(300);
  expect(callsTo('voice', 'read').length).toBe(after);
  expect(after - before).toBeLessThan(100);
});

test('models are listed, and each mistake gets its status and names its field', async () => {
  const { client, url, key, pageUrl } = await api.serve({ uploadBytes: 1_000_000 });
  const ids = (await drain(client.models.list())).map(({ id }) => id);
  expect(ids).toEqual(
    expect.arrayContaining(['whisper-1', 'tts-1', 'whisper-tiny', 'en_US-ljspeech-medium']),
  );
  const byPath = new OpenAI({ baseURL: `${pageUrl}v1/`, apiKey: 'unused' });
  expect(await byPath.models.retrieve('whisper-tiny')).toMatchObject({
    object: 'model',
    owned_by: 'earmark',
  });

  const hear = async (changes: object) =>
    client.audio.transcriptions.create({ model, file: file('yes'), ...changes });
  const say = (changes: object) =>
    client.audio.speech.create({ model: 'tts-1', voice: 'nova', input: 'Hi.', ...changes });
  const mistakes: [() => Promise<unknown>, number, string, string | null][] = [
    [() => new OpenAI({ baseURL: url, apiKey: 'wrong' }).models.list(), 401, 'invalid_api_key', null],
    [() => client.models.retrieve('gpt-5'), 404, 'model_not_found', 'model'],
    [() => client.audio.translations.create({ model, file: file() }), 404, 'unknown_url', null],
    [() => client.get('/audio/speech'), 405, 'method_not_allowed', null],
    [() => client.post('/audio/transcriptions', { body: { model } }), 400, 'invalid_value', null],
    [() => hear({ model: 'en_US-john-medium' }), 404, 'model_not_found', 'model'],
    [() => hear({ language: 'tlh' }), 400, 'invalid_value', 'language'],
    [() => hear({ temperature: 'warm' }), 400, 'invalid_value', 'temperature'],
    [() => hear({ response_format: 'diarized_json' }), 400, 'invalid_value', 'response_format'],
    [() => hear({ timestamp_granularities: ['letter'] }), 400, 'invalid_value', 'timestamp_granularities'],
    [() => hear({ file: 'call.wav' }), 400, 'invalid_value', 'file'],
    [() => hear({ file: new File([], 'empty.wav') }), 400, 'invalid_value', 'file'],
    [() => hear({ file: new File(['minutes of the meeting'], 'notes.mp3') }), 400, 'invalid_value', 'file'],
    [() => hear({ file: new File([new Uint8Array(9e6)], 'long.wav') }), 413, 'too_large', 'file'],
    [() => say({ input: undefined }), 400, 'invalid_value', 'input'],
    [() => say({ input: '🚀' }), 400, 'invalid_value', 'input'],
    [() => say({ voice: join(api.home, 'mine.onnx') }), 400, 'invalid_value', 'voice'],
    [() => say({ model: 'whisper-1' }), 404, 'model_not_found', 'model'],
    [() => say({ speed: 5 }), 400, 'invalid_value', 'speed'],
    [() => say({ response_format: 'wma' }), 400, 'invalid_value', 'response_format'],
  ];
  for (const [call, status, code, param] of mistakes)
    await expect(call(), String(call)).rejects.toMatchObject({
      status,
      code,
      param,
      type: 'invalid_request_error',
    });

  for (const body of [FILE_PART, '--b\r\nContent-', 'no parts']) {
    const torn = upload({ url, key }, body);
    torn.outgoing.end();
    expect(await torn.reply).toMatchObject({ status: 400, code: 'invalid_value' });
  }
  const endless = upload({ url, key }, FILE_PART + 'x'.repeat(2e6));
  expect(await endless.reply).toMatchObject({ status: 413 });
  endless.outgoing.destroy();
  await expect.poll(uploads, PATIENCE).toEqual([]);

  // Java's client offers HTTP/2 with every request.
  const headers = { Authorization: `Bearer ${key}`, Connection: 'Upgrade', Upgrade: 'h2c' };
  const offer = request(`${url}/audio/speech`, { method: 'POST', headers }).end('{"input":"Hi.","speed":9}');
  expect(await json((await once(offer, 'response'))[0])).toMatchObject({ error: { param: 'speed' } });
});

test('a full queue answers "busy", and a client that stalls or leaves gives up its place and its work', async () => {
  const impatient = upload(await api.serve({ patienceMs: 200 }), FILE_PART);
  expect(await impatient.reply).toMatchObject({ status: 408, code: 'timeout' });
  await expect.poll(uploads, PATIENCE).toEqual([]);

  const served = await api.serve({ files: 1 });
  const hear = () => served.client.audio.transcriptions.create({ model, file: file('yes') });
  const stalled = upload(served, FILE_PART);
  await expect.poll(uploads, PATIENCE).toHaveLength(1);
  const busy = await hear().catch((error: unknown) => error);
  expect(busy).toBeInstanceOf(OpenAI.RateLimitError);
  expect(busy).toMatchObject({ code: 'busy', message: expect.stringContaining('busy') });
  expect((busy as InstanceType<typeof OpenAI.APIError>).headers!.get('retry-after')).toBe('1');
  stalled.outgoing.destroy();
  await expect.poll(uploads, PATIENCE).toEqual([]);

  const clip = await readAudio(speechPath('yes'));
  const long = wavBytes(joinAudio(Array.from({ length: 30 }, () => [clip, silence(19)]).flat()));
  const before = callsTo('speech', 'transcribe').length;
  const release = api.holdModel();
  const leave = new AbortController();
  const left = served.client.audio.transcriptions.create(
    { model, file: await toFile(long, 'a.wav') },
    { signal: leave.signal },
  );
  await expect.poll(() => callsTo('speech', 'transcribe').length, PATIENCE).toBe(before + 1);
  leave.abort();
  await expect(left).rejects.toBeInstanceOf(OpenAI.APIUserAbortError);
  await expect.poll(uploads, PATIENCE).toEqual([]);
  release();
  expect((await hear()).text).toMatch(/yes/i);
  expect(callsTo('speech', 'transcribe').length).toBe(before + 2);
});
