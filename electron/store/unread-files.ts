import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Database } from './database';

/** A recording whose import has begun, and that is not yet all in its meeting's journal. */
export interface UnreadFile {
  meeting: string;
  path: string;
  name: string;
  stamp: string;
}

/** Empty for what cannot be read a second time, such as a pipe. */
function stampOf(path: string): string {
  try {
    const stats = statSync(path);
    return stats.isFile() ? `${stats.size} ${stats.mtimeMs}` : '';
  } catch {
    return '';
  }
}

export function isUnchanged({ path, stamp }: UnreadFile): boolean {
  return stamp !== '' && stampOf(path) === stamp;
}

export function markUnread(database: Database, meeting: string, path: string, name: string): void {
  database.run('INSERT INTO unread_files VALUES (?, ?, ?, ?)', meeting, resolve(path), name, stampOf(path));
}

export function markRead(database: Database, meeting: string): void {
  database.run('DELETE FROM unread_files WHERE meeting = ?', meeting);
}

export function readUnreadFiles(database: Database): UnreadFile[] {
  return database.all('SELECT * FROM unread_files');
}
