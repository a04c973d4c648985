import { samplesFromSeconds, secondsFromSamples } from '../contract/clock';
import type { Channel, Segment, Word } from '../contract/meeting';
import type { Database } from './database';

export interface SpanRow {
  start_sample: number;
  end_sample: number;
}

interface SegmentRow extends SpanRow {
  key: number;
  id: string;
  channel: Channel;
  speaker: string | null;
  text: string;
  model: string | null;
  language: string | null;
  edited: number;
}

export function timesOf(row: SpanRow): { start: number; end: number } {
  return { start: secondsFromSamples(row.start_sample), end: secondsFromSamples(row.end_sample) };
}

export function samplesOf(times: { start: number; end: number }): [number, number] {
  return [samplesFromSeconds(times.start), samplesFromSeconds(times.end)];
}

/** Replaces the segment with the same id. A segment with no text only removes that one. */
export function writeSegment(database: Database, meeting: string, segment: Segment): void {
  const { id, channel, speaker, text, model, language = null, edited } = segment;
  database.run('DELETE FROM segments WHERE meeting = ? AND id = ?', meeting, id);
  if (!text) return;
  const { key } = database.get<{ key: number }>(
    `INSERT INTO segments (meeting, id, channel, speaker, start_sample, end_sample, text, model, language, edited)
     VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?) RETURNING key`,
    meeting,
    id,
    channel,
    speaker,
    ...samplesOf(segment),
    text,
    model,
    language,
    edited ? 1 : 0,
  )!;
  for (const [position, word] of segment.words.entries()) {
    database.run('INSERT INTO words VALUES (?, ?, ?, ?, ?)', key, position, word.text, ...samplesOf(word));
  }
}

function segmentOf(database: Database, row: SegmentRow): Segment {
  const words = database
    .all<SpanRow & { text: string }>(
      'SELECT text, start_sample, end_sample FROM words WHERE segment = ? ORDER BY position',
      row.key,
    )
    .map((word): Word => ({ text: word.text, ...timesOf(word) }));
  return {
    id: row.id,
    channel: row.channel,
    speaker: row.speaker,
    ...timesOf(row),
    text: row.text,
    words,
    model: row.model,
    ...(row.language && { language: row.language }),
    ...(row.edited === 1 && { edited: true }),
  };
}

export function readSegment(database: Database, meeting: string, id: string): Segment | undefined {
  const row = database.get<SegmentRow>('SELECT * FROM segments WHERE meeting = ? AND id = ?', meeting, id);
  return row && segmentOf(database, row);
}

export function readSegments(database: Database, meeting: string): Segment[] {
  return database
    .all<SegmentRow>('SELECT * FROM segments WHERE meeting = ? ORDER BY start_sample, key', meeting)
    .map((row) => segmentOf(database, row));
}
