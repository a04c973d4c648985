import { createHash } from 'node:crypto';
import type { Evidence, Fact, FactKind } from '../../contract/facts';
import { countShared, topicWords } from '../words';

/** A new fact is compared with this many earlier ones, so a turn costs the same in the fourth hour. */
const REMEMBERED = 300;
const MAX_QUOTES = 12;

export type Claim = Pick<
  Fact,
  'kind' | 'text' | 'evidence' | 'confidence' | 'owner' | 'due' | 'amount' | 'unit'
>;

/** What a text is about, apart from its dates and numbers. */
export interface Topic {
  words: Set<string>;
  vector: Float32Array;
}

export interface Entry {
  fact: Fact;
  topic: Topic;
  /** How many sentences had been read when it was last spoken of. */
  heardAt: number;
  replaced?: Entry;
  withdrawn?: boolean;
}

export interface Likeness {
  meaning: number;
  sharedWords: number;
  /** The share of the shorter text's words that the other has too. */
  overlap: number;
}

/** `withdrawn` facts turned out to be none: a joke, or a request that was refused. */
export interface FactChanges {
  facts: Fact[];
  withdrawn: string[];
}

export function likeness(a: Topic, b: Topic): Likeness {
  const sharedWords = countShared(a.words, b.words);
  return {
    meaning: a.vector.reduce((sum, value, at) => sum + value * b.vector[at]!, 0),
    sharedWords,
    overlap: sharedWords / (Math.min(a.words.size, b.words.size) || 1),
  };
}

/** The same words always give the same id, so reading a meeting again doubles nothing. */
export function factId(kind: FactKind, { segment, quote }: Evidence): string {
  return `${kind}-${createHash('sha256').update(`${segment}\n${quote}`).digest('hex').slice(0, 12)}`;
}

/** A meeting's recent facts, and which of them changed. */
export class Ledger {
  /** Counts the sentences read. */
  now = 0;
  private entries: Entry[] = [];
  private readonly changed = new Set<Entry>();

  constructor(private readonly embed: (text: string) => Promise<Float32Array>) {}

  async topicOf(text: string): Promise<Topic> {
    return { words: topicWords(text), vector: await this.embed(text) };
  }

  /** The latest first. */
  open(...kinds: FactKind[]): Entry[] {
    return this.entries.filter(({ fact }) => fact.status === 'open' && kinds.includes(fact.kind)).reverse();
  }

  add(claim: Claim, topic: Topic, replaced?: Entry): Entry {
    const id = factId(claim.kind, claim.evidence[0]!);
    const twin = this.entries.find(({ fact }) => fact.id === id);
    if (twin) return twin;
    const confidence = Math.round(claim.confidence * 100) / 100;
    const fact: Fact = { id, ...claim, confidence, status: 'open', source: 'instant' };
    const entry: Entry = { fact, topic, heardAt: this.now, replaced };
    if (replaced) {
      fact.supersedes = replaced.fact.id;
      this.update(replaced, { status: 'superseded' });
    }
    this.entries.push(entry);
    if (this.entries.length > REMEMBERED) this.entries.shift();
    this.changed.add(entry);
    return entry;
  }

  update(entry: Entry, fields: Partial<Fact>, moreEvidence: Evidence[] = []): void {
    const known = entry.fact.evidence;
    const fresh = moreEvidence.filter(
      (a) => !known.some((b) => a.segment === b.segment && a.quote === b.quote),
    );
    entry.fact = { ...entry.fact, ...fields, evidence: [...known, ...fresh].slice(0, MAX_QUOTES) };
    entry.heardAt = this.now;
    this.changed.add(entry);
  }

  withdraw(entry: Entry): void {
    entry.withdrawn = true;
    this.entries = this.entries.filter((other) => other !== entry);
    this.changed.add(entry);
    if (entry.replaced) this.update(entry.replaced, { status: 'open' });
  }

  takeChanges(): FactChanges {
    const changed = [...this.changed];
    this.changed.clear();
    const facts = changed.filter((entry) => !entry.withdrawn).map(({ fact }) => fact);
    const gone = changed.filter((entry) => entry.withdrawn).map(({ fact }) => fact.id);
    return { facts, withdrawn: gone.filter((id) => !facts.some((fact) => fact.id === id)) };
  }
}
