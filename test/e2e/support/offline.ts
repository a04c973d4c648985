import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { TestContext } from 'vitest';
import { need, needProgram } from '../../support/needs';
import { scratchFolder } from '../../support/scratch';
import { needElectron, openElectron, type DoorOptions } from './doors';

/** Electron where nothing can leave the computer, with a record of all its processes' tries. */
export async function openOfflineElectron(context: TestContext, options: DoorOptions) {
  for (const program of ['strace', 'ip', 'unshare', 'nsenter', 'setpriv']) needProgram(context, program);
  need(context, spawnSync('unshare', ['-rn', 'true']).status === 0, 'the right to make a network namespace');
  const trace = join(scratchFolder(), 'trace');
  const env = { ...options.env, OFFLINE_ELECTRON: needElectron(context), OFFLINE_TRACE: trace };
  const door = await openElectron(context, { ...options, env }, join(__dirname, 'offline-electron.mjs'));
  /** A connection to any address, a socket that can send without one, or a question to the system's resolver. */
  const tries = () =>
    readFileSync(trace, 'utf8')
      .split('\n')
      .filter((line) =>
        /connect\(.*(AF_INET|systemd\/resolve)|socket\(AF_INET6?, SOCK_(DGRAM|RAW)/.test(line),
      );
  return { ...door, tries };
}
