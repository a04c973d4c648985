import { readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { Database, IN_MEMORY } from './database';
import { MIGRATIONS } from './migrations';

/** Taking a line out of a large search index costs milliseconds, and a recording shares the thread and the lock. */
export const ERASE_STEP_MS = 20;
/** A reader in another process keeps the log from being emptied, but only for a moment. */
const LOG_TRIES = 100;

function* eraseLines(database: Database, meeting: string): Generator<void> {
  const eraseOne = (): unknown =>
    database.get(
      'DELETE FROM segments WHERE key = (SELECT key FROM segments WHERE meeting = ? LIMIT 1) RETURNING 1',
      meeting,
    );
  const step = (): boolean => {
    for (const untilMs = performance.now() + ERASE_STEP_MS; eraseOne();)
      if (performance.now() >= untilMs) return true;
    return false;
  };
  while (database.transaction(step)) yield;
}

/** The copies made before upgrades. Each is opened at its own version. */
function* eraseFromBackups({ path }: Database, meeting: string): Generator<void> {
  for (const name of path === IN_MEMORY ? [] : readdirSync(dirname(path))) {
    const [, original, version] = /^(.*)\.v(\d+)\.backup$/.exec(name) ?? [];
    if (original !== basename(path)) continue;
    const backup = new Database(join(dirname(path), name), MIGRATIONS.slice(0, Number(version)));
    try {
      yield* eraseLines(backup, meeting);
      backup.run('DELETE FROM meetings WHERE id = ?', meeting);
    } finally {
      backup.close();
    }
  }
}

/** Overwrites a meeting's rows in short steps. Its own row goes last, so an erasure that is cut off is found again. */
export function* eraseRows(database: Database, meeting: string): Generator<void> {
  yield* eraseLines(database, meeting);
  yield* eraseFromBackups(database, meeting);
  database.run('DELETE FROM meetings WHERE id = ?', meeting);
  for (let tries = 0; !database.emptyLog() && tries < LOG_TRIES; tries++) yield;
}
