import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, readdirSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { journalSamples, readJournal } from '../../electron/audio/journal';
import type { AudioSource } from '../../electron/audio/source';
import type { EngineEvent } from '../../electron/contract/events';
import type { FactsWorkerApi } from '../../electron/facts/instant/worker-api';
import { markUnread } from '../../electron/store/unread-files';
import { nodeLauncher, type WorkerLauncher } from '../../electron/workers/launcher';
import { SupervisedWorker } from '../../electron/workers/supervisor';
import { withStore } from '../e2e/support/meetings';
import { joinAudio, readAudio, rms, speechPath, speechText, type SpeechName } from '../support/audio';
import { startVirtualMicrophone } from '../support/audio-server';
import { callSources } from '../support/call';
import { commandLine, jsonLines } from '../support/command';
import { silence, sourceOf, startEngine } from '../support/engine';
import { faultyLauncher, isFinal } from '../support/faults';
import { DIST, ROOT } from '../support/needs';
import { echoOf, mix, noise } from '../support/room';
import { scratchFolder } from '../support/scratch';
import { SMALL, provideSmallModels } from '../support/small-models';

provideSmallModels();

const NAMES = ['plain-1', 'plain-4', 'plain-3'] as const;
const SENTENCES = NAMES.map((name) => speechText(name)[0]);
/** The small model takes one sentence at a time, and after this pause recovery does not pack two together. */
const speech = async (name: SpeechName) => joinAudio([await readAudio(speechPath(name)), silence(3)]);
const sentences = () => Promise.all([speech(NAMES[0]), speech(NAMES[1]), speech(NAMES[2])]);
const start = (options: Parameters<typeof startEngine>[1] = {}) =>
  startEngine({ speechModel: SMALL }, options);
const linesOf = ({ segments }: { segments: { text: string }[] }) => segments.map(({ text }) => text);
const isFinalText = (event: EngineEvent) => event.type === 'segment' && event.final;
const isAbout = (about: string) => (event: EngineEvent) => 'about' in event && event.about === about;

describe('a crash or a loss of power', () => {
  test('a torn or zeroed tail leaves the rest, and text beyond the audio is kept and marked', async () => {
    const { engine, home, record } = start();
    const before = await record(sourceOf(...(await sentences())));
    const path = join(home, 'meetings', before.id, 'file.pcm');
    const samples = journalSamples(path);
    const interrupt = (transcribedSample: number) =>
      withStore(home, ({ database }) => {
        database.run('UPDATE meetings SET is_whole = 0, duration_samples = NULL');
        database.run('UPDATE channels SET transcribed_sample = ?', transcribedSample);
        database.run('DELETE FROM segments WHERE start_sample >= ?', transcribedSample);
      });

    interrupt(0);
    truncateSync(path, 2 * samples - 8001);
    appendFileSync(path, Buffer.alloc(4096));
    await engine.recover();
    expect(linesOf(await engine.call('getMeeting', before))).toEqual(SENTENCES);

    interrupt(samples);
    truncateSync(path, 2 * (samples - 24_000) + 1);
    await engine.recover();
    const after = await engine.call('getMeeting', before);
    expect(linesOf(after)).toEqual(SENTENCES);
    expect(after).toMatchObject({
      state: 'finished',
      duration: before.duration,
      gaps: [{ start: expect.closeTo(before.duration - 1.5), end: before.duration }],
    });
  });

  test('what a call holds back for its echo is on the disk already', async () => {
    const far = mix(5, [0.5, await readAudio(speechPath('colleague'))]);
    const near = mix(
      5,
      [0, echoOf(far, { delayMs: 140, gain: 0.3, reverbMs: 350 })],
      [0, noise(far.length, 0.2)],
    );
    const { engine, home, until } = startEngine({ speechModel: 'no-such-model' });
    const journal = () => join(home, 'meetings', readdirSync(join(home, 'meetings'))[0]!, 'microphone.pcm');
    const seen: { lost: number; level: number }[] = [];
    const { microphone, system, playedMs } = callSources(near, far, (second) => {
      if (second === 0) return;
      const endSample = journalSamples(journal());
      const level = rms(readJournal(journal(), { startSample: endSample - 3200, endSample }));
      seen.push({ lost: second - endSample / 16_000, level });
    });
    const clock = vi.spyOn(performance, 'now').mockImplementation(playedMs);
    await engine.listen(microphone, 'device', system);
    await until(({ type }) => type === 'stopped').finally(() => clock.mockRestore());
    expect(Math.max(...seen.map(({ lost }) => lost))).toBeLessThan(0.45);
    expect(Math.min(...seen.map(({ level }) => level))).toBeGreaterThan(0.02);
    // The tail leaves no trace in a recording that ends well.
    expect(journalSamples(journal())).toBe(journalSamples(journal().replace('microphone.pcm', 'system.pcm')));
  });

  test('an import whose file is gone says where it was cut off', async () => {
    const { engine, home, messages } = start();
    const [audio, file] = [await speech('plain-1'), join(scratchFolder(), 'talk.wav')];
    writeFileSync(file, 'RIFF');
    const { id } = withStore(home, (store) => {
      const summary = store.createMeeting({ title: 'talk' });
      markUnread(store.database, summary.id, file, 'talk.wav');
      store.journal(summary.id, 'file').append(audio);
      return summary;
    });
    rmSync(file);
    await engine.recover();
    const meeting = await engine.call('getMeeting', { id });
    expect(linesOf(meeting)).toEqual([SENTENCES[0]]);
    expect(messages()).toEqual([expect.stringMatching(/import of talk\.wav was cut off.*Import it again/)]);
    expect(meeting.gaps).toEqual([{ start: meeting.duration, end: meeting.duration, reason: messages()[0] }]);
  });
});

describe('workers', () => {
  test('one that runs out of memory is started again with back-off, and no text or fact is lost (field report 7)', async () => {
    const starts: Record<string, number[]> = { speech: [], facts: [] };
    let hasRefused = false;
    const faulty = faultyLauncher((call) => {
      if (!isFinal(call) || hasRefused) return call.forward();
      hasRefused = true;
      call.reply({ error: 'std::bad_alloc' });
    });
    const launch: WorkerLauncher = (name) => {
      // V8 ends the first two of each kind.
      if (starts[name]!.push(performance.now()) <= 2) vi.stubEnv('NODE_OPTIONS', '--max-old-space-size=2');
      const worker = faulty.launch(name);
      vi.stubEnv('NODE_OPTIONS', undefined);
      return worker;
    };
    const audio = (await readAudio(speechPath('meeting'))).subarray(4.4 * 16_000, 17.5 * 16_000);
    const meeting = await start({ launch }).record(sourceOf(audio));
    expect(linesOf(meeting)).toEqual(speechText('meeting').slice(1, 4));
    expect(meeting.facts).toContainEqual(expect.objectContaining({ amount: 42_000 }));
    expect([starts.speech!.length, starts.facts!.length]).toEqual([4, 3]);
    expect(starts.facts![2]! - starts.facts![1]!).toBeGreaterThan(200);
  });

  test('one that hangs is replaced, but a sleep of the computer is not taken for a hang', async () => {
    let [starts, answerDelayMs] = [0, Infinity];
    const launch: WorkerLauncher = (name) => {
      const worker = nodeLauncher(DIST)(name);
      if (++starts > 1) answerDelayMs = 0;
      const send = (message: object) =>
        answerDelayMs < Infinity && setTimeout(() => worker.send(message), answerDelayMs);
      return { ...worker, send };
    };
    const worker = new SupervisedWorker<FactsWorkerApi>(launch, 'facts', {
      // So that the time to start does not count below.
      prepare: async (connection) => (starts > 1 ? connection.call('forget', { pass: 0 }) : undefined),
    });
    onTestFinished(() => worker.close());
    await worker.call('forget', { pass: 1 }, 1500);
    expect(starts).toBe(2);

    answerDelayMs = 50;
    const answer = worker.call('forget', { pass: 2 }, 1500);
    await new Promise(setImmediate);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1600);
    await answer;
    expect(starts).toBe(2);
  });

  test('a span that keeps killing one is marked, keeps its audio, and is retried while recording (field report 6)', async () => {
    let isFailing = false;
    const { launch } = faultyLauncher((call) =>
      isFailing && isFinal(call) ? call.worker.kill() : call.forward(),
    );
    const { engine, record, until } = start({ launch });
    const [first, second, third] = await sentences();
    const retry = async () => {
      await until(({ type }) => type === 'error');
      isFailing = false;
      const id = (await engine.call('getState', {})).recording!.meeting;
      expect((await engine.call('getMeeting', { id })).failedSpans).toMatchObject([
        { reason: expect.stringContaining('SIGKILL') },
      ]);
      await engine.call('finishMeeting', { id });
    };
    const fail = () => until(isFinalText).then(() => (isFailing = true));
    const meeting = await record(sourceOf(first, fail, second, retry, third));
    expect(linesOf(meeting)).toEqual(SENTENCES);
    expect(meeting.failedSpans).toEqual([]);
  });

  test('one that stalls in mid-speech is reported within 10 s of audio, and all is transcribed in the end (field report 12)', async () => {
    const held: (() => void)[] = [];
    let isStalled = false;
    const { launch } = faultyLauncher((call) => (isStalled ? held.push(call.forward) : call.forward()));
    const { engine, record, events } = start({ launch });
    await engine.call('prepareSpeech', {});
    isStalled = true;
    // With no pause to end the utterance.
    const talk = await readAudio(speechPath('monologue'));
    const release = () => {
      expect(events.filter(isAbout('lag'))).toHaveLength(1);
      expect(events.filter(({ type }) => type === 'speech-end')).toEqual([]);
      isStalled = false;
      for (const forward of held) forward();
    };
    const asked = () => vi.waitUntil(() => held.length > 0, 60_000);
    const meeting = await record(
      sourceOf(
        talk.subarray(0, 16_000),
        asked,
        talk.subarray(16_000, 160_000),
        release,
        silence(1),
        ...(await sentences()),
      ),
    );
    expect(events.filter(({ type }) => type === 'error')).toEqual([]);
    expect(linesOf(meeting).slice(-3)).toEqual(SENTENCES);
  });
});

async function stopDelivering() {
  const { engine, until, events } = start();
  const [first, second] = await sentences();
  const warned = () => until(isAbout('no-input'));
  const { meeting: id } = await engine.listen(sourceOf(first, warned, second), 'device');
  await until(({ type }) => type === 'stopped');
  const stalls = events.flatMap(
    (event) => (event.type === 'state' && event.state.recording?.isStalled) ?? [],
  );
  expect(stalls).toContain(true);
  expect(linesOf(await engine.call('getMeeting', { id }))).toEqual(SENTENCES.slice(0, 2));
}

/** Another process takes the database's write lock in the middle of a recording. */
async function holdDatabase() {
  const { record, home, until, events } = start();
  const [first, second, third] = await sentences();
  const program = `const database = new (require('@photostructure/sqlite').DatabaseSync)(process.argv[1], { timeout: 60000 });
    database.exec('BEGIN IMMEDIATE'); process.stdout.write('held'); setInterval(() => database, 1000);`;
  let letGo = () => {};
  const lock = async () => {
    await until(isFinalText);
    const holder = spawn(process.execPath, ['-e', program, join(home, 'earmark.db')], { cwd: ROOT });
    onTestFinished((letGo = () => void holder.kill('SIGKILL')));
    await once(holder.stdout, 'data');
  };
  const warned = () => until((event) => event.type === 'warning' && /keeps .* locked/.test(event.message));
  const unlock = () => {
    const journal = join(home, 'meetings', readdirSync(join(home, 'meetings'))[0]!, 'file.pcm');
    expect(journalSamples(journal)).toBe(first.length + second.length + third.length);
    expect(events.filter(isFinalText)).toHaveLength(1);
    letGo();
  };
  const caughtUp = () => vi.waitUntil(() => events.filter(isFinalText).length === 3, 60_000);
  const source: AudioSource = sourceOf(first, lock, second, warned, third, unlock, caughtUp);
  const meeting = await record(source);
  expect(events.filter(({ type }) => type === 'error')).toEqual([]);
  expect([meeting.state, linesOf(meeting)]).toEqual(['finished', SENTENCES]);
}

/** The child's own clocks move, on a signal: the date a day back, and the system's uptime eight hours on. */
const MOVED_CLOCKS = `const os = require('node:os'), { uptime } = os, RealDate = Date; let hasSlept = false;
  process.on('SIGCONT', () => (hasSlept = true));
  os.uptime = () => uptime() + (hasSlept ? 8 * 3600 : 0);
  const now = () => RealDate.now() - (hasSlept ? 864e5 : 0);
  globalThis.Date = class extends RealDate { constructor(...given) { super(...(given.length ? given : [now()])); } static now = now; };`;

test('no input, a locked database, sleep and a lost microphone each warn, and the meeting goes on (field reports 10 and 12)', async (context) => {
  const microphone = await startVirtualMicrophone(context);
  const clocks = join(scratchFolder(), 'clocks.cjs');
  writeFileSync(clocks, MOVED_CLOCKS);

  async function sleepAndUnplug() {
    const earmark = commandLine({ ...microphone.env, NODE_OPTIONS: `--require "${clocks}"` });
    const run = earmark.start('listen', '--model', SMALL, '--format', 'jsonl');
    await run.printed('listening');
    await microphone.speak(speechPath('plain-1'));
    await run.printed('"final":true');
    run.signal('SIGSTOP');
    await sleep(300);
    run.signal('SIGCONT');
    await run.printed('The computer slept for 8:00');
    await microphone.unplug();
    await run.printed('unplugged');
    await microphone.plugIn();
    await run.printed('Recording continues');
    await microphone.speak(speechPath('plain-3'));
    run.signal('SIGINT');
    const { code, stdout } = await run.done;
    const meeting = await earmark.json('meetings', 'show', jsonLines(stdout)[0].meeting);
    expect([code, meeting.state]).toEqual([0, 'finished']);
    const [slept, unplugged] = meeting.gaps;
    expect([slept.reason, unplugged.reason]).toEqual([
      expect.stringContaining('slept'),
      expect.stringContaining('unplugged'),
    ]);
    expect(unplugged.end).toBeGreaterThan(unplugged.start);
    const times = [
      meeting.segments[0].start,
      slept.end,
      unplugged.start,
      unplugged.end,
      meeting.segments.at(-1).end,
      meeting.duration,
    ];
    expect(times).toEqual(times.toSorted((a, b) => a - b));
    expect(meeting.duration).toBeLessThan(600);
  }
  await Promise.all([stopDelivering(), holdDatabase(), sleepAndUnplug()]);
});
