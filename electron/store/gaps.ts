import type { Gap } from '../contract/meeting';
import type { Database } from './database';
import { samplesOf, timesOf, type SpanRow } from './segments';

export function writeGap(database: Database, meeting: string, gap: Gap): void {
  database.run('INSERT OR REPLACE INTO gaps VALUES (?, ?, ?, ?)', meeting, ...samplesOf(gap), gap.reason);
}

export function readGaps(database: Database, meeting: string): Gap[] {
  return database
    .all<SpanRow & { reason: string }>('SELECT * FROM gaps WHERE meeting = ? ORDER BY start_sample', meeting)
    .map((row) => ({ ...timesOf(row), reason: row.reason }));
}
