import { isDeepStrictEqual } from 'node:util';
import type { EngineEvent } from '../contract/events';
import type { Fact } from '../contract/facts';
import { deleteFact, readFact, readFacts, readFactsQuoting, readSegmentText } from '../store/facts';
import type { Store } from '../store/store';
import { checkEvidence, sharesEvidence, type TextOf } from './evidence';
import type { FactChanges } from './instant/ledger';

export function isUsers(fact: Fact): boolean {
  return fact.edited === true || fact.source === 'user';
}

/** One meeting's stored facts. Every fact, from whatever source, is checked, stored and then announced here. */
export class FactBook {
  readonly textOf: TextOf = (segment) => readSegmentText(this.store.database, this.meeting, segment);

  constructor(
    private readonly store: Store,
    readonly meeting: string,
    private readonly emit: (event: EngineEvent) => void,
  ) {}

  whenWritable(): Promise<void> {
    return this.store.database.whenWritable();
  }

  all(): Fact[] {
    return readFacts(this.store.database, this.meeting);
  }

  get(id: string): Fact | undefined {
    return readFact(this.store.database, this.meeting, id);
  }

  quoting(segment: string, only?: 'reworded'): Fact[] {
    return readFactsQuoting(this.store.database, this.meeting, segment, only);
  }

  hasFacts(): boolean {
    return this.all().length > 0;
  }

  /** Returns the fact as stored, or undefined when its evidence is not in the transcript. */
  put(claimed: Fact): Fact | undefined {
    const fact = checkEvidence(claimed, this.textOf);
    if (!fact || isDeepStrictEqual(fact, this.get(fact.id))) return fact;
    this.store.saveFact(this.meeting, fact);
    this.emit({ type: 'fact', meeting: this.meeting, fact });
    return fact;
  }

  /** Listeners see a removed fact as dismissed. */
  remove(fact: Fact): void {
    deleteFact(this.store.database, this.meeting, fact.id);
    this.emit({ type: 'fact', meeting: this.meeting, fact: { ...fact, status: 'dismissed' } });
  }

  /**
   * The stored fact that stands for the same words. An id starts with the kind that its fact first had.
   * `reworded` facts are the user's and the language model's.
   */
  twinOf(claim: Pick<Fact, 'kind' | 'evidence'>, only?: 'reworded'): Fact | undefined {
    return claim.evidence
      .flatMap(({ segment }) => this.quoting(segment, only))
      .filter((fact) => fact.kind === claim.kind || fact.id.startsWith(claim.kind))
      .find((fact) => sharesEvidence(fact.evidence, claim.evidence));
  }

  applyInstant({ facts, withdrawn }: FactChanges): void {
    for (const id of withdrawn) {
      const stored = this.get(id);
      if (stored && !isUsers(stored)) this.remove(stored);
    }
    for (const fact of facts) this.putInstant(fact);
  }

  /** Makes the instant facts exactly these. */
  replaceInstant(facts: Fact[]): void {
    const ids = new Set(facts.map(({ id }) => id));
    const gone = this.all().filter(({ id, source }) => source === 'instant' && !ids.has(id));
    this.applyInstant({ facts, withdrawn: gone.map(({ id }) => id) });
  }

  warn(message: string): void {
    this.emit({ type: 'warning', meeting: this.meeting, message });
  }

  private putInstant({ supersedes, ...fact }: Fact): void {
    const first = { ...fact, evidence: fact.evidence.slice(0, 1) };
    const stored = this.get(fact.id) ?? this.twinOf(first, 'reworded');
    if (stored && isUsers(stored)) return;
    const link = supersedes && this.get(supersedes) ? { supersedes } : {};
    // The language model's wording stays, while the meeting goes on changing the fact's standing.
    const wording =
      stored?.source === 'llm' ? { id: stored.id, text: stored.text, source: stored.source } : {};
    this.put({ ...fact, ...link, ...wording });
  }
}
