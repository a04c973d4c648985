import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { DIST } from './needs';
import { scratchFolder } from './scratch';

/** The built command, with a data folder of its own. */
export function commandLine(env: Record<string, string> = {}) {
  const home = join(scratchFolder(), 'home');

  /** It leads its own process group, as in a terminal, so that `signal` reaches its workers too. */
  function start(...args: string[]) {
    const child = spawn(process.execPath, [join(DIST, 'cli.js'), ...args], {
      env: { ...process.env, EARMARK_HOME: home, ...env },
      detached: true,
    });
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr'] as const)
      child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
    const signal = (name: NodeJS.Signals) => process.kill(-child.pid!, name);
    onTestFinished(() => {
      if (child.exitCode === null && child.signalCode === null) signal('SIGKILL');
    });
    return {
      child,
      signal,
      printed: (text: string) => vi.waitUntil(() => output.stdout.includes(text), 120_000),
      done: once(child, 'close').then(([code]) => ({ code: code as number | null, ...output })),
    };
  }

  async function json(...args: string[]) {
    const { code, stdout, stderr } = await start(...args, '--format', 'json').done;
    if (code !== 0) throw new Error(stderr);
    return JSON.parse(stdout);
  }

  return { home, start, json, run: (...args: string[]) => start(...args).done };
}

export function jsonLines(text: string) {
  return text
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));
}
