import type { Evidence, Fact } from '../contract/facts';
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

type FactRow = Record<(typeof COLUMNS)[number], unknown> & { key: number; id: string; edited: number };

/** Replaces the fact with the same id, which keeps its place in the order. */
export function writeFact(database: Database, meeting: string, fact: Fact): void {
  const values = COLUMNS.map((name) => fact[name] ?? null);
  const { key } = database.get<{ key: number }>(UPSERT, meeting, fact.id, fact.edited ? 1 : 0, ...values)!;
  database.run('DELETE FROM evidence WHERE fact = ?', key);
  for (const [position, { segment, quote }] of fact.evidence.entries()) {
    database.run('INSERT INTO evidence VALUES (?, ?, ?, ?)', key, position, segment, quote);
  }
}

export function readFacts(database: Database, meeting: string): Fact[] {
  return database.all<FactRow>('SELECT * FROM facts WHERE meeting = ? ORDER BY key', meeting).map((row) => {
    const evidence = database
      .all<Evidence>('SELECT segment, quote FROM evidence WHERE fact = ? ORDER BY position', row.key)
      .map(({ segment, quote }) => ({ segment, quote }));
    const fields = Object.fromEntries(
      COLUMNS.filter((name) => row[name] !== null).map((name) => [name, row[name]]),
    );
    return { id: row.id, ...fields, evidence, ...(row.edited === 1 && { edited: true }) } as Fact;
  });
}
