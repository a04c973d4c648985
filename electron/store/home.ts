import {
  closeSync,
  fsyncSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, resolve } from 'node:path';
import envPaths from 'env-paths';
import { diskFault, syncFolder } from '../../models/disk';

/** Where meetings, audio and settings are kept. */
export function homeFolder(): string {
  return resolve(process.env.EARMARK_HOME || envPaths('earmark', { suffix: '' }).data);
}

/** One level at a time: Node's recursive way reports a read-only disk as a missing folder. */
export function makePrivateFolder(path: string): void {
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) return;
  if (dirname(path) !== path) makePrivateFolder(dirname(path));
  try {
    mkdirSync(path, 0o700);
  } catch (error) {
    // Another process may just have made it.
    if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw error;
  }
  syncFolder(dirname(path));
}

/** After a crash or a loss of power, the file is either the old one or the new. */
export function replaceFile(path: string, text: string): void {
  const draft = `${path}.${process.pid}.tmp`;
  const file = openSync(draft, 'w', 0o600);
  try {
    try {
      writeFileSync(file, text);
      fsyncSync(file);
    } finally {
      closeSync(file);
    }
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
  syncFolder(dirname(path));
}

/** Gives a failure of the disk words that name the way out, and returns any other error as it is. */
export function explainHomeError(error: unknown, home: string): unknown {
  const fault = diskFault(error);
  if (!fault) return error;
  return new Error(`The data folder ${home} ${fault}. Fix that, or set EARMARK_HOME to another folder.`, {
    cause: error,
  });
}
