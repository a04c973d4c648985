import type { Evidence, Fact, Notes, OpenAction } from '../contract/facts';
import { secondsFromSamples } from '../contract/clock';
import type { Database } from './database';

const COLUMNS = [
  'kind',
  'text',
  'status',
  'supersedes',
  'owner',
  'due',
  'amount',
  'unit',
  'confidence',
  'source',
] as const;

const UPSERT = `
  INSERT INTO facts (meeting, id, edited, ${COLUMNS.join(', ')}) VALUES (?, ?, ?${', ?'.repeat(COLUMNS.length)})
  ON CONFLICT (meeting, id) DO UPDATE SET ${['edited', ...COLUMNS].map((name) => `${name} = excluded.${name}`).join(', ')}
  RETURNING key`;

const INSERT_EVIDENCE = `
  INSERT INTO evidence VALUES (?, ?, ?, ?,
    coalesce((SELECT (start_sample + end_sample) / 2 FROM segments WHERE meeting = ? AND id = ?), 0))`;

type FactRow = Record<(typeof COLUMNS)[number], unknown> & { key: number; id: string; edited: number };

/** Replaces the fact with the same id, which keeps its place in the order. */
export function writeFact(database: Database, meeting: string, fact: Fact): void {
  const values = COLUMNS.map((name) => fact[name] ?? null);
  const { key } = database.get<{ key: number }>(UPSERT, meeting, fact.id, fact.edited ? 1 : 0, ...values)!;
  database.run('DELETE FROM evidence WHERE fact = ?', key);
  for (const [position, { segment, quote }] of fact.evidence.entries()) {
    database.run(INSERT_EVIDENCE, key, position, segment, quote, meeting, segment);
  }
}

function factOf(database: Database, row: FactRow): Fact {
  const evidence = database
    .all<Evidence>('SELECT segment, quote FROM evidence WHERE fact = ? ORDER BY position', row.key)
    .map(({ segment, quote }) => ({ segment, quote }));
  const fields = Object.fromEntries(
    COLUMNS.filter((name) => row[name] !== null).map((name) => [name, row[name]]),
  );
  return { id: row.id, ...fields, evidence, ...(row.edited === 1 && { edited: true }) } as Fact;
}

export function readFacts(database: Database, meeting: string): Fact[] {
  return database
    .all<FactRow>('SELECT * FROM facts WHERE meeting = ? ORDER BY key', meeting)
    .map((row) => factOf(database, row));
}

export function readFact(database: Database, meeting: string, id: string): Fact | undefined {
  const row = database.get<FactRow>('SELECT * FROM facts WHERE meeting = ? AND id = ?', meeting, id);
  return row && factOf(database, row);
}

/** CROSS JOIN makes SQLite start from the segment's few quotes, and not from all the meeting's facts. */
export function readFactsQuoting(
  database: Database,
  meeting: string,
  segment: string,
  only?: 'reworded',
): Fact[] {
  const sql = `SELECT DISTINCT facts.* FROM evidence CROSS JOIN facts ON key = fact WHERE segment = ? AND meeting = ?
    ${only ? "AND (edited OR source <> 'instant')" : ''}`;
  return database.all<FactRow>(sql, segment, meeting).map((row) => factOf(database, row));
}

export function deleteFact(database: Database, meeting: string, id: string): void {
  database.transaction(() => {
    database.run('DELETE FROM facts WHERE meeting = ? AND id = ?', meeting, id);
    database.run('UPDATE facts SET supersedes = NULL WHERE meeting = ? AND supersedes = ?', meeting, id);
  });
}

export function readSegmentText(database: Database, meeting: string, id: string): string | undefined {
  return database.get<{ text: string }>('SELECT text FROM segments WHERE meeting = ? AND id = ?', meeting, id)
    ?.text;
}

/** When each of a fact's quotes was said, also after its segment is gone. */
export function readEvidenceSeconds(database: Database, meeting: string, id: string): number[] {
  const sql =
    'SELECT sample FROM facts JOIN evidence ON fact = key WHERE meeting = ? AND id = ? ORDER BY position';
  return database.all<{ sample: number }>(sql, meeting, id).map(({ sample }) => secondsFromSamples(sample));
}

export function readOpenActions(database: Database): OpenAction[] {
  return database
    .all<FactRow & { meeting: string; title: string; started_at: string }>(
      `SELECT facts.*, title, started_at FROM facts JOIN meetings ON meetings.id = meeting
       WHERE kind = 'action' AND status = 'open' AND deleted_at IS NULL
       ORDER BY due IS NULL, due, started_at DESC, key`,
    )
    .map((row) => ({
      meeting: { id: row.meeting, title: row.title, startedAt: row.started_at },
      fact: factOf(database, row),
    }));
}

export function writeNotes(database: Database, meeting: string, notes: Notes): void {
  database.run('INSERT OR REPLACE INTO notes VALUES (?, ?)', meeting, JSON.stringify(notes));
}

export function readNotes(database: Database, meeting: string): Notes | undefined {
  const row = database.get<{ json: string }>('SELECT json FROM notes WHERE meeting = ?', meeting);
  return row && (JSON.parse(row.json) as Notes);
}

export function deleteNotes(database: Database, meeting: string): void {
  database.run('DELETE FROM notes WHERE meeting = ?', meeting);
}
