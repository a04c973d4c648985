import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { _electron, chromium, type ElectronApplication, type Page } from 'playwright-core';
import { expect, type TestContext } from 'vitest';
import { need, needProgram, ROOT } from '../../support/needs';

/** Long, because a loaded machine is slow. Nothing waits for it unless it fails. */
export const PATIENCE_MS = 60_000;

/** For a test that counts words: a busy machine drops a little of the virtual devices' audio. */
export const LIVE_AUDIO = { retry: 2 };

export interface DoorOptions {
  home: string;
  env?: Record<string, string>;
  /** The folder that holds `package.json` and `dist`. */
  root?: string;
}

/** A running Earmark, and its page. */
export interface Door {
  page: Page;
  /** The process that holds the engine. */
  host: ChildProcess;
  /** Ends it with a signal. SIGKILL is a crash. */
  end: (signal?: NodeJS.Signals) => Promise<void>;
}

export async function firstLine(stream: Readable): Promise<string> {
  for await (const line of createInterface(stream)) return line;
  throw new Error('The program ended without printing anything.');
}

export async function endProcess(child: ChildProcess, signal: NodeJS.Signals = 'SIGTERM') {
  if (child.exitCode !== null || child.signalCode !== null) return;
  child.kill(signal);
  await once(child, 'exit');
}

export function environment({ home, env }: DoorOptions) {
  return { ...process.env, EARMARK_HOME: home, ...env } as Record<string, string>;
}

/**
 * Fails the test on any error in the page, a breach of its content policy included. With EARMARK_SHOTS set,
 * a failed test leaves its screen and its data folder there.
 */
export function watchPage(context: TestContext, page: Page, { home }: DoorOptions) {
  const errors: string[] = [];
  page.setDefaultTimeout(PATIENCE_MS);
  page.on('pageerror', (error) => errors.push(error.stack ?? error.message));
  page.on(
    'console',
    (message) => /Content.Security.Policy/.test(message.text()) && errors.push(message.text()),
  );
  context.onTestFinished(async ({ task }) => {
    if (task.result?.state === 'fail' && process.env.EARMARK_SHOTS) {
      const folder = join(process.env.EARMARK_SHOTS, `failed-${task.id}`);
      cpSync(home, folder, { recursive: true, filter: (path) => path !== join(home, 'window') });
      await page.screenshot({ path: `${folder}.png`, timeout: 5000 }).catch(() => {});
    }
    expect(errors).toEqual([]);
  });
  return () => errors.splice(0);
}

export function needElectron(context: TestContext): string {
  const installed = join(ROOT, 'node_modules/electron');
  const record = join(installed, 'path.txt');
  const path = join(
    process.env.ELECTRON_OVERRIDE_DIST_PATH ?? join(installed, 'dist'),
    existsSync(record) ? readFileSync(record, 'utf8') : 'electron',
  );
  return need(context, existsSync(path) && path, "Electron's binary, which `npm start` downloads");
}

/** On Linux, a private screen that ends with the test. */
export async function startDisplay(context: TestContext): Promise<Record<string, string>> {
  if (process.platform !== 'linux') return {};
  const args = ['-displayfd', '1', '-screen', '0', '1440x900x24', '-nolisten', 'tcp'];
  const server = spawn(needProgram(context, 'Xvfb'), args, { stdio: ['ignore', 'pipe', 'ignore'] });
  context.onTestFinished(() => endProcess(server));
  return { DISPLAY: `:${await firstLine(server.stdout)}`, WAYLAND_DISPLAY: '', XDG_SESSION_TYPE: 'x11' };
}

export const ELECTRON_FLAGS = [
  '--disable-background-networking',
  ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
];

export async function openElectron(
  context: TestContext,
  options: DoorOptions,
  executablePath = needElectron(context),
): Promise<Door & { app: ElectronApplication; env: Record<string, string>; takePageErrors: () => string[] }> {
  const env = { ...environment(options), ...(await startDisplay(context)) };
  const args = ['-r', join(__dirname, 'hold-start.cjs'), options.root ?? ROOT, ...ELECTRON_FLAGS];
  const app = await _electron.launch({ executablePath, args, env, timeout: PATIENCE_MS });
  const host = app.process();
  context.onTestFinished(() => endProcess(host, 'SIGKILL'));
  const page = await app.firstWindow({ timeout: PATIENCE_MS });
  const takePageErrors = watchPage(context, page, options);
  return { app, env, takePageErrors, page, host, end: (signal) => endProcess(host, signal) };
}

/** Starts `earmark serve`, and resolves with the address that it prints. */
export async function startServe(context: TestContext, options: DoorOptions, ...args: string[]) {
  const host = spawn(process.execPath, [join(options.root ?? ROOT, 'dist/cli.js'), 'serve', ...args], {
    env: environment(options),
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  context.onTestFinished(() => endProcess(host, 'SIGKILL'));
  return { host, url: await firstLine(host.stdout) };
}

export async function openBrowser(context: TestContext, options: DoorOptions): Promise<Door> {
  const executablePath = needProgram(context, 'chromium');
  const { host, url } = await startServe(context, options);
  const browser = await chromium.launch({ executablePath, env: environment(options), timeout: PATIENCE_MS });
  context.onTestFinished(() => browser.close());
  const tabs = await browser.newContext({
    viewport: { width: 1180, height: 760 },
    permissions: ['microphone'],
  });
  const page = await tabs.newPage();
  watchPage(context, page, options);
  await page.goto(url);
  return { page, host, end: (signal) => endProcess(host, signal) };
}

export const DOORS = [
  { name: 'Electron', open: openElectron },
  { name: 'Chromium', open: openBrowser },
];
