import { secondsFromSamples } from '../contract/clock';
import type { Database } from './database';

/** A segment without its words' times, which are most of its size. */
export interface Line {
  key: number;
  meeting: string;
  id: string;
  speaker: string | null;
  time: number;
  text: string;
}

/** Tokens of `searchTokens` that stand in a row. With `prefix`, the last may go on. */
export interface Phrase {
  words: string[];
  prefix: boolean;
}

export interface MeetingName {
  id: string;
  title: string;
  startedAt: string;
  timeZone: string;
}

/** One sentence's embedding, scaled to bytes. `position` counts the sentences of its line. */
export interface Meaning {
  id: number;
  segment: number;
  position: number;
  vector: Int8Array;
}

const LINE = 'key, segments.meeting, segments.id, speaker, start_sample AS time, text';
const MEANING = 'meanings.id, segment, position, vector';

function lines(database: Database, rest: string, ...values: (string | number)[]): Line[] {
  return database
    .all<Line>(`SELECT ${LINE} FROM ${rest}`, ...values)
    .map(({ key, meeting, id, speaker, time, text }) => ({
      key,
      meeting,
      id,
      speaker,
      time: secondsFromSamples(time),
      text,
    }));
}

function meanings(database: Database, rest: string, ...values: (string | number)[]): Meaning[] {
  return database
    .all<Omit<Meaning, 'vector'> & { vector: Uint8Array }>(`SELECT ${MEANING} FROM ${rest}`, ...values)
    .map(({ id, segment, position, vector }) => ({
      id,
      segment,
      position,
      vector: new Int8Array(vector.buffer, vector.byteOffset, vector.length),
    }));
}

/** The meetings that can be searched, the newest first. */
export function readMeetingNames(database: Database): MeetingName[] {
  return database.all(
    'SELECT id, title, started_at AS startedAt, time_zone AS timeZone FROM meetings WHERE deleted_at IS NULL ORDER BY started_at DESC, rowid DESC',
  );
}

/** Differs after any write to the database, by this process or another. */
export function readChangeStamp(database: Database): string {
  return database.get<{ stamp: string }>(
    "SELECT total_changes() || ' ' || data_version AS stamp FROM pragma_data_version",
  )!.stamp;
}

export function readLines(database: Database, meeting: string): Line[] {
  return lines(database, 'segments WHERE meeting = ? ORDER BY start_sample, key', meeting);
}

export function readLine(database: Database, key: number): Line | undefined {
  return lines(database, 'segments WHERE key = ?', key)[0];
}

/**
 * The lines with all the phrases, the last stored first: ranking every match of a common word takes too long.
 * Tokens hold only letters and digits, so nothing that a user types is read as FTS5 syntax.
 */
export function matchLines(database: Database, phrases: Phrase[], limit: number): Line[] {
  const query = phrases.map(({ words, prefix }) => `"${words.join(' ')}"${prefix ? '*' : ''}`).join(' ');
  return lines(
    database,
    'segments WHERE key IN (SELECT rowid FROM line_words WHERE line_words MATCH ? ORDER BY rowid DESC LIMIT ?)',
    query,
    limit,
  );
}

/** The lines that wait for their embeddings, the newest first. */
export function readUnread(database: Database, meeting: string | null, limit: number): Line[] {
  const from = 'unread_lines CROSS JOIN segments ON key = segment';
  const order = 'ORDER BY segment DESC LIMIT ?';
  return meeting === null
    ? lines(database, `${from} ${order}`, limit)
    : lines(database, `${from} WHERE unread_lines.meeting = ? ${order}`, meeting, limit);
}

export function countUnread(database: Database): number {
  return database.get<{ count: number }>('SELECT count(*) AS count FROM unread_lines')!.count;
}

/** Does nothing when the line has changed, or another process has dealt with it, since it was read. */
export function writeMeanings(
  database: Database,
  { key, text }: Line,
  sentences: Pick<Meaning, 'position' | 'vector'>[],
): void {
  const taken = database.get(
    'DELETE FROM unread_lines WHERE segment = ? AND (SELECT text FROM segments WHERE key = segment) = ? RETURNING 1',
    key,
    text,
  );
  if (!taken) return;
  for (const { position, vector } of sentences) {
    const bytes = new Uint8Array(vector.buffer, vector.byteOffset, vector.length);
    database.run('INSERT INTO meanings (segment, position, vector) VALUES (?, ?, ?)', key, position, bytes);
  }
}

/** Ids only grow, so a reader keeps up by asking for what follows the last that it saw. */
export function readMeaningsAfter(database: Database, id: number, limit: number): Meaning[] {
  return meanings(database, 'meanings WHERE id > ? ORDER BY id LIMIT ?', id, limit);
}

export function readMeetingMeanings(database: Database, meeting: string, after: number): Meaning[] {
  const from = 'segments CROSS JOIN meanings ON segment = key';
  return meanings(database, `${from} WHERE meeting = ? AND meanings.id > ?`, meeting, after);
}

export function readMeaning(database: Database, id: number): Meaning | undefined {
  return meanings(database, 'meanings WHERE id = ?', id)[0];
}
