import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import type { Reply } from '../../electron/contract/replies';
import { voiceSettingsSchema } from '../../electron/contract/voice';
import type { EngineOptions } from '../../electron/engine';
import { nodeLauncher, type WorkerLauncher } from '../../electron/workers/launcher';
import type { WorkerRequest } from '../../electron/workers/protocol';
import { storeMeeting } from '../e2e/support/meetings';
import { PLANNING, repliesIn, roomWithLoudspeaker } from '../support/conversation';
import { silence, spokenWords, startEngine } from '../support/engine';
import { DIST } from '../support/needs';
import { scratchFolder } from '../support/scratch';
import { spokenByJohn } from '../support/voice';

const LINES = {
  start: 'Tell me who is writing the',
  end: 'final report?',
  budget: 'How much is the marketing budget?',
  promise: 'I will send the slides tomorrow.',
  wake: 'Hey assistant, what are the open actions?',
};
let clips: Record<keyof typeof LINES, Float32Array>;
beforeAll(async () => void (clips = await spokenByJohn(LINES)));

async function start(voice: object = {}, options: Partial<EngineOptions> = {}) {
  const home = scratchFolder();
  const meeting = storeMeeting(home, {
    ...PLANNING,
    facts: [...PLANNING.facts],
  });
  const started = startEngine(
    { language: 'en', voice: voiceSettingsSchema.parse(voice) },
    { home, ...options },
  );
  const { engine, events } = started;
  const subject = { meeting, conversation: 'test' };
  engine.subscribe(({ type }) => type === 'listening-state' && void engine.call('keepListening', subject));
  await engine.call('prepareReplies', { meeting });
  const reply = (index: number, state: Partial<Reply>) =>
    vi.waitFor(
      () => (expect(repliesIn(events)[index]).toMatchObject(state), repliesIn(events)[index]!),
      60_000,
    );
  return { ...started, subject, reply };
}

test('nothing of a cancelled reply is sent after the next one starts', async () => {
  const { engine, events, subject, reply } = await start();
  await engine.call('readAloud', {
    ...subject,
    text: PLANNING.lines.join(' ').repeat(20),
  });
  const { generation } = await reply(0, { speech: 'playing' });
  await engine.call('ask', { ...subject, text: 'Who is writing the report?' });
  const cut = events.length;
  const answered = await reply(1, { writing: 'done', speech: 'playing' });
  expect(answered.answer).toMatchObject({
    found: true,
    answer: expect.stringContaining('Sarah'),
  });
  expect(events.slice(0, cut)).toContainEqual({
    type: 'reply-silenced',
    generation,
  });
  const later = events.slice(cut).flatMap((event) => (event.type === 'reply-sound' ? event.generation : []));
  expect(new Set(later)).toEqual(new Set([answered.generation]));
  await expect(engine.call('readAloud', { ...subject, text: '🎉' })).rejects.toThrow('no words to say');
});

test('the written answer stays when the voice is unknown, or its worker keeps dying', async () => {
  const launch: WorkerLauncher = (name) => {
    const worker = nodeLauncher(DIST)(name);
    const send = (message: object) =>
      (message as WorkerRequest).method === 'load' ? worker.kill() : worker.send(message);
    return name === 'voice' ? { ...worker, send } : worker;
  };
  for (const [voice, problem] of [
    [{ id: 'nobody' }, /no voice "nobody"/],
    [{}, /voice worker stopped/],
  ] as const) {
    const { engine, subject, reply } = await start(voice, { launch });
    await engine.call('ask', {
      ...subject,
      text: 'Who is writing the report?',
    });
    expect(await reply(0, { writing: 'done', speech: 'over' })).toMatchObject({
      text: expect.stringContaining('Sarah'),
      problem: expect.stringMatching(problem),
    });
  }
});

test('hands-free on loudspeakers: a pause ends no turn, its own voice is no question, and a person interrupts', async () => {
  const { engine, events, subject, reply } = await start();
  await engine.call('prepareSpeech', {});
  await engine.call('startListening', {
    ...subject,
    mode: 'hands-free',
    capture: 'page',
  });
  const room = roomWithLoudspeaker(engine, 'pushQuestionAudio');
  onTestFinished(() => room.close());
  await room.say(silence(0.3), clips.start, silence(0.8), clips.end);
  const first = await reply(0, { speech: 'over' });
  expect(first.question).toMatch(/^tell me,? who.*s writing the final report/i);
  expect(first.text).toContain('Sarah');
  await room.say(silence(1.5));
  expect(repliesIn(events).map(({ question }) => question)).toEqual([first.question]);
  expect(events.map(({ type }) => type)).not.toContain('reply-silenced');

  await engine.call('readAloud', {
    ...subject,
    text: PLANNING.lines.join(' ').repeat(20),
  });
  await reply(1, { speech: 'playing' });
  await room.say(silence(2));
  await reply(1, { speech: 'playing' });
  await room.say(clips.budget);
  await reply(1, { speech: 'over' });
  expect((await reply(2, { writing: 'done' })).text).toContain('42,000');
});

test('in a recording, questions and spoken answers stay out of the transcript, the facts and the audio', async () => {
  const { engine, events, subject, reply, until } = await start();
  await engine.call('prepareSpeech', {});
  const { meeting } = await engine.call('startRecording', { capture: 'page' });
  const room = roomWithLoudspeaker(engine, 'pushAudio');
  const finals = () =>
    events.flatMap((event) => (event.type === 'segment' && event.final ? event.segment.text : []));
  await room.say(clips.promise, silence(0.5));
  await until((event) => event.type === 'segment' && event.final);

  await engine.call('startListening', {
    ...subject,
    mode: 'push-to-talk',
    capture: 'page',
  });
  await room.say(clips.budget);
  await engine.call('stopListening', { discard: false });
  expect(await reply(0, { writing: 'done' })).toMatchObject({
    speech: 'none',
    text: expect.stringContaining('42,000'),
  });

  const { settings } = await engine.call('getState', {});
  await engine.call('saveSettings', {
    ...settings,
    voice: { ...settings.voice, whileRecording: true },
  });
  await engine.call('startListening', {
    ...subject,
    mode: 'hands-free',
    capture: 'page',
  });
  await room.say(silence(0.5), clips.wake);
  await until(() => finals().length > 1);
  expect(finals().at(-1), 'the question is withdrawn from the meeting').toBe('');
  expect((await reply(1, { speech: 'over' })).question).toMatch(/^what are the open actions/i);
  await room.say(silence(1));
  await room.close();
  await engine.call('stopRecording', {});
  expect(events.map(({ type }) => type)).not.toContain('reply-silenced');

  const stored = await engine.call('getMeeting', { id: meeting });
  expect(spokenWords(stored).join(' ')).toBe('i will send the slides tomorrow');
  expect(stored.facts.map(({ text }) => text).join()).toMatch(/^[^,]*slides[^,]*$/);
  const again = await engine.call('transcribeAgain', {
    id: meeting,
    model: 'whisper-base',
  });
  expect(spokenWords(again!)).toEqual(spokenWords(stored));
});
