import { FACT_KINDS, type Fact, type FactKind } from '../../electron/contract/facts';

export const KIND_NAMES: Record<FactKind, { one: string; many: string }> = {
  decision: { one: 'Decision', many: 'Decisions' },
  action: { one: 'Action', many: 'Actions' },
  question: { one: 'Question', many: 'Questions' },
  date: { one: 'Date', many: 'Dates' },
  figure: { one: 'Figure', many: 'Figures' },
  statement: { one: 'Statement', many: 'Statements' },
};

export interface FactEntry {
  fact: Fact;
  /** What this fact replaced, the most recent first. */
  earlier: Fact[];
}

/**
 * The facts by kind, each with those that it superseded. Dismissed facts are left out, so one that was
 * superseded only by a dismissed fact stands alone.
 */
export function groupFacts(facts: Fact[]): { kind: FactKind; entries: FactEntry[] }[] {
  const unplaced = new Map(
    facts.filter(({ status }) => status !== 'dismissed').map((fact) => [fact.id, fact]),
  );
  const replaced = new Set([...unplaced.values()].map(({ supersedes }) => supersedes));
  const newest = [...unplaced.values()].filter(
    ({ id, status }) => status !== 'superseded' || !replaced.has(id),
  );

  const entries = newest.map((fact): FactEntry => {
    const earlier: Fact[] = [];
    let before = unplaced.get(fact.supersedes ?? '');
    while (before?.status === 'superseded') {
      earlier.push(before);
      unplaced.delete(before.id);
      before = unplaced.get(before.supersedes ?? '');
    }
    return { fact, earlier };
  });
  return FACT_KINDS.map((kind) => ({
    kind,
    entries: entries.filter(({ fact }) => fact.kind === kind),
  })).filter((group) => group.entries.length > 0);
}
