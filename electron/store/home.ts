import { mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import envPaths from 'env-paths';
import { diskFault } from '../../models/disk';

/** Where meetings, audio and settings are kept. */
export function homeFolder(): string {
  return resolve(process.env.EARMARK_HOME || envPaths('earmark', { suffix: '' }).data);
}

export function makePrivateFolder(path: string): void {
  mkdirSync(path, { recursive: true, mode: 0o700 });
}

/** Gives a failure of the disk words that name the way out, and returns any other error as it is. */
export function explainHomeError(error: unknown, home: string): unknown {
  const fault = diskFault(error);
  if (!fault) return error;
  return new Error(`The data folder ${home} ${fault}. Fix that, or set EARMARK_HOME to another folder.`, {
    cause: error,
  });
}
