// `npm start`: installs, builds, and opens the window. Without Electron it serves the same page to a browser.
import './prepare.mjs';
import { spawn, spawnSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const DOWNLOAD_TIMEOUT_MS = 10 * 60_000;
const root = dirname(dirname(fileURLToPath(import.meta.url)));

/** Electron's package downloads its binary when first required, and prints a stack trace when it cannot. */
function findElectron() {
  const isFirstTime = !existsSync(join(root, 'node_modules/electron/path.txt'));
  if (isFirstTime && !process.env.ELECTRON_OVERRIDE_DIST_PATH) console.error('Downloading Electron…');
  const { status, stdout } = spawnSync(process.execPath, ['--print', 'require("electron")'], {
    cwd: root,
    env: { ELECTRON_GET_USE_PROXY: '1', ...process.env },
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'ignore'],
    timeout: DOWNLOAD_TIMEOUT_MS,
  });
  const path = status === 0 ? stdout.trim().split(/\r?\n/).at(-1) : undefined;
  return path && existsSync(path) ? path : undefined;
}

/** Resolves with the exit code, or null if a signal ended it. @param {string} program @param {string[]} args */
function run(program, args) {
  // Editors built on Electron leave this set in their terminals, and it turns Electron into plain Node.
  const { ELECTRON_RUN_AS_NODE: _, ...env } = process.env;
  const child = spawn(program, args, { env, stdio: 'inherit' });
  // Waiting lets the child finish the meeting. On Windows it has had the Ctrl-C, and `kill` would cut it short.
  for (const signal of /** @type {const} */ (['SIGINT', 'SIGTERM'])) {
    process.on(signal, () => process.platform === 'win32' || child.kill(signal));
  }
  return new Promise((resolve) => {
    child.once('error', () => resolve(null));
    child.once('exit', resolve);
  });
}

/** @param {string} reason */
function serve(reason) {
  console.error(`${reason}, so Earmark opens in your browser instead.`);
  return run(process.execPath, [join(root, 'dist/cli.js'), 'serve', '--open']);
}

/** Chromium's sandbox on Linux needs user namespaces, which Ubuntu 24.04 withholds, or a helper owned by root. @param {string} electron */
function hasSandbox(electron) {
  const helper = statSync(join(dirname(electron), 'chrome-sandbox'), { throwIfNoEntry: false });
  if (helper?.uid === 0 && helper.mode & 0o4000) return true;
  const probe = spawnSync('unshare', ['--user', '--map-root-user', 'true']);
  return probe.error !== undefined || probe.status === 0;
}

function start() {
  const isLinux = process.platform === 'linux';
  const electron = findElectron();
  if (!electron) return serve('Electron could not be downloaded');
  if (isLinux && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY) return serve('There is no display');
  // Chromium refuses to start its sandbox as root.
  const flags = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  if (isLinux && flags.length === 0 && !hasSandbox(electron)) {
    return serve("This system does not allow Electron's sandbox");
  }
  return run(electron, [root, ...flags, ...process.argv.slice(2)]);
}

process.exitCode = (await start()) ?? 1;
