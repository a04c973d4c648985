import type { Channel, Segment } from '../contract/meeting';
import type { NamedSpan } from '../speakers/names';
import type { Database } from './database';
import { timesOf, type SpanRow } from './segments';

export type SpokenLine = Pick<Segment, 'id' | 'channel' | 'speaker' | 'start' | 'end'>;

/** The lines without their words, which are slow to read. In time order. */
export function readSpokenLines(database: Database, meeting: string): SpokenLine[] {
  return database
    .all<SpanRow & Pick<Segment, 'id' | 'channel' | 'speaker'>>(
      'SELECT id, channel, speaker, start_sample, end_sample FROM segments WHERE meeting = ? ORDER BY start_sample, key',
      meeting,
    )
    .map((row) => ({ id: row.id, channel: row.channel, speaker: row.speaker, ...timesOf(row) }));
}

export function writeSpeaker(
  database: Database,
  meeting: string,
  line: string,
  speaker: string | null,
): void {
  database.run('UPDATE segments SET speaker = ? WHERE meeting = ? AND id = ?', speaker, meeting, line);
}

export function readNamedSpans(database: Database, meeting: string): NamedSpan[] {
  return database
    .all<SpanRow & { channel: Channel; name: string; naming: number }>(
      'SELECT * FROM speaker_names WHERE meeting = ?',
      meeting,
    )
    .map((row) => ({ channel: row.channel, ...timesOf(row), name: row.name, naming: row.naming }));
}

/** Records that whoever spoke the lines that are now labelled `speaker` is called `name`. */
export function writeNaming(database: Database, meeting: string, speaker: string, name: string): void {
  const { naming } = database.get<{ naming: number }>(
    'SELECT coalesce(max(naming), 0) + 1 AS naming FROM speaker_names WHERE meeting = ?',
    meeting,
  )!;
  // Lines that were named before stay in their own naming, which is how two merged voices both keep the name.
  database.run('UPDATE speaker_names SET name = ? WHERE meeting = ? AND name = ?', name, meeting, speaker);
  database.run(
    `INSERT INTO speaker_names
     SELECT meeting, channel, start_sample, end_sample, ?, ? FROM segments WHERE meeting = ? AND speaker = ?
     ON CONFLICT DO UPDATE SET naming = iif(name = excluded.name, naming, excluded.naming), name = excluded.name`,
    name,
    naming,
    meeting,
    speaker,
  );
}
