#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { description, version } from '../../package.json';
import { messageOf } from '../contract/errors';
import * as ask from './ask';
import * as devices from './devices';
import * as doctor from './doctor';
import * as facts from './facts';
import * as keys from './keys';
import * as listen from './listen';
import * as mcp from './mcp';
import * as meetings from './meetings';
import * as models from './models';
import * as open from './open';
import { fail } from './output';
import * as say from './say';
import * as serve from './serve';
import * as speakers from './speakers';
import * as transcribe from './transcribe';

const WRONG_USAGE = 2;

function report(error: unknown): void {
  // Commander has printed its own message.
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : WRONG_USAGE;
  else fail(messageOf(error));
  if (process.env.EARMARK_DEBUG) console.error(error);
}

process.on('uncaughtException', (error) => {
  report(error);
  process.exit();
});
// A reader that has seen enough, such as `head`, is no failure. Whatever was recorded is already stored.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') report(error);
  if (!process.emit('SIGHUP')) process.exit();
});
process.stderr.on('error', () => {});

const program = new Command('earmark').description(description).version(version).exitOverride();
for (const command of [
  open,
  transcribe,
  listen,
  facts,
  ask,
  say,
  meetings,
  speakers,
  models,
  keys,
  serve,
  mcp,
  devices,
  doctor,
])
  command.register(program);
const words = process.argv.slice(2);
program.parseAsync(words.length > 0 ? words : ['open'], { from: 'user' }).catch(report);
