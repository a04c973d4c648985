import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import type { Meeting } from '../../electron/contract/meeting';
import { nodeLauncher, type WorkerLauncher, type WorkerProcess } from '../../electron/workers/launcher';
import { joinAudio, readAudio, speechPath, speechText, wavBytes, type SpeechName } from '../support/audio';
import { startVirtualMicrophone } from '../support/audio-server';
import { callSources, scoreEcho, textOn } from '../support/call';
import { commandLine, jsonLines } from '../support/command';
import { plainWords, silence, sourceOf, spokenWords, startEngine } from '../support/engine';
import { startHub } from '../support/hub';
import { DIST, needProgram } from '../support/needs';
import { echoOf, mix, noise } from '../support/room';
import { scratchFolder } from '../support/scratch';
import { fillModelCache, SMALL_SPEAKER_MODEL } from '../support/speaker-model';

afterEach(() => void vi.unstubAllEnvs());

const speech = (name: SpeechName) => readAudio(speechPath(name));
const textOf = (...names: SpeechName[]) => names.flatMap(speechText).join(' ');
const speakerOf = ({ segments }: Meeting, words: RegExp) =>
  segments.find(({ text }) => words.test(text))?.speaker;
const ownersOf = ({ facts }: Meeting, words: RegExp) =>
  facts.filter(({ kind, text }) => kind === 'action' && words.test(text)).map(({ owner }) => owner);

async function useModels(speakerFile?: string) {
  vi.stubEnv('EARMARK_MODELS', await fillModelCache(scratchFolder(), speakerFile));
}

function watchedLauncher() {
  const speakerWorkers: WorkerProcess[] = [];
  const launch: WorkerLauncher = (name) => {
    const worker = nodeLauncher(DIST)(name);
    if (name === 'speakers') speakerWorkers.push(worker);
    return worker;
  };
  return { launch, speakerWorkers };
}

test('a call on loudspeakers gives one line and one fact, when recovered and when transcribed again (field report 13)', async () => {
  await useModels();
  const far = mix(20, [0.8, await speech('colleague')]);
  const echo = echoOf(far, { delayMs: 140, gain: 0.7, reverbMs: 350, driftPpm: 60 });
  const near = mix(
    20,
    [0, echo],
    [2, await speech('plain-1')],
    [11, await speech('plain-4')],
    [0, noise(far.length, 3e-4)],
  );
  const broken = startEngine({ speechModel: 'no-such-model' });
  const { microphone, system, playedMs } = callSources(near, far);
  // The streams are aligned by when they arrive, which must not depend on this machine's speed.
  const clock = vi.spyOn(performance, 'now').mockImplementation(playedMs);
  const { meeting: id } = await broken.engine.listen(microphone, 'device', system);
  await broken.until(({ type }) => type === 'stopped').finally(() => clock.mockRestore());

  const { engine } = startEngine({}, { home: broken.home });
  const check = (meeting: Meeting, them: string) => {
    const score = scoreEcho(textOn(meeting, 'microphone'), textOf('plain-1', 'plain-4'), textOf('colleague'));
    expect(score.doubled, textOn(meeting, 'microphone')).toBeLessThanOrEqual(0.05 * score.far);
    expect(score.kept, textOn(meeting, 'microphone')).toBeGreaterThanOrEqual(0.9 * score.near);
    expect([speakerOf(meeting, /morning/), speakerOf(meeting, /summary/)]).toEqual(['You', them]);
    expect(ownersOf(meeting, /summary/)).toEqual([them]);
  };
  await engine.recover();
  check(await engine.call('getMeeting', { id }), 'Them');
  await engine.call('renameSpeaker', { meeting: id, from: 'Them', to: 'Zoë' });
  check((await engine.call('transcribeAgain', { id, model: 'whisper-base' }))!, 'Zoë');
});

test('a pause stores nothing on either channel, ends the open line, and is no dead input', async () => {
  const [before, secret, after] = await Promise.all([
    speech('plain-1'),
    speech('plain-2'),
    speech('plain-4'),
  ]);
  const hiss = noise(4 * 16_000, 3e-4);
  const near = mix(22, [0.8, before], [0, hiss], [4.2, secret], [18, hiss]);
  const far = mix(22, [8, secret], [18.3, after]);
  const { engine, until, messages, events } = startEngine();
  const { microphone, system } = callSources(near, far, async (second) => {
    if (second === 4 || second === 18) await engine.call('pauseRecording', { paused: second === 4 });
    if (second === 6) await until((event) => event.type === 'segment' && event.final);
  });
  await expect(engine.call('pauseRecording', { paused: true })).rejects.toThrow(
    'No meeting is being recorded.',
  );
  const { meeting: id } = await engine.listen(microphone, 'device', system);
  await until(({ type }) => type === 'stopped');

  const meeting = await engine.call('getMeeting', { id });
  expect(spokenWords(meeting)).toEqual(plainWords(textOf('plain-1', 'plain-4')));
  expect(meeting.segments.map(({ channel }) => channel)).toEqual(['microphone', 'system']);
  expect(meeting.duration).toBeLessThan(9.5);
  expect(events).toContainEqual({
    type: 'state',
    state: expect.objectContaining({ recording: expect.objectContaining({ paused: true }) }),
  });
  expect(messages().filter((message) => message.includes('silence'))).toEqual([]);
});

describe('voices in one channel', () => {
  /** Two people in turn. The second starts so soon that both are in one utterance. */
  async function conversation() {
    const [first, second, third, fourth] = await Promise.all(
      (['plain-1', 'plain-2', 'plain-3', 'plain-4'] as const).map(speech),
    );
    const colleague = await speech('colleague');
    const onset = colleague.findIndex((sample) => Math.abs(sample) > 0.01);
    const end = second!.findLastIndex((sample) => Math.abs(sample) > 0.01);
    return [
      joinAudio([
        first!,
        silence(0.5),
        second!.subarray(0, end + 1000),
        colleague.subarray(onset),
        silence(1),
      ]),
      joinAudio([third!, silence(0.5), fourth!]),
    ] as const;
  }

  test('are told apart live, keep a name that was given meanwhile, and can be merged', async () => {
    await useModels(SMALL_SPEAKER_MODEL);
    const { launch, speakerWorkers } = watchedLauncher();
    const { engine, home, record, until, messages } = startEngine({}, { launch });
    const [start, rest] = await conversation();
    const nameTheSecond = async () => {
      await until(
        (event) =>
          event.type === 'segment' &&
          event.segment.speaker === 'Speaker 2' &&
          /kitchen/.test(event.segment.text),
      );
      const meeting = (await engine.call('getState', {})).recording!.meeting;
      await engine.call('renameSpeaker', { meeting, from: 'Speaker 2', to: 'Omar' });
      speakerWorkers[0]!.kill();
    };
    const meeting = await record(sourceOf(start, nameTheSecond, rest));
    const said = [/train/, /garden/, /numbers/, /kitchen/, /coat/];
    expect(said.map((words) => speakerOf(meeting, words))).toEqual([
      'Speaker 1',
      'Speaker 1',
      'Omar',
      'Omar',
      'Speaker 1',
    ]);
    expect(ownersOf(meeting, /summary/)).toEqual(['Omar']);
    expect(messages().filter((message) => !message.includes('behind'))).toEqual([]);

    const { run, json } = commandLine({ EARMARK_HOME: home });
    expect(await run('speakers', 'rename', meeting.id, 'Nobody', 'Ann')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('Its speakers are: Speaker 1, Omar.'),
    });
    expect((await run('speakers', 'rename', meeting.id, 'Omar', ' ')).code).toBe(2);
    expect(await json('speakers', 'merge', meeting.id, 'omar', 'speaker 1')).toMatchObject([
      { name: 'Speaker 1' },
    ]);
    expect(ownersOf(await engine.call('getMeeting', meeting), /summary/)).toEqual(['Speaker 1']);
    expect(await engine.call('findSpeakers', { meeting: meeting.id })).toMatchObject([{ name: 'Speaker 1' }]);
  });

  test('a file has no labels until the model is downloaded, and a short clip or a broken model costs nothing', async () => {
    await useModels();
    const { launch, speakerWorkers } = watchedLauncher();
    const { engine, messages } = startEngine({}, { launch });
    const path = join(scratchFolder(), 'two.wav');
    writeFileSync(path, wavBytes(joinAudio([...(await conversation())])));
    const files = {
      'Wespeaker/wespeaker-voxceleb-resnet34/voxceleb_resnet34.onnx': Buffer.alloc(20_000, 7) as Buffer,
    };
    const hub = await startHub(files);
    vi.stubEnv('HF_ENDPOINT', hub.url);
    vi.stubEnv('NO_PROXY', '127.0.0.1');

    const { id, segments } = await engine.transcribeFile(path, { save: true, facts: false });
    expect(new Set(segments.map(({ speaker }) => speaker))).toEqual(new Set([null]));
    expect(hub.requests).toEqual([]);

    await engine.pullModel('wespeaker-resnet34');
    await engine.transcribeFile(speechPath('plain-1'), { save: false, facts: false });
    expect(speakerWorkers).toEqual([]);
    const unlabelled = await engine.transcribeFile(speechPath('colleague'), { save: false, facts: false });
    expect(speakerOf(unlabelled, /summary/)).toBeNull();
    expect(messages()).toEqual([expect.stringMatching(/^Voices cannot be told apart\..*not affected\.$/s)]);

    await engine.call('removeModel', { id: 'wespeaker-resnet34' });
    files['Wespeaker/wespeaker-voxceleb-resnet34/voxceleb_resnet34.onnx'] = readFileSync(SMALL_SPEAKER_MODEL);
    expect(await engine.call('findSpeakers', { meeting: id })).toMatchObject([
      { name: 'Speaker 1' },
      { name: 'Speaker 2' },
    ]);
    const again = await engine.transcribeFile(path, { save: false, facts: true });
    expect([speakerOf(again, /coat/), ...ownersOf(again, /summary/)]).toEqual(['Speaker 1', 'Speaker 2']);
  });
});

test('listen --system keeps the far side’s last word at Ctrl-C, and says why when it cannot start', async (context) => {
  needProgram(context, 'parec');
  const devices = await startVirtualMicrophone(context);
  const { start, run, json } = commandLine(devices.env);
  const listening = start('listen', '--system', '--format', 'jsonl');
  await listening.printed('listening');
  await devices.play(speechPath('plain-3'));
  listening.signal('SIGINT');
  const finals = jsonLines((await listening.done).stdout).filter((event) => event.final);
  expect(finals).toMatchObject([
    { segment: { channel: 'system', speaker: 'Them', text: expect.stringMatching(/close to the river/) } },
  ]);

  await devices.unplug();
  expect(await run('listen', '--system')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('System audio cannot be recorded'),
  });
  expect(await json('meetings', 'list')).toHaveLength(1);
});
