import { closeSync, existsSync, openSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { DatabaseSync, type DatabaseSyncInstance, type StatementSyncInstance } from '@photostructure/sqlite';
import { tryLock, type FileLock } from '../../models/file-lock';
import { MIGRATIONS } from './migrations';
import { indexedWords } from './search-tokens';

export const IN_MEMORY = ':memory:';
const BUSY_MS = 15_000;

type Value = string | number | Uint8Array | null;

/** By SQLite's primary result code. */
function explain(error: unknown, path: string): unknown {
  const home = dirname(path);
  const elsewhere = 'or set EARMARK_HOME to another folder';
  const unwritable = `The data folder ${home} cannot be written to. Check its permissions, ${elsewhere}.`;
  const damaged = `The database ${path} is damaged, and was left as it is. Put a copy in its place, or move it away to start afresh.`;
  const message = {
    5: `Another program keeps ${path} locked. Close it, then try again.`,
    8: unwritable,
    11: damaged,
    13: `The disk that holds ${home} is full. Free some space; what was stored is safe.`,
    14: unwritable,
    26: damaged,
  }[((error as { errcode?: number }).errcode ?? 0) % 256];
  return message ? new Error(message, { cause: error }) : error;
}

/** SQLite at the newest version of the schema, with cached statements and errors that people can read. */
export class Database {
  private readonly sqlite: DatabaseSyncInstance;
  private readonly statements = new Map<string, StatementSyncInstance>();

  constructor(
    private readonly path: string,
    migrations = MIGRATIONS,
  ) {
    // SQLite gives its side files the mode of the main one.
    if (path !== IN_MEMORY && !existsSync(path)) closeSync(openSync(path, 'a', 0o600));
    this.sqlite = this.explained(() => new DatabaseSync(path, { timeout: BUSY_MS }));
    try {
      this.sqlite.function('search_words', { deterministic: true }, indexedWords);
      this.exec('PRAGMA foreign_keys = ON; PRAGMA synchronous = FULL; PRAGMA secure_delete = ON');
      if (this.version(migrations) < migrations.length) this.migrate(migrations);
    } catch (error) {
      this.sqlite.close();
      throw error;
    }
  }

  run(sql: string, ...values: Value[]): void {
    this.explained(() => this.statement(sql).run(...values));
  }

  all<Row>(sql: string, ...values: Value[]): Row[] {
    return this.explained(() => this.statement(sql).all(...values) as Row[]);
  }

  get<Row>(sql: string, ...values: Value[]): Row | undefined {
    return this.all<Row>(sql, ...values)[0];
  }

  /** All of `work` is stored, or none. Inside another transaction it is part of that one. */
  transaction<Result>(work: () => Result): Result {
    return this.within('BEGIN IMMEDIATE', work);
  }

  /** The reads in `work` see one moment, whatever another process writes. */
  snapshot<Result>(work: () => Result): Result {
    return this.within('BEGIN', work);
  }

  close(): void {
    if (!this.sqlite.isOpen) return;
    try {
      // The driver does not merge the log while a statement lives, and a copy of the one file should be whole.
      this.sqlite.exec('PRAGMA busy_timeout = 0; PRAGMA wal_checkpoint(TRUNCATE)');
    } catch {
      // The log is valid as it is, and the next start merges it.
    }
    this.sqlite.close();
  }

  private within<Result>(begin: string, work: () => Result): Result {
    if (this.sqlite.isTransaction) return work();
    this.exec(begin);
    try {
      const result = work();
      this.exec('COMMIT');
      return result;
    } finally {
      if (this.sqlite.isTransaction) this.exec('ROLLBACK');
    }
  }

  private version(migrations: readonly string[]): number {
    const version = this.get<{ user_version: number }>('PRAGMA user_version')?.user_version ?? 0;
    if (version <= migrations.length) return version;
    throw new Error(
      `The data in ${dirname(this.path)} is from a newer Earmark, and was left as it is. Update Earmark, or set EARMARK_HOME to another folder.`,
    );
  }

  private migrate(migrations: readonly string[]): void {
    const lock = this.path === IN_MEMORY ? undefined : this.waitForMigrationLock();
    try {
      const version = this.version(migrations);
      if (version === migrations.length) return;
      this.exec('PRAGMA journal_mode = WAL');
      if (version > 0) this.backUp(`${this.path}.v${version}.backup`);
      this.transaction(() => {
        for (const step of migrations.slice(version)) this.exec(step);
        this.exec(`PRAGMA user_version = ${migrations.length}`);
      });
    } finally {
      lock?.release();
    }
  }

  /** The switch to WAL and the backup cannot be in a transaction, so two first starts take turns here. */
  private waitForMigrationLock(): FileLock {
    const lock = this.explained(() => tryLock(`${this.path}.lock`, BUSY_MS));
    if (!lock) throw new Error(`Another Earmark is still upgrading ${this.path}. Try again in a moment.`);
    return lock;
  }

  private backUp(target: string): void {
    rmSync(target, { force: true });
    closeSync(openSync(target, 'w', 0o600));
    this.run('VACUUM INTO ?', target);
  }

  private exec(sql: string): void {
    this.explained(() => this.sqlite.exec(sql));
  }

  private statement(sql: string): StatementSyncInstance {
    const statement = this.statements.get(sql) ?? this.sqlite.prepare(sql);
    this.statements.set(sql, statement);
    return statement;
  }

  private explained<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      throw explain(error, this.path);
    }
  }
}
