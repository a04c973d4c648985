import { closeSync, existsSync, mkdirSync, openSync } from 'node:fs';
import { dirname } from 'node:path';
import { DatabaseSync } from '@photostructure/sqlite';

// Node has no file locks, so these borrow SQLite's: the system releases them when a process dies.

export interface FileLock {
  release(): void;
}

const SQLITE_BUSY = 5;
/** Long enough to outlast another process's `isLocked`. */
const PROBE_MS = 50;

function isBusy(error: unknown): boolean {
  return ((error as { errcode?: number }).errcode ?? 0) % 256 === SQLITE_BUSY;
}

/** Takes the lock, or returns undefined when it is held, by this process or another. */
export function tryLock(path: string, waitMs = PROBE_MS): FileLock | undefined {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  // Never opened here once it exists: closing any descriptor of a file drops this process's locks on it.
  if (!existsSync(path)) closeSync(openSync(path, 'a', 0o600));
  const database = new DatabaseSync(path, { timeout: waitMs });
  try {
    database.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
  } catch (error) {
    database.close();
    if (isBusy(error)) return undefined;
    throw error;
  }
  return {
    release() {
      if (database.isOpen) database.close();
    },
  };
}

/** Only reads, so two processes that ask at once do not take each other for the holder. */
export function isLocked(path: string): boolean {
  if (!existsSync(path)) return false;
  let database;
  try {
    database = new DatabaseSync(path, { readOnly: true });
    database.exec('PRAGMA schema_version');
    return false;
  } catch (error) {
    return isBusy(error);
  } finally {
    database?.close();
  }
}
