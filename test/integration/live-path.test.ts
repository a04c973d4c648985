import { describe, expect, test } from 'vitest';
import { fileSource } from '../../electron/audio/file';
import type { EngineEvent } from '../../electron/contract/events';
import { openStore } from '../../electron/store/store';
import { joinAudio, readAudio, speechPath, speechText } from '../support/audio';
import { plainWords, silence, sourceOf, spokenWords, startEngine } from '../support/engine';
import { faultyLauncher, isFinal } from '../support/faults';

const NAMES = ['plain-1', 'plain-4', 'plain-3'] as const;
const SENTENCES = NAMES.map((name) => plainWords(speechText(name)[0]!));
const sentences = () =>
  Promise.all(NAMES.map(async (name) => joinAudio([await readAudio(speechPath(name)), silence(1)])));
const isFinalText = (event: EngineEvent) => event.type === 'segment' && event.final;

test('interim text turns final under the same id, and the final is stored before it is announced', async () => {
  const { engine, home, events, record } = startEngine();
  await engine.call('prepareSpeech', {});
  const storedAtFinal: string[] = [];
  engine.subscribe((event) => {
    if (event.type !== 'segment' || !event.final) return;
    const store = openStore(home);
    storedAtFinal.push(...store.getMeeting(event.meeting).segments.map(({ text }) => text));
    store.close();
  });
  const meeting = await record(fileSource(speechPath('plain-1'), { paced: true }));

  const kinds = events.flatMap((event) =>
    'meeting' in event && event.type !== 'fact'
      ? event.type === 'segment'
        ? `segment ${event.final}`
        : event.type
      : [],
  );
  expect([...new Set(kinds)]).toEqual([
    'listening',
    'speech-start',
    'segment false',
    'speech-end',
    'segment true',
    'stopped',
  ]);
  expect(new Set(events.flatMap((event) => (event.type === 'segment' ? event.segment.id : []))).size).toBe(1);
  expect(spokenWords(meeting)).toEqual(SENTENCES[0]);
  expect(storedAtFinal).toEqual([meeting.segments[0]!.text]);
});

test('speech from the very first sample is kept, though all of it comes before the model is loaded', async () => {
  let release = () => {};
  const held = new Promise<void>((resolve) => (release = resolve));
  const { launch } = faultyLauncher((call) => void held.then(() => call.forward()));
  const audio = joinAudio(await sentences());
  const onset = audio.findIndex((sample) => Math.abs(sample) > 0.02);
  const meeting = await startEngine({}, { launch }).record(sourceOf(audio.subarray(onset), release));
  expect(spokenWords(meeting)).toEqual(SENTENCES.flat());
  expect(meeting.segments[0]!.start).toBeLessThan(0.1);
});

test('a stop on the last sound keeps the last word', async () => {
  const audio = await readAudio(speechPath('plain-4'));
  const spoken = audio.subarray(
    0,
    audio.findLastIndex((sample) => Math.abs(sample) > 0.01),
  );
  const { engine } = startEngine();
  const { meeting: id } = await engine.listen(async function* (stop) {
    yield { type: 'audio', samples: spoken.subarray(0, -8000) };
    if (!stop.aborted) await new Promise((resolve) => stop.addEventListener('abort', resolve));
    yield { type: 'audio', samples: spoken.subarray(-8000) };
  }, 'file');
  await engine.call('stopRecording', {});
  const meeting = await engine.call('getMeeting', { id });
  expect(spokenWords(meeting)).toEqual(SENTENCES[1]);
  expect(meeting.state).toBe('finished');
});

test('a short "yes" gets a line', async () => {
  const meeting = await startEngine().record(
    sourceOf(silence(1), await readAudio(speechPath('yes')), silence(1)),
  );
  expect(spokenWords(meeting)).toEqual(['yes']);
});

test.for(['segmented', 'continuous'] as const)(
  '%s mode cuts a monologue with no word lost or doubled',
  async (mode) => {
    const { record } = startEngine({ mode, speechModel: 'whisper-base' });
    const meeting = await record(sourceOf(await readAudio(speechPath('monologue'))));
    expect(meeting.segments.length).toBeGreaterThan(2);
    expect(spokenWords(meeting)).toEqual(plainWords(speechText('monologue')[0]!));
    const starts = meeting.segments.flatMap(({ words }) => words.map(({ start }) => start));
    expect(starts).toEqual([...starts].sort((a, b) => a - b));
  },
);

describe('faults', () => {
  test('a worker that dies is started again, and its utterance is retried', async () => {
    let finals = 0;
    const { launch } = faultyLauncher((call) =>
      isFinal(call) && ++finals === 2 ? call.worker.kill() : call.forward(),
    );
    const { record, events, messages } = startEngine({}, { launch });
    expect(spokenWords(await record(sourceOf(...(await sentences()))))).toEqual(SENTENCES.flat());
    expect(events.some((event) => event.type === 'state' && event.state.speech.status === 'restarting')).toBe(
      true,
    );
    expect(messages().filter((message) => !message.includes('behind'))).toEqual([]);
  });

  test('an inference error becomes an event, the stream goes on, and the span can be tried again', async () => {
    let failing = false;
    const { launch } = faultyLauncher((call) =>
      failing ? call.reply({ error: 'Out of memory.' }) : call.forward(),
    );
    const { engine, record, until, messages } = startEngine({}, { launch });
    const [first, second, third] = await sentences();
    const meeting = await record(
      sourceOf(
        first!,
        () => until(isFinalText).then(() => (failing = true)),
        second!,
        () => until(({ type }) => type === 'error').then(() => (failing = false)),
        third!,
      ),
    );
    expect(messages()).toContainEqual(
      expect.stringMatching(/not transcribed\. Out of memory\. Its audio is kept/),
    );
    expect(spokenWords(meeting)).toEqual([...SENTENCES[0]!, ...SENTENCES[2]!]);
    expect(meeting.failedSpans).toHaveLength(1);

    await engine.call('finishMeeting', { id: meeting.id });
    const mended = await engine.call('getMeeting', { id: meeting.id });
    expect(spokenWords(mended)).toEqual(SENTENCES.flat());
    expect(mended.failedSpans).toEqual([]);
  });

  test('a slow model gets one request at a time, and skips interims but no final', async () => {
    let [inFlight, most, interims] = [0, 0, 0];
    const { launch } = faultyLauncher((call) => {
      if (call.request.method === 'transcribe' && !isFinal(call)) interims++;
      most = Math.max(most, ++inFlight);
      setTimeout(() => (inFlight--, call.forward()), 700);
    });
    const { engine, record } = startEngine({}, { launch });
    await engine.call('prepareSpeech', {});
    expect(spokenWords(await record(sourceOf(...(await sentences()))))).toEqual(SENTENCES.flat());
    expect(most).toBe(1);
    expect(interims).toBeLessThan(8);
  });

  test('with no model the audio is kept, and recovery finishes the meeting', async () => {
    const broken = startEngine({ speechModel: 'no-such-model' });
    const { id, state } = await broken.record(sourceOf(...(await sentences())));
    expect(state).toBe('interrupted');
    expect(broken.messages().at(-1)).toMatch(/There is no model .* The audio is stored/);

    const { engine } = startEngine({}, { home: broken.home });
    expect(await engine.recover()).toMatchObject([{ id, state: 'finished' }]);
    expect(spokenWords(await engine.call('getMeeting', { id }))).toEqual(SENTENCES.flat());
    expect(await engine.recover()).toEqual([]);
  });

  test('a dead microphone gets one warning, within 10 s of audio', async () => {
    const { engine, until, messages } = startEngine();
    await engine.listen(sourceOf(silence(10)), 'device');
    await until(({ type }) => type === 'stopped');
    expect(messages().filter((message) => message.includes('only silence'))).toHaveLength(1);
  });
});

test('a finished meeting is named after its facts, and closing words answer no question', async () => {
  const { title, facts } = await startEngine().record(sourceOf(await readAudio(speechPath('meeting'))));
  expect(title).toMatch(/launch|report|budget/i);
  expect(facts).toContainEqual(expect.objectContaining({ kind: 'question', status: 'open' }));
});
