import { closeSync, existsSync, fsyncSync, openSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { DatabaseSync, type DatabaseSyncInstance, type StatementSyncInstance } from '@photostructure/sqlite';
import { fileBytes, syncFolder } from '../../models/disk';
import { tryLock, type FileLock } from '../../models/file-lock';
import { codeOf, explain, isUnwritable, SQLITE, UnusableDatabaseError } from './database-errors';
import { MIGRATIONS } from './migrations';
import { indexedWords } from './search-tokens';

export const IN_MEMORY = ':memory:';
const BUSY_MS = 15_000;
const CAPTURING_BUSY_MS = 300;
const POLL_MS = 100;
const LONG_WAIT_POLLS = 20;

type Value = string | number | Uint8Array | null;

/** The driver would cut a text off at its first NUL. */
const withoutNul = (value: Value): Value =>
  typeof value === 'string' ? value.replaceAll('\0', '\uFFFD') : value;

/** SQLite at the newest version of the schema, with cached statements and errors that people can read. */
export class Database {
  private sqlite!: DatabaseSyncInstance;
  private readonly statements = new Map<string, StatementSyncInstance>();
  /** The disk was full or read-only when it was opened. */
  private isForReading = false;
  private isCapturing = false;

  constructor(
    readonly path: string,
    private readonly migrations = MIGRATIONS,
    /** It is then never made, upgraded or written to. */
    private readonly isReadOnly = false,
  ) {
    // SQLite gives its side files the mode of the main one.
    if (path !== IN_MEMORY && !isReadOnly && !existsSync(path)) closeSync(openSync(path, 'a', 0o600));
    try {
      this.connect(path, isReadOnly);
    } catch (error) {
      if (!isUnwritable(error)) throw error;
      this.connectForReading(error);
    }
  }

  /** SQLite waits for a lock by blocking the thread, which also saves the audio. So a recording keeps that short. */
  setCapturing(isCapturing: boolean): void {
    this.isCapturing = isCapturing;
    if (this.sqlite.isOpen) this.exec(`PRAGMA busy_timeout = ${this.busyMs}`);
  }

  /** During a recording, waits without blocking until no other process is writing. `onLongWait` is told why. */
  async whenWritable(onLongWait?: (reason: string) => void): Promise<void> {
    for (let polls = 1; this.isCapturing && this.isLocked(); polls++) {
      if (polls === LONG_WAIT_POLLS) onLongWait?.(`Another program keeps ${this.path} locked.`);
      await sleep(POLL_MS);
    }
  }

  get hasWritten(): boolean {
    return this.sqlite.isOpen && this.get<{ count: number }>('SELECT total_changes() AS count')!.count > 0;
  }

  /** Reads all of it, and throws when it is damaged. */
  check(): void {
    const verdict = this.get<{ integrity_check: string }>('PRAGMA integrity_check(1)')?.integrity_check;
    if (verdict !== 'ok') throw new UnusableDatabaseError('damaged', this.path, new Error(verdict));
  }

  run(sql: string, ...values: Value[]): void {
    this.requireWritable();
    this.explained(() => this.statement(sql).run(...values.map(withoutNul)));
  }

  all<Row>(sql: string, ...values: Value[]): Row[] {
    return this.explained(() => this.statement(sql).all(...values.map(withoutNul)) as Row[]);
  }

  get<Row>(sql: string, ...values: Value[]): Row | undefined {
    return this.all<Row>(sql, ...values)[0];
  }

  /** All of `work` is stored, or none. Inside another transaction it is part of that one. */
  transaction<Result>(work: () => Result): Result {
    this.requireWritable();
    return this.within('BEGIN IMMEDIATE', work);
  }

  /** The reads in `work` see one moment, whatever another process writes. */
  snapshot<Result>(work: () => Result): Result {
    return this.within('BEGIN', work);
  }

  /** Merges the log, which still holds old pages, and cuts it to nothing. False when another process is in the way. */
  emptyLog(): boolean {
    this.exec('PRAGMA busy_timeout = 0');
    try {
      return this.get<{ busy: number }>('PRAGMA wal_checkpoint(TRUNCATE)')!.busy === 0;
    } finally {
      this.exec(`PRAGMA busy_timeout = ${this.busyMs}`);
    }
  }

  close(): void {
    if (!this.sqlite.isOpen) return;
    try {
      // The driver does not merge the log while a statement lives, and a copy of the one file should be whole.
      this.emptyLog();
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

  private get busyMs(): number {
    return this.isCapturing ? CAPTURING_BUSY_MS : BUSY_MS;
  }

  /** The user may have made room since. If not, this throws the reason. */
  private requireWritable(): void {
    if (this.isForReading && !this.isReadOnly) this.connect(this.path);
  }

  private isLocked(): boolean {
    try {
      this.sqlite.exec('PRAGMA busy_timeout = 0; BEGIN IMMEDIATE; COMMIT');
      return false;
    } catch (error) {
      // The write itself reports any other failure.
      return codeOf(error) === SQLITE.busy;
    } finally {
      this.exec(`PRAGMA busy_timeout = ${this.busyMs}`);
    }
  }

  /** Takes the place of the connection before it, which stays when this one fails. */
  private connect(location: string, readOnly = false): void {
    const [before, wasForReading] = [this.sqlite as DatabaseSyncInstance | undefined, this.isForReading];
    this.isForReading = false;
    try {
      this.use(this.explained(() => new DatabaseSync(location, { timeout: this.busyMs, readOnly })));
      this.sqlite.function('search_words', { deterministic: true }, indexedWords);
      this.exec('PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON');
      this.exec('PRAGMA synchronous = FULL; PRAGMA fullfsync = ON');
      if (this.version() < this.migrations.length) this.migrate(this.migrations);
    } catch (error) {
      if (this.sqlite !== before) this.sqlite.close();
      this.use(before!);
      this.isForReading = wasForReading;
      throw error;
    }
    before?.close();
    this.isForReading = readOnly;
  }

  /** A log needs an index file, which there may be no room or right to make. These two ways do without. */
  private connectForReading(refusal: unknown): void {
    const way = fileBytes(`${this.path}-wal`) > 0 ? 'readonly_shm' : 'immutable';
    try {
      this.connect(`${pathToFileURL(this.path).href}?${way}=1`, true);
    } catch (error) {
      throw error instanceof UnusableDatabaseError ? error : refusal;
    }
  }

  private use(sqlite: DatabaseSyncInstance): void {
    this.sqlite = sqlite;
    this.statements.clear();
  }

  private version(): number {
    const version = this.get<{ user_version: number }>('PRAGMA user_version')?.user_version ?? 0;
    if (version > this.migrations.length) throw new UnusableDatabaseError('newer', this.path);
    return version;
  }

  private migrate(migrations: readonly string[]): void {
    if (this.isReadOnly)
      throw new Error(
        `The database ${this.path} is from an older Earmark. Open Earmark once, to upgrade it.`,
      );
    const lock = this.path === IN_MEMORY ? undefined : this.waitForMigrationLock();
    try {
      const version = this.version();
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
    const file = openSync(target, 'r+');
    fsyncSync(file);
    closeSync(file);
    syncFolder(dirname(target));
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
