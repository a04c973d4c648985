import { execFile, spawn } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { chromium } from 'playwright-core';
import { vi, type TestContext } from 'vitest';
import { need, ROOT } from '../../support/needs';
import { scratchFolder } from '../../support/scratch';
import {
  ELECTRON_FLAGS,
  endProcess,
  environment,
  needElectron,
  PATIENCE_MS,
  startDisplay,
  watchPage,
  type Door,
  type DoorOptions,
} from './doors';

/** What the AppImage and the deb both hold, in a scratch folder. */
export async function buildPackage(context: TestContext) {
  need(context, process.platform === 'linux', 'Linux');
  const binding = join(ROOT, 'node_modules/naudiodon/build/Release/naudiodon.node');
  need(context, existsSync(binding), 'naudiodon, which compiles at install');
  const env = { ...process.env, ELECTRON_OVERRIDE_DIST_PATH: dirname(needElectron(context)) };
  const output = scratchFolder();
  const args = ['--config', 'build/electron-builder.mjs', '--dir', `-c.directories.output=${output}`];
  await promisify(execFile)(join(ROOT, 'node_modules/.bin/electron-builder'), args, { cwd: ROOT, env });
  const folder = join(output, 'linux-unpacked');
  return { folder, program: join(folder, 'earmark-desktop') };
}

async function hasLoadedPage(endpoint: string): Promise<boolean> {
  const response = await fetch(`http://${new URL(endpoint).host}/json/list`);
  return ((await response.json()) as { title: string }[]).some(({ title }) => title === 'Earmark');
}

/** The fuses shut out Node's inspector, which Playwright's own launcher needs. Chromium's port still opens. */
export async function openPackage(context: TestContext, program: string, options: DoorOptions) {
  const env = { ...environment(options), ...(await startDisplay(context)) };
  const startedMs = performance.now();
  const host = spawn(program, [...ELECTRON_FLAGS, '--remote-debugging-port=0'], {
    cwd: options.home,
    env,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  context.onTestFinished(() => endProcess(host, 'SIGKILL'));
  let address: string | undefined;
  createInterface(host.stderr).on('line', (line) => (address ??= /ws:\/\/\S+/.exec(line)?.[0]));
  const patience = { timeout: PATIENCE_MS, interval: 10 };
  const endpoint = await vi.waitUntil(() => address, patience);
  // Playwright can wait for ever if it attaches during the page's first navigation.
  await vi.waitUntil(() => hasLoadedPage(endpoint), patience);
  const browser = await chromium.connectOverCDP(endpoint, { noDefaults: true });
  const page = await vi.waitUntil(() => browser.contexts()[0]?.pages()[0], patience);
  watchPage(context, page, options);
  const door: Door = { page, host, end: (signal) => endProcess(host, signal) };
  return { ...door, startedMs };
}

export function processesBelow(pid: number): number[] {
  const children = readdirSync(`/proc/${pid}/task`).flatMap(
    (task) => readFileSync(`/proc/${pid}/task/${task}/children`, 'utf8').match(/\d+/g) ?? [],
  );
  return [pid, ...children.map(Number).flatMap(processesBelow)];
}
