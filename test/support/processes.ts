import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';

function readProc(pid: number | string, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch {
    return '';
  }
}

/** It and those of its group. One that has ended and waits to be reaped does not count. */
export function isAlive(pid: number): boolean {
  if (!existsSync('/proc/self/stat')) return spawnSync('kill', ['-0', String(pid)]).status === 0;
  return readdirSync('/proc').some((other) => {
    const [state, , group] = readProc(other, 'stat').split(') ').at(-1)!.split(' ');
    return group !== undefined && state !== 'Z' && [other, group].includes(String(pid));
  });
}

/** How long the process has had to wait for a core. Zero where the system does not say. */
export function starvedSeconds(pid: number): number {
  return Number(readProc(pid, 'schedstat').split(' ')[1] ?? 0) / 1e9;
}
