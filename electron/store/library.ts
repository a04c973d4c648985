import type { Database } from './database';

export function readTypedNotes(database: Database, meeting: string): string | undefined {
  return database.get<{ text: string }>('SELECT text FROM typed_notes WHERE meeting = ?', meeting)?.text;
}

export function writeTypedNotes(database: Database, meeting: string, text: string): void {
  if (text) database.run('INSERT OR REPLACE INTO typed_notes VALUES (?, ?)', meeting, text);
  else database.run('DELETE FROM typed_notes WHERE meeting = ?', meeting);
}

/** A deleted meeting is hidden, but whole, until `Store.deleteMeeting` removes it. */
export function markDeleted(database: Database, meeting: string, at: Date | null): void {
  database.run('UPDATE meetings SET deleted_at = ? WHERE id = ?', at && at.toISOString(), meeting);
}

/** As the time of a deletion: past any undo, so that whoever finds it finishes the erasure. */
export const ERASED_AT = new Date(0).toISOString();

export function markErased(database: Database, meeting: string): void {
  markDeleted(database, meeting, new Date(ERASED_AT));
}

export function readDeleted(database: Database): { id: string; deletedAt: string }[] {
  return database.all('SELECT id, deleted_at AS deletedAt FROM meetings WHERE deleted_at IS NOT NULL');
}

export interface FinishedMeeting {
  id: string;
  finishedAt: string;
  /** 1 while some speech is only in the audio. */
  hasFailedSpans: number;
}

/** The newest first. */
export function readFinished(database: Database): FinishedMeeting[] {
  return database.all(
    `SELECT id, finished_at AS finishedAt, EXISTS (SELECT 1 FROM failed_spans WHERE meeting = id) AS hasFailedSpans
     FROM meetings WHERE is_whole AND deleted_at IS NULL ORDER BY finished_at DESC`,
  );
}
