import type { DownloadProgress } from '../contract/models';
import { formatBytes } from '../../models/disk';
import { oneLine } from '../formats/export';

/** Without a terminal, long work prints a line at each of this many steps. */
const LOGGED_STEPS = 10;

let statusShown = false;
const loggedSteps = new Map<string, number>();

export function clearStatus(): void {
  if (statusShown) process.stderr.write('\r\x1b[K');
  statusShown = false;
}

/** A line that the next output replaces. Only a terminal shows it; of a long line, the end. */
export function showStatus(text: string): void {
  if (!process.stderr.isTTY) return;
  process.stderr.write(`\r\x1b[K\x1b[2m${oneLine(text).slice(1 - (process.stderr.columns || 80))}\x1b[0m`);
  statusShown = true;
}

/** Results, and nothing else, go to standard output. */
export function print(text: string | Uint8Array): void {
  clearStatus();
  process.stdout.write(text);
}

export function printJson(value: unknown): void {
  print(`${JSON.stringify(value)}\n`);
}

export function printTable(rows: string[][]): void {
  const cells = rows.map((row) => row.map(oneLine));
  const widths = cells[0]!.map((_, column) =>
    cells.reduce((most, row) => Math.max(most, row[column]!.length), 0),
  );
  const line = (row: string[]): string => row.map((cell, column) => cell.padEnd(widths[column]!)).join('  ');
  print(cells.map((row) => `${line(row).trimEnd()}\n`).join(''));
}

/** One line on standard error. */
export function tell(message: string): void {
  clearStatus();
  process.stderr.write(`${oneLine(message)}\n`);
}

/** Reports a failure, after which the command may go on with its other work. */
export function fail(message: string): void {
  tell(message);
  process.exitCode = 1;
}

/** `done` goes from 0 to 1. */
export function showProgressOf(task: string, done: number, suffix = ''): void {
  const line = `${task}: ${Math.floor(done * 100)}%${suffix}`;
  const step = Math.floor(done * LOGGED_STEPS);
  if (process.stderr.isTTY && done < 1) showStatus(line);
  else if (loggedSteps.get(task) !== step) tell(line);
  loggedSteps.set(task, step);
}

export function showDownload(model: string, { receivedBytes, totalBytes }: DownloadProgress): void {
  const done = totalBytes > 0 ? receivedBytes / totalBytes : 0;
  showProgressOf(`Downloading ${model}`, done, ` of ${formatBytes(totalBytes)}`);
}
