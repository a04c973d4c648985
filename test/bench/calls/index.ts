// Usage: npm run eval:calls -- [echo | speakers [MODEL.onnx]]
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { mock } from 'node:test';
import type { Meeting } from '../../../electron/contract/meeting';
import { createEngine, type Engine } from '../../../electron/engine';
import { nodeLauncher } from '../../../electron/workers/launcher';
import { joinAudio } from '../../support/audio';
import { callSources, scoreEcho, textOn } from '../../support/call';
import { DIST } from '../../support/needs';
import { echoOf, mix, noise, type Room } from '../../support/room';
import { fillModelCache, SMALL_SPEAKER_MODEL } from '../../support/speaker-model';
import { SCRATCH } from '../speech/material';
import { printTable } from '../speech/table';
import { readersInTurn, readersOf, recordedMeetings } from './conversations';
import { diarizationError } from './diarization-error';

const ROOMS: Record<string, Room> = {
  Headphones: { delayMs: 0, gain: 0 },
  'Digital loop, 60 ms': { delayMs: 60, gain: 1 },
  'Room, 120 ms': { delayMs: 120, gain: 0.7, reverbMs: 300 },
  'Room, 450 ms, 120 ppm drift': { delayMs: 450, gain: 1, reverbMs: 400, driftPpm: 120 },
  'Loud and distorted, 80 ppm drift': { delayMs: 180, gain: 2, reverbMs: 500, clip: 0.6, driftPpm: -80 },
};

const percent = (part: number, whole: number) => `${((100 * part) / whole).toFixed(1)}%`;
const total = <Key extends string>(rows: Record<Key, number>[], key: Key) =>
  rows.reduce((sum, row) => sum + row[key], 0);

async function recordCall(engine: Engine, near: Float32Array, far: Float32Array): Promise<Meeting> {
  const { microphone, system, playedMs } = callSources(near, far);
  // The streams are aligned by when they arrive, which must not depend on this machine's speed.
  const startMs = performance.now();
  const clock = mock.method(performance, 'now', () => startMs + playedMs());
  const stopped = new Promise((resolve) =>
    engine.subscribe((event) => event.type === 'stopped' && resolve(event)),
  );
  const { meeting: id } = await engine.listen(microphone, 'device', system);
  await stopped;
  clock.mock.restore();
  return engine.call('getMeeting', { id });
}

/** The far side never stops, and the near side talks over it. Its words are those that are read with no echo. */
async function echo(engine: Engine) {
  const readers = (await readersOf('read'))
    .map((clips) => joinAudio(clips.map(({ samples }) => samples)))
    .filter((samples) => samples.length > 29 * 16_000);
  const calls = [0, 1, 2].map((call) => {
    const talk = (from: number) => readers[call]!.subarray(from * 16_000, (from + 8) * 16_000);
    const near = mix(31, [1 + 2 * call, talk(0)], [19, talk(8)], [0, noise(31 * 16_000, 3e-4)]);
    return { near, far: mix(31, [1, readers.at(-1 - call)!.subarray(0, 29 * 16_000)]), text: '' };
  });
  for (const call of calls) call.text = textOn(await recordCall(engine, call.near, mix(31)), 'microphone');
  const rows = [];
  for (const [name, room] of Object.entries(ROOMS)) {
    const scores = [];
    for (const [seed, { near, far, text }] of calls.entries()) {
      const meeting = await recordCall(engine, mix(31, [0, near], [0, echoOf(far, { ...room, seed })]), far);
      if (process.env.EARMARK_DEBUG) console.error(`${name}\n  ${text}\n  ${textOn(meeting, 'microphone')}`);
      scores.push(scoreEcho(textOn(meeting, 'microphone'), text, textOn(meeting, 'system')));
    }
    const share = (part: 'kept' | 'doubled', whole: 'near' | 'far') =>
      `${percent(total(scores, part), total(scores, whole))} of ${total(scores, whole)}`;
    rows.push([name, share('doubled', 'far'), share('kept', 'near')]);
  }
  printTable('Echo', ['path', 'far words doubled', 'near words kept'], rows);
}

async function speakers(engine: Engine) {
  const rows = [];
  const sets = { meeting: recordedMeetings(), 'read, in turn': await readersInTurn('read', SCRATCH) };
  for (const [name, conversations] of Object.entries(sets)) {
    const [found, baseline] = [[], []] as ReturnType<typeof diarizationError>[][];
    for (const { path, turns } of conversations) {
      const { segments } = await engine.transcribeFile(path, { save: false, facts: false });
      found!.push(diarizationError(turns, segments));
      baseline!.push(
        diarizationError(
          turns,
          segments.map((line) => ({ ...line, speaker: null })),
        ),
      );
    }
    for (const [method, scores] of Object.entries({ 'one speaker': baseline!, model: found! })) {
      const parts = (['undetected', 'unlabelled', 'wrong'] as const).map((part) => total(scores, part));
      const all = [parts.reduce((a, b) => a + b), ...parts];
      rows.push([name, method, ...all.map((seconds) => percent(seconds, total(scores, 'speech')))]);
    }
  }
  printTable(
    'Speakers',
    ['set', 'labels', 'error', 'missed or extra speech', 'no label', 'wrong label'],
    rows,
  );
}

async function main([part, model = SMALL_SPEAKER_MODEL]: string[]) {
  process.env.EARMARK_MODELS = await fillModelCache(
    mkdtempSync(join(SCRATCH, 'models-')),
    part === 'echo' ? undefined : model,
  );
  const engine = createEngine({
    distFolder: DIST,
    launch: nodeLauncher(DIST),
    home: join(SCRATCH, 'home'),
    overrides: { interimMs: 10_000 },
  });
  await engine.call('prepareSpeech', {});
  if (part !== 'speakers') await echo(engine);
  if (part !== 'echo') await speakers(engine);
  await engine.close();
}

void main(process.argv.slice(2));
