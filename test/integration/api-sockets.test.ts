import { setTimeout as sleep } from 'node:timers/promises';
import { toFile } from 'openai';
import { expect, test } from 'vitest';
import type { RecognitionRequest } from '../../electron/asr/recogniser';
import { PATIENCE, shareApi } from '../support/api';
import { framesOf, openSocket, pcmOf, type Received } from '../support/api-socket';
import { joinAudio, readAudio, speechPath, wavBytes, type SpeechName } from '../support/audio';
import { plainWords, silence, sourceOf, spokenWords } from '../support/engine';

const api = shareApi();
const clip = (name: SpeechName) => readAudio(speechPath(name));
const textOf = (events: Received[]) => events.map(({ text }) => text).join(' ');
const typesOf = (events: Received[]) => events.map(({ type }) => type).join(' ');
const voiceSteps = () =>
  api.calls.filter(({ worker, method }) => worker === 'voice' && method === 'read').length;
const heard = () =>
  api.calls.flatMap(({ method, params }) =>
    method === 'transcribe' ? (params as RecognitionRequest[]) : [],
  );
const LONG_TEXT = 'The train leaves the station early in the morning. '.repeat(500);

test('two channels, in frames cut at any byte, each get their events in order, and stop drains them', async () => {
  const client = await openSocket(await api.serve(), 'listen');
  const ben = (await clip('colleague')).subarray(0, 9 * 16_000);
  const ana = joinAudio([await clip('plain-1'), silence(1), await clip('plain-3')]);
  const start = { type: 'start', rate: 44_100, channels: 2, mode: 'segmented', speakers: ['Ana', 'Ben'] };
  client.send(start, ...framesOf(pcmOf([ana, ben], 44_100), 7001), { type: 'stop' });
  expect(await client.closed).toBe(1000);

  expect(client.received[0]).toMatchObject({ type: 'listening', model: 'whisper-tiny' });
  expect(client.received.at(-1)).toMatchObject({ type: 'stopped', duration: expect.closeTo(9, 1) });
  const on = (channel: number, events = client.received) =>
    events.filter((event) => event.channel === channel);
  for (const channel of [0, 1]) {
    expect(`${typesOf(on(channel).filter(({ type }) => type !== 'fact'))} `).toMatch(
      /^(speech-start (interim )*speech-end final ){2,}$/,
    );
  }
  expect(textOf(on(0, client.all('final')))).toMatch(/^The train leaves .* morning\. Our new .* river\.$/);
  expect(textOf(on(1, client.all('final')))).toMatch(/numbers from last month.* summary for the board/);
  const action = client.all('fact').find(({ fact }) => fact.kind === 'action')!;
  expect(action).toMatchObject({ channel: 1, fact: { owner: 'Ben' } });
  const [{ segment, quote }] = action.fact.evidence;
  const line = client.all('final').find(({ id }) => id === segment)!;
  expect(line.text).toContain(quote);
  expect(client.received.indexOf(line)).toBeLessThan(client.received.indexOf(action));
  expect(await api.engine().call('listMeetings', {})).toEqual([]);
});

test.for([
  { rate: 8000, mode: 'segmented' },
  { rate: 96_000, mode: 'continuous', encoding: 'f32le' },
])('an interim, a forced final and more speech, at $rate Hz in $mode mode', async (format) => {
  const client = await openSocket(await api.serve(), 'listen');
  const bytesOf = (samples: Float32Array) => {
    const pcm = pcmOf([samples], format.rate);
    if (!format.encoding) return pcm;
    return new Uint8Array(
      Float32Array.from(new Int16Array(pcm.buffer), (x, at) => (at ? x / 32_768 : NaN)).buffer,
    );
  };
  // Cut inside its last word, so that only the flush can end it.
  const first = (await clip('plain-1')).subarray(0, -8000);
  const pcm = bytesOf(first);
  client.send({ type: 'start', facts: false, ...format }, ...framesOf(pcm.subarray(0, -600), 99_999));
  // Interims follow new audio, so the last of it comes a byte at a time.
  const last = framesOf(pcm.subarray(-600), 1);
  for (; client.all('interim').length === 0 && last.length > 0; await sleep(100)) client.send(last.shift()!);
  client.send(...last);
  const interim = await client.nth('interim');
  expect(client.all('final')).toEqual([]);
  client.send({ type: 'flush' }, { type: 'flush' });
  await client.nth('flushed', 2);
  expect(typesOf(client.received)).toMatch(
    /^listening speech-start (interim )+speech-end final flushed flushed$/,
  );
  expect(client.all('final')).toMatchObject([
    { id: interim.id, text: expect.stringMatching(/^The train .* morning/) },
  ]);

  client.send(bytesOf(await clip('plain-3')), { type: 'stop' });
  const second = await client.nth('final', 2);
  expect(second.text).toMatch(/^Our new office/);
  expect(second.start).toBeGreaterThanOrEqual(first.length / 16_000 - 0.01);
  expect(await client.closed).toBe(1000);
});

test('speech comes as segments whose lengths are true, and a socket serves one stream after another', async () => {
  const client = await openSocket(await api.serve(), 'speak');
  client.send(
    { type: 'init', voice: 'alloy', language: 'en-US' },
    { type: 'text', text: 'Our new office is close to the river.', mode: 'stream', preset: 'aggressive' },
    { type: 'text', text: 'Please bring a coat.', mode: 'batch' },
    { type: 'text', text: '🚀' },
    { type: 'close' },
    { type: 'init', rate: 8000 },
    { type: 'text', text: 'Yes.' },
    { type: 'close' },
  );
  await client.nth('done', 2);
  expect(typesOf(client.received)).toMatch(
    /^stream_created (audio ){2,}segment_complete (audio )+segment_complete error segment_complete done stream_created (audio )+segment_complete done$/,
  );
  expect(client.all('stream_created').map(({ rate }) => rate)).toEqual([22_050, 8000]);
  expect(client.all('segment_complete').map(({ segment }) => segment)).toEqual([1, 2, 3, 1]);
  expect(client.all('audio')[0]!.data.length / 2 / 22_050).toBeCloseTo(0.1, 1);
  let [rate, segmentMs, totalMs] = [0, 0, 0];
  for (const message of client.received) {
    if (message.type === 'stream_created') [rate, totalMs] = [message.rate, 0];
    if (message.type === 'audio') segmentMs += (500 * message.data.length) / rate;
    if (message.type === 'done') expect(message.total_audio_ms).toBe(totalMs);
    if (message.type !== 'segment_complete') continue;
    expect(Math.abs(message.audio_ms - segmentMs)).toBeLessThanOrEqual(1);
    [segmentMs, totalMs] = [0, totalMs + message.audio_ms];
  }
  client.socket.close();
});

test('speech waits for a client that does not read, and after cancel no old audio follows', async () => {
  const client = await openSocket(await api.serve({ passages: 2 }), 'speak');
  client.socket.pause();
  const before = voiceSteps();
  // At this rate the window of unread audio is under three seconds.
  client.send(
    { type: 'init', rate: 96_000 },
    ...[LONG_TEXT, 'One.', 'Two.'].map((text) => ({ type: 'text', text })),
  );
  const isWaiting = async () => {
    const steps = voiceSteps();
    await sleep(700);
    return steps > before && steps === voiceSteps();
  };
  await expect.poll(isWaiting, PATIENCE).toBe(true);
  client.send({ type: 'cancel' }, { type: 'init' }, { type: 'text', text: LONG_TEXT });
  client.socket.resume();
  const second = await client.nth('stream_created', 2);
  const old = client.received.slice(0, client.received.indexOf(second));
  expect(old.reduce((sum, { data }) => sum + (data?.length ?? 0), 0)).toBeLessThan(600_000);
  expect(client.all('error')).toMatchObject([{ code: 'busy', fatal: false }]);

  // This time in the middle of a step of the voice.
  await client.nth('audio', client.all('audio').length + 1);
  client.send({ type: 'cancel' }, { type: 'text', text: 'Yes.' }, { type: 'close' });
  const { total_audio_ms } = await client.nth('done');
  await sleep(300);
  const fresh = client.received.slice(client.received.indexOf(client.all('stream_created')[2]!));
  expect(typesOf(fresh)).toMatch(/^stream_created (audio )+segment_complete done$/);
  expect(fresh.reduce((ms, { data }) => ms + (data?.length ?? 0) / 44.1, 0)).toBeCloseTo(
    total_audio_ms,
    -0.5,
  );
  expect(total_audio_ms).toBeLessThan(1500);
  client.socket.close();
});

test('a malformed, silent or surplus client is told why, and its place is free again', async () => {
  const served = await api.serve();
  const start = { type: 'start', rate: 16_000, facts: false };
  const mistakes: [string, (object | string)[], RegExp][] = [
    ['listen', ['{'], /not JSON/],
    ['listen', ['null'], /message is wrong/],
    ['listen', [new Uint8Array(64)], /"start".* first/],
    ['listen', [{ type: 'start' }], /"rate".*required/],
    ['listen', [{ ...start, rate: 7999 }], /"rate".*8000/],
    ['listen', [{ ...start, chanels: 2 }], /chanels/],
    ['listen', [{ ...start, language: 'tlh' }], /does not know the language/],
    ['listen', [{ ...start, model: 'none' }], /no speech model "none"/],
    ['listen', [start, start], /started already/],
    ['listen', [start, { type: 'pause' }], /start, flush or stop/],
    ['speak', [new Uint8Array(2)], /no binary/],
    ['speak', [{ type: 'init', voice: 'mine.onnx' }], /no voice "mine.onnx"/],
    ['speak', [{ type: 'init', language: 'fr' }], /speaks English/],
    ['speak', [{ type: 'text', text: 'Hi.', preset: 'fast' }], /"preset".*aggressive/],
  ];
  for (const [route, messages, reason] of mistakes) {
    const client = await openSocket(served, route);
    for (const message of messages)
      (typeof message === 'string' ? client.socket : client).send(message as never);
    expect(await client.closed, String(reason)).toBe(1008);
    expect(client.received.at(-1)).toMatchObject({
      type: 'error',
      fatal: true,
      message: expect.stringMatching(reason),
    });
  }
  await expect(openSocket({ ...served, key: 'wrong' }, 'listen')).rejects.toThrow('401');
  await expect(openSocket(served, 'nothing')).rejects.toThrow('404');
  const huge = await openSocket(served, 'listen');
  huge.send(start, new Uint8Array(3e6));
  expect(await huge.closed).toBe(1009);

  const small = await api.serve({ liveChannels: 2, speakers: 1 });
  for (const [route, first, reply] of [
    ['listen', { ...start, channels: 2 }, 'listening'],
    ['speak', { type: 'init' }, 'stream_created'],
  ] as const) {
    const enter = async () => {
      const client = await openSocket(small, route);
      client.send(first);
      return client;
    };
    const holder = await enter();
    await holder.nth(reply);
    const surplus = await enter();
    expect(await surplus.closed).toBe(1013);
    expect(surplus.received).toMatchObject([{ type: 'error', code: 'busy' }]);
    holder.socket.terminate();
    await expect.poll(async () => (await enter()).nth(reply), PATIENCE).toBeDefined();
  }

  const impatient = await api.serve({ patienceMs: 300 });
  const silent = await Promise.all([
    openSocket(impatient, 'speak', { autoPong: false }),
    openSocket(impatient, 'listen'),
  ]);
  for (const client of silent) expect(await client.nth('error')).toMatchObject({ code: 'timeout' });
});

test('a recording goes first and loses nothing, while clients flood, stall and vanish', async () => {
  const served = await api.serve();
  const engine = api.engine();
  const [yes, first, second] = await Promise.all([clip('yes'), clip('plain-2'), clip('plain-4')]);
  const flood = pcmOf([joinAudio(Array.from({ length: 600 }, () => [yes, silence(1)]).flat())]);
  const guest = { type: 'start', rate: 16_000, vocabulary: ['guest'], facts: false };
  const isGuests = ({ vocabulary }: RecognitionRequest) => vocabulary.length > 0;

  const release = api.holdModel();
  const before = heard().length;
  const flooders = await Promise.all([0, 1, 2].map(() => openSocket(served, 'listen')));
  for (const client of flooders) client.send(guest, ...framesOf(flood, 1e6));
  const leave = new AbortController();
  const upload = { model: 'whisper-1', prompt: 'guest', file: await toFile(wavBytes(yes), 'yes.wav') };
  const left = served.client.audio.transcriptions.create(upload, { signal: leave.signal }).catch(() => {});
  await expect.poll(() => heard().length, PATIENCE).toBe(before + 1);

  const finals: string[] = [];
  let ends = 0;
  const unsubscribe = engine.subscribe((event) => {
    if (event.type === 'speech-end') ends++;
    if (event.type === 'segment' && event.final) finals.push(event.segment.text);
    if (event.type === 'warning' || event.type === 'error') finals.push(event.message);
  });
  const goOn = new AbortController();
  const pause = () => expect.poll(() => goOn.signal.aborted, PATIENCE).toBe(true);
  const { meeting: id } = await engine.listen(sourceOf(first, silence(1), pause, second, silence(1)), 'file');
  await expect.poll(() => ends, PATIENCE).toBe(1);
  // The model is still held, so the server has stopped taking their audio.
  for (const { socket } of flooders) expect(socket.bufferedAmount).toBeGreaterThan(flood.length / 2);
  const other = served.client.audio.transcriptions.create({ ...upload, model: 'whisper-base' });
  await expect(other).rejects.toMatchObject({ status: 429, code: 'busy' });
  release();
  await expect.poll(() => finals, PATIENCE).toHaveLength(1);
  expect(
    heard()
      .slice(before, before + 2)
      .map(isGuests),
  ).toEqual([true, false]);

  flooders[0]!.socket.terminate();
  flooders[1]!.socket.pause();
  leave.abort();
  goOn.abort();
  await expect.poll(async () => (await engine.call('getMeeting', { id })).state, PATIENCE).toBe('finished');
  unsubscribe();
  const words = spokenWords(await engine.call('getMeeting', { id }));
  expect(words.join(' ')).toMatch(
    /^she.* window and looked at the garden please bring a warm coat and a good \w+$/,
  );
  expect(plainWords(finals.join(' '))).toEqual(words);
  expect((await flooders[2]!.nth('final')).text).toMatch(/yes/i);
  for (const { socket } of flooders) socket.terminate();
  await left;
});
