import { percentile, printTable } from '../speech/table';
import { treeUsage, type Usage } from '../speech/process';

const PERIODS = 10;
const HEADER = ['minute', 'MB', 'own MB', 'open files', 'lines', 'CPU ms a line', 'wait ms, median', '95th'];

/** Notes what a process and its workers use, and prints it by tenths of the audio. The first is the warm-up. */
export class Periods {
  private readonly rows: number[][] = [];
  private samples: Usage[] = [];
  private waitsMs: number[] = [];
  private cpuMs: number;

  constructor(
    private readonly pid: number,
    private readonly totalSeconds: number,
  ) {
    this.cpuMs = treeUsage(pid).cpuMs;
  }

  /** A line turned final this long after its speech ended. */
  line(waitMs: number) {
    this.waitsMs.push(waitMs);
  }

  sample(second: number) {
    const usage = treeUsage(this.pid);
    this.samples.push(usage);
    if (second < ((this.rows.length + 1) * this.totalSeconds) / PERIODS) return;
    const median = (name: keyof Usage) =>
      percentile(
        this.samples.map((each) => each[name]),
        0.5,
      );
    const { length } = this.waitsMs;
    const waits = [0.5, 0.95].map((share) => percentile(this.waitsMs, share));
    const use = [median('megabytes'), median('ownMegabytes'), median('openFiles')];
    const row = [second / 60, ...use, length, (usage.cpuMs - this.cpuMs) / length, ...waits].map(Math.round);
    console.error(row.join('\t'));
    this.rows.push(row);
    [this.samples, this.waitsMs, this.cpuMs] = [[], [], usage.cpuMs];
  }

  print(title: string) {
    const [first, last] = [this.rows[1]!, this.rows.at(-1)!];
    const growth = last.slice(1).map((value, at) => `${(100 * (value / first[at + 1]! - 1)).toFixed(1)}%`);
    printTable(title, HEADER, [...this.rows, ['growth after warm-up', ...growth]]);
  }
}
