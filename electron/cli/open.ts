import { spawn, spawnSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Command } from 'commander';
import { tell } from './output';
import { DIST_FOLDER } from './session';

const DOWNLOAD_TIMEOUT_MS = 10 * 60_000;
const APP_FOLDER = dirname(DIST_FOLDER);

/** Electron's package downloads its binary when first required, and prints a stack trace when it cannot. */
function findElectron(): string | undefined {
  let entry: string;
  try {
    entry = require.resolve('electron');
  } catch {
    return undefined;
  }
  const isFirstTime = !existsSync(join(dirname(entry), 'path.txt'));
  if (isFirstTime && !process.env.ELECTRON_OVERRIDE_DIST_PATH) tell('Downloading Electron…');
  const { status, stdout } = spawnSync(process.execPath, ['--print', 'require(process.argv[1])', entry], {
    env: { ELECTRON_GET_USE_PROXY: '1', ...process.env },
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'ignore'],
    timeout: DOWNLOAD_TIMEOUT_MS,
  });
  const path = status === 0 ? stdout.trim().split(/\r?\n/).at(-1) : undefined;
  return path && existsSync(path) ? path : undefined;
}

/** Chromium's sandbox on Linux needs user namespaces, which Ubuntu 24.04 withholds, or a helper owned by root. */
function hasSandbox(electron: string): boolean {
  const helper = statSync(join(dirname(electron), 'chrome-sandbox'), { throwIfNoEntry: false });
  if (helper?.uid === 0 && helper.mode & 0o4000) return true;
  const probe = spawnSync('unshare', ['--user', '--map-root-user', 'true']);
  return probe.error !== undefined || probe.status === 0;
}

function chooseWindow(): { electron: string; flags: string[] } | { obstacle: string } {
  const isLinux = process.platform === 'linux';
  const electron = findElectron();
  if (!electron) return { obstacle: 'Electron could not be downloaded' };
  if (isLinux && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY)
    return { obstacle: 'There is no display' };
  // Chromium refuses to start its sandbox as root.
  if (process.getuid?.() === 0) return { electron, flags: ['--no-sandbox'] };
  if (isLinux && !hasSandbox(electron)) return { obstacle: "This system does not allow Electron's sandbox" };
  return { electron, flags: [] };
}

function runWindow(electron: string, flags: string[]): Promise<number> {
  // Editors built on Electron leave this set in their terminals, and it turns Electron into plain Node.
  const { ELECTRON_RUN_AS_NODE: _, ...env } = process.env;
  const child = spawn(electron, [APP_FOLDER, ...flags], { env, stdio: 'inherit' });
  // Waiting lets the child finish the meeting. On Windows it has had the Ctrl-C, and `kill` would cut it short.
  for (const signal of ['SIGINT', 'SIGTERM'] as const) {
    process.on(signal, () => process.platform === 'win32' || child.kill(signal));
  }
  return new Promise((resolve, reject) => {
    child.once('error', reject);
    child.once('exit', (code) => resolve(code ?? 1));
  });
}

export function register(program: Command): void {
  program
    .command('open')
    .description('open the window, as "earmark" alone does')
    .argument('[flags...]', 'for Electron, after "--"')
    .action(async (flags: string[]) => {
      const choice = chooseWindow();
      if ('electron' in choice) {
        process.exitCode = await runWindow(choice.electron, [...choice.flags, ...flags]);
        return;
      }
      tell(`${choice.obstacle}, so Earmark opens in your browser instead.`);
      await program.parseAsync(['serve', '--open'], { from: 'user' });
    });
}
