import { join } from 'node:path';
import type { Meeting } from '../../../electron/contract/meeting';
import { speechPath } from '../../support/audio';
import { DIST } from '../../support/needs';
import { SCRATCH } from './material';
import { measure } from './process';

export interface Setup {
  model: string;
  compute: string;
  /** The corpus folder that error rates are reported on. */
  set: string;
  minutes?: number;
  /** Take only each n-th of the short clips. */
  every: number;
  peers: boolean;
}

/** The built command, with default settings. */
export function earmark({ model, compute }: Setup, ...args: string[]) {
  const common = ['--model', model, '--compute', compute];
  return measure(process.execPath, [join(DIST, 'cli.js'), ...args, ...common], {
    EARMARK_HOME: join(SCRATCH, 'home'),
  });
}

/** Downloads the models and builds the graphs, which is no more timed than the peers' conversion is. */
export async function prepare(setup: Setup) {
  await earmark(setup, 'transcribe', speechPath('yes'));
}

export async function transcribe(setup: Setup, paths: string[], ...flags: string[]) {
  const run = await earmark(setup, 'transcribe', ...paths, '--format', 'json', ...flags);
  const meetings = run.lines.map(({ value }) => value as Meeting);
  return {
    ...run,
    meetings,
    texts: meetings.map(({ segments }) => segments.map(({ text }) => text).join(' ')),
  };
}
