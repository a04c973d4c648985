import { spawn } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';

export interface Usage {
  atMs: number;
  cpuMs: number;
  /** Resident memory, summed. It counts the code of Node and ONNX Runtime once for each process. */
  megabytes: number;
  /** The part of that which is no mapped file. */
  ownMegabytes: number;
  openFiles: number;
}

export interface Run {
  seconds: number;
  lines: { atMs: number; value: any }[]; // oxlint-disable-line typescript/no-explicit-any
  usage: Usage[];
  peakMegabytes: number;
  peakOwnMegabytes: number;
}

/** The CPU time and resident memory of a process and all below it. Linux only; elsewhere both read 0. */
export function treeUsage(pid: number): Usage {
  const usage = { atMs: performance.now(), cpuMs: 0, megabytes: 0, ownMegabytes: 0, openFiles: 0 };
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1]!.split(' ').map(Number);
    usage.cpuMs = (fields[11]! + fields[12]!) * 10;
    const [, resident, mapped] = readFileSync(`/proc/${pid}/statm`, 'utf8').split(' ').map(Number);
    usage.megabytes = (resident! * 4096) / 1e6;
    usage.ownMegabytes = ((resident! - mapped!) * 4096) / 1e6;
    usage.openFiles = readdirSync(`/proc/${pid}/fd`).length;
    for (const task of readdirSync(`/proc/${pid}/task`)) {
      for (const child of readFileSync(`/proc/${pid}/task/${task}/children`, 'utf8').match(/\d+/g) ?? []) {
        const below = treeUsage(Number(child));
        usage.cpuMs += below.cpuMs;
        usage.megabytes += below.megabytes;
        usage.ownMegabytes += below.ownMegabytes;
        usage.openFiles += below.openFiles;
      }
    }
  } catch {
    // The process has ended.
  }
  return usage;
}

/** Runs a program that prints JSON lines, and times it from start to exit. */
export function measure(program: string, args: string[], env: Record<string, string> = {}): Promise<Run> {
  const startedMs = performance.now();
  const child = spawn(program, args, { env: { ...process.env, ...env }, stdio: ['ignore', 'pipe', 'pipe'] });
  const lines: Run['lines'] = [];
  const usage: Usage[] = [];
  let errors = '';
  child.stderr.on('data', (data) => (errors = (errors + data).slice(-600)));
  createInterface(child.stdout).on('line', (line) => {
    if (line.startsWith('{')) lines.push({ atMs: performance.now(), value: JSON.parse(line) });
  });
  const timer = setInterval(() => usage.push(treeUsage(child.pid!)), 200);
  return new Promise((resolve, reject) => {
    child.on('error', reject);
    child.on('close', (code) => {
      clearInterval(timer);
      const seconds = (performance.now() - startedMs) / 1000;
      const peakMegabytes = Math.max(0, ...usage.map(({ megabytes }) => megabytes));
      const peakOwnMegabytes = Math.max(0, ...usage.map(({ ownMegabytes }) => ownMegabytes));
      if (code === 0) resolve({ seconds, lines, usage, peakMegabytes, peakOwnMegabytes });
      else reject(new Error(errors.trim().split('\n').at(-1)));
    });
  });
}
