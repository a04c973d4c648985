import type { Database } from '../store/database';
import { readFacts } from '../store/facts';
import { readChangeStamp, readLines, readMeetingMeanings, type MeetingName } from '../store/search';
import { readingOf, wordingsOf, type Reading, type Wording } from './passages';

const MEETINGS_KEPT = 12;

interface Known {
  lines: Map<number, { text: string; wordings: Wording[] }>;
  lastMeaning: number;
  whole?: { stamp: string; reading: Reading };
}

/** Reads a meeting as it is stored now. Only lines that are new or changed are analysed again. */
export class Readings {
  private readonly known = new Map<string, Known>();

  constructor(private readonly database: Database) {}

  of(meeting: MeetingName): Reading {
    const { id } = meeting;
    const before = this.known.get(id);
    const stamp = readChangeStamp(this.database);
    if (before?.whole?.stamp === stamp) return before.whole.reading;
    const known: Known = { lines: new Map(), lastMeaning: before?.lastMeaning ?? 0 };
    const { lines, facts, meanings } = this.database.snapshot(() => ({
      lines: readLines(this.database, id),
      facts: readFacts(this.database, id),
      meanings: readMeetingMeanings(this.database, id, known.lastMeaning),
    }));
    for (const { key, text } of lines) {
      const kept = before?.lines.get(key);
      known.lines.set(key, kept?.text === text ? kept : { text, wordings: wordingsOf(text) });
    }
    for (const meaning of meanings) {
      const wording = known.lines.get(meaning.segment)?.wordings[meaning.position];
      if (wording) wording.vector = meaning.vector;
      known.lastMeaning = Math.max(known.lastMeaning, meaning.id);
    }
    this.known.delete(id);
    this.known.set(id, known);
    if (this.known.size > MEETINGS_KEPT) this.known.delete(this.known.keys().next().value!);
    const worded = lines.map((line) => ({ line, wordings: known.lines.get(line.key)!.wordings }));
    known.whole = { stamp, reading: readingOf(meeting, worded, facts) };
    return known.whole.reading;
  }
}
