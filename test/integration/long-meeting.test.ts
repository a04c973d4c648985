// How much time and memory a long meeting takes is measured in test/bench/soak. This counts what would make them grow.
import { existsSync, readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { Database } from '../../electron/store/database';
import { nodeLauncher, type WorkerLauncher } from '../../electron/workers/launcher';
import { joinAudio, readAudio, speechPath, speechText } from '../support/audio';
import { silence, sourceOf, startEngine } from '../support/engine';
import { DIST } from '../support/needs';
import { SMALL, provideSmallModels } from '../support/small-models';
import { addSpeakerModel, SMALL_SPEAKER_MODEL } from '../support/speaker-model';

const LINES = { warmUp: 10, stretch: 10, all: 60 };

provideSmallModels();
beforeAll(() => addSpeakerModel(process.env.EARMARK_MODELS!, SMALL_SPEAKER_MODEL));

/** The binary data that this process keeps: the least of several readings, as one may catch work in flight. */
async function heldBytes() {
  setFlagsFromString('--expose-gc');
  let least = Infinity;
  for (let round = 0; round < 10; round++) {
    runInNewContext('gc')();
    await sleep(50);
    least = Math.min(least, process.memoryUsage().arrayBuffers);
  }
  return least;
}

test('a late line costs what an early one did, and no audio or file piles up (field report 9)', async () => {
  const used = { rowsRead: 0, turnsSent: 0, largestSamples: 0 };
  const { all } = Database.prototype as {
    all: (this: Database, sql: string, ...values: never[]) => unknown[];
  };
  onTestFinished(() => void Object.assign(Database.prototype, { all }));
  // Not a spy, which would keep every row.
  Object.assign(Database.prototype, {
    all(this: Database, sql: string, ...values: never[]) {
      const rows = all.call(this, sql, ...values);
      if (/FROM segments/.test(sql)) used.rowsRead += rows.length;
      return rows;
    },
  });
  const launch: WorkerLauncher = (name) => {
    const worker = nodeLauncher(DIST)(name);
    const send = (message: object) => {
      const { method, params } = message as { method: string; params: { turns: [] } & { samples: [] }[] };
      if (method === 'read') used.turnsSent += params.turns.length;
      for (const { samples } of method === 'transcribe' ? params : [])
        used.largestSamples = Math.max(used.largestSamples, samples.length);
      worker.send(message);
    };
    return { ...worker, send };
  };

  const { record, events } = startEngine({ speechModel: SMALL, interimMs: 2000 }, { launch });
  const sentence = joinAudio([await readAudio(speechPath('plain-1')), silence(1)]);
  const notes = new Map<number, typeof used & { bytes: number; files: number }>();
  const noted = [LINES.warmUp, LINES.warmUp + LINES.stretch, LINES.all - LINES.stretch, LINES.all];
  const after = (count: number) => async () => {
    await vi.waitUntil(() => used.turnsSent >= count, { timeout: 60_000, interval: 5 });
    if (!noted.includes(count)) return;
    const files = existsSync('/dev/fd') ? readdirSync('/dev/fd').length : 0;
    notes.set(count, { ...used, bytes: await heldBytes(), files });
  };
  const parts = Array.from({ length: LINES.all }, (_, index) => [sentence, after(index + 1)]);
  const meeting = await record(sourceOf(...parts.flat()));

  expect(meeting.segments.map(({ text }) => text)).toEqual(Array(LINES.all).fill(speechText('plain-1')[0]));
  expect(events.filter(({ type }) => type === 'error')).toEqual([]);
  const [warm, early, late, last] = noted.map((count) => notes.get(count)!);
  expect(last!.rowsRead - late!.rowsRead).toBeLessThanOrEqual(1.2 * (early!.rowsRead - warm!.rowsRead));
  expect(last!.turnsSent).toBe(LINES.all);
  expect(last!.largestSamples).toBeLessThan(sentence.length + 16_000);
  expect(last!.files).toBeLessThanOrEqual(early!.files);
  // Between the two lie 40 sentences. Less than one in ten may stay.
  expect(last!.bytes - early!.bytes).toBeLessThan(4 * sentence.byteLength);
});
