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
  words: string;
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

/** One JSON value for a line's words is quicker to read than a row for each. */
const SELECT = `SELECT *, (
    SELECT json_group_array(json_array(text, start_sample, end_sample) ORDER BY position) FROM words WHERE segment = key
  ) AS words FROM segments WHERE meeting = ?`;

function segmentOf(row: SegmentRow): Segment {
  const words = (JSON.parse(row.words) as [string, number, number][]).map(([text, start, end]): Word => ({
    text,
    start: secondsFromSamples(start),
    end: secondsFromSamples(end),
  }));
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
  const row = database.get<SegmentRow>(`${SELECT} AND id = ?`, meeting, id);
  return row && segmentOf(row);
}

export function readSegments(database: Database, meeting: string): Segment[] {
  return database.all<SegmentRow>(`${SELECT} ORDER BY start_sample, key`, meeting).map(segmentOf);
}
