import { dirname } from 'node:path';
import { freeBytes } from '../../models/disk';
import type { LibraryFault } from '../contract/library';

export const SQLITE = { busy: 5, readOnly: 8, io: 10, corrupt: 11, full: 13, cannotOpen: 14, foreign: 26 };
/** SQLite reports some failures on a full disk as a failure of the disk itself. */
const NEARLY_FULL_BYTES = 1e6;
const REBUILD = '"earmark meetings restore" sets it aside, and rebuilds it from the meetings\' own folders';

/** The database must not be used as it is. */
export class UnusableDatabaseError extends Error {
  constructor(
    readonly fault: LibraryFault,
    path: string,
    cause?: unknown,
  ) {
    super(
      fault === 'damaged'
        ? `The database ${path} is damaged, and was left as it is. ${REBUILD}.`
        : `The database ${path} is from a newer Earmark, and was left as it is. Update Earmark. To stay on this version, ${REBUILD}.`,
      { cause },
    );
  }
}

/** The driver gives no code for a statement that returns rows, only SQLite's words for it. */
const WORDS: [RegExp, number][] = [
  [/database is locked/, SQLITE.busy],
  [/readonly database/, SQLITE.readOnly],
  [/disk I\/O error/, SQLITE.io],
  [/malformed|corrupt/, SQLITE.corrupt],
  [/disk is full/, SQLITE.full],
  [/unable to open/, SQLITE.cannotOpen],
  [/not a database/, SQLITE.foreign],
];

/** SQLite's primary result code, also behind an error that was explained. */
export function codeOf(error: unknown): number {
  const { errcode, code, message, cause } = error as Error & { errcode?: number; code?: string };
  if (errcode !== undefined) return errcode % 256;
  if (code === 'ERR_SQLITE_ERROR') return WORDS.find(([words]) => words.test(message))?.[1] ?? 0;
  return cause ? codeOf(cause) : 0;
}

export function isUnwritable(error: unknown): boolean {
  return [SQLITE.readOnly, SQLITE.io, SQLITE.full, SQLITE.cannotOpen].includes(codeOf(error));
}

/** Gives a failure words that name the way out, and returns any other error as it is. */
export function explain(error: unknown, path: string): unknown {
  const [code, home] = [codeOf(error), dirname(path)];
  const because = (message: string): Error => new Error(message, { cause: error });
  if (code === SQLITE.corrupt || code === SQLITE.foreign)
    return new UnusableDatabaseError('damaged', path, error);
  if (code === SQLITE.busy) return because(`Another program keeps ${path} locked. Close it, then try again.`);
  if (!isUnwritable(error)) return error;
  if (code === SQLITE.full || (code !== SQLITE.readOnly && freeBytes(home) < NEARLY_FULL_BYTES))
    return because(`The disk that holds ${home} is full. Free some space; what was stored is safe.`);
  if (code === SQLITE.io)
    return because(
      `The disk that holds ${home} failed to read or write. Check that it is connected and sound.`,
    );
  return because(
    `The data folder ${home} cannot be written to. Check its permissions, or set EARMARK_HOME to another folder.`,
  );
}
