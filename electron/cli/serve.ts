import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { InvalidArgumentError, type Command } from 'commander';
import { messageOf } from '../contract/errors';
import type { Engine } from '../engine';
import { onInterrupt } from './interrupt';
import { print, tell } from './output';
import { DIST_FOLDER, withEngine } from './session';

interface Options {
  port?: number;
  open?: true;
}

function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65_535)
    throw new InvalidArgumentError('Give a number up to 65535.');
  return Number(text);
}

/** The address is printed too, so a computer with no browser needs no error. `BROWSER` names another program. */
function openInBrowser(url: string): void {
  const byPlatform: Partial<Record<NodeJS.Platform, string>> = { darwin: 'open', win32: 'explorer' };
  const program = process.env.BROWSER || (byPlatform[process.platform] ?? 'xdg-open');
  spawn(program, [url], { detached: true, stdio: 'ignore' })
    .on('error', () => {})
    .unref();
}

async function serve(engine: Engine, { port = 0, open }: Options): Promise<void> {
  const { startServer } = await import('../server');
  const server = await startServer(engine, DIST_FOLDER, port);
  const interrupted = once(onInterrupt(), 'abort');
  print(`${server.url}\n`);
  tell('Earmark is running at that address. Press Ctrl-C to stop.');
  tell(`For other programs, the API's base URL is ${server.api.url} and its key is ${server.api.key}`);
  if (open) openInBrowser(server.newTicketUrl());
  let isServing = true;
  engine.recover().catch((error: unknown) => isServing && tell(messageOf(error)));
  engine.keepTidy();

  await interrupted;
  isServing = false;
  // The page stays connected until the last words are in.
  await engine.call('stopRecording', {}).finally(() => server.close());
}

export function register(program: Command): void {
  program
    .command('serve')
    .description('serve the window to a browser, and the local API, on this computer only')
    .option('--port <number>', 'the port (default: any free one)', parsePort)
    .option('--open', 'open the page in the default browser')
    .action((options: Options) => withEngine({}, (engine) => serve(engine, options)));
}
