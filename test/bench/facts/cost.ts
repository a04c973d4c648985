import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { settingsSchema } from '../../../electron/contract/settings';
import { createFactsService } from '../../../electron/facts/service';
import { openStore } from '../../../electron/store/store';
import { nodeLauncher, type WorkerLauncher } from '../../../electron/workers/launcher';
import type { LabelledTurn } from './meetings';

const HOURS = 4;

const percentile = (values: number[], share: number) =>
  values.toSorted((a, b) => a - b)[Math.floor(values.length * share)];

function workerMegabytes() {
  const lines = execFileSync('ps', ['-A', '-o', 'ppid=,rss=,args='], { encoding: 'utf8' }).split('\n');
  const [, kilobytes] = lines
    .map((line) => line.trim().split(/\s+/))
    .find((row) => Number(row[0]) === process.pid && row.at(-1)!.endsWith('facts.js'))!;
  return Math.round(Number(kilobytes) / 1024);
}

/**
 * Plays turns through the real worker and a store on disk, as one meeting of four hours, and times each from
 * `add` until its facts are stored. Each round renames the topics, so that facts pile up and do not merge.
 */
export async function measureCost(turns: LabelledTurn[]) {
  const home = mkdtempSync(join(tmpdir(), 'earmark-cost-'));
  const store = openStore(home);
  let answered = () => {};
  const launch: WorkerLauncher = (name) => {
    const worker = nodeLauncher(join(__dirname, '../../../dist'))(name);
    worker.onMessage(() => setImmediate(answered));
    return worker;
  };
  const settings = settingsSchema.parse({});
  const service = createFactsService({ launch, store, settings: () => settings, emit() {} });
  await service.warm();
  await new Promise(setImmediate);
  const meeting = store.createMeeting({ title: 'Long' });
  const live = service.open(meeting);
  const rows = [];
  for (let hour = 1, at = 0, start = 0; hour <= HOURS; hour++) {
    const times: number[] = [];
    for (; start < hour * 3600; at++) {
      const turn = turns[at % turns.length];
      const round = String.fromCharCode(97 + Math.floor(at / turns.length));
      const text = turn.text.replace(/(?<=\bthe [a-z]{5,})\b/g, at < turns.length ? '' : ` z${round}one`);
      const segment = {
        id: `${at}`,
        channel: 'microphone' as const,
        speaker: turn.speaker,
        start,
        end: start + turn.end - turn.start,
        text,
        words: [],
        model: null,
      };
      start = segment.end + 0.6;
      store.saveSegment(meeting.id, segment);
      const began = performance.now();
      await new Promise<void>((resolve) => {
        answered = resolve;
        live.add(segment);
      });
      times.push(performance.now() - began);
    }
    rows.push({
      hour,
      turns: times.length,
      'facts so far': store.getMeeting(meeting.id).facts.length,
      'median ms': Number(percentile(times, 0.5).toFixed(1)),
      '95th percentile ms': Number(percentile(times, 0.95).toFixed(1)),
      'worker MB': workerMegabytes(),
    });
  }
  service.close();
  store.close();
  rmSync(home, { recursive: true });
  return rows;
}
