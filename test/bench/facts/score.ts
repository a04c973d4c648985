import type { Fact, FactKind } from '../../../electron/contract/facts';
import type { LabelledMeeting } from './meetings';

/** A meeting's labels beside what was found: for each turn, the facts that quote it. */
export interface Outcome {
  meeting: LabelledMeeting;
  factsByTurn: Fact[][];
}

const WEIGHTY: FactKind[] = ['decision', 'action', 'question'];

export class Tally {
  right = 0;
  total = 0;

  count(isRight: boolean) {
    this.right += Number(isRight);
    this.total++;
  }

  get share() {
    return this.total ? this.right / this.total : 0;
  }
}

export const f1 = (precision: Tally, recall: Tally) =>
  (2 * precision.share * recall.share) / (precision.share + recall.share || 1);

/**
 * Recall is over the facts expected, of all kinds. Precision counts each of those that was found as right, and
 * each decision, action or question on a scored turn that expects none of that kind as wrong.
 */
export function scoreEveryday(outcomes: Outcome[]) {
  const [precision, recall, owner, due, amount, superseded] = Array.from({ length: 6 }, () => new Tally());
  const slots = { owner, due, amount };
  const errors: string[] = [];
  const confidences: { confidence: number; right: boolean }[] = [];
  for (const { meeting, factsByTurn } of outcomes) {
    for (const [at, { text, expect, unscored }] of meeting.turns.entries()) {
      if (unscored) continue;
      const facts = factsByTurn[at];
      const note = (problem: string) => errors.push(`${meeting.id}: ${problem}: ${text}`);
      for (const fact of facts.filter(({ kind }) => WEIGHTY.includes(kind) && kind !== expect?.kind)) {
        precision.count(false);
        confidences.push({ confidence: fact.confidence, right: false });
        note(`unwanted ${fact.kind} (${fact.confidence})`);
      }
      if (!expect) continue;
      const found = facts.findLast(({ kind }) => kind === expect.kind);
      recall.count(found !== undefined);
      if (!found) {
        note(`missed ${expect.kind}`);
        continue;
      }
      precision.count(true);
      if (WEIGHTY.includes(found.kind)) confidences.push({ confidence: found.confidence, right: true });
      for (const slot of ['owner', 'due', 'amount'] as const) {
        if (expect[slot] === undefined) continue;
        slots[slot].count(found[slot] === expect[slot]);
        if (found[slot] !== expect[slot]) note(`${slot} is ${found[slot]}, not ${expect[slot]}`);
      }
      if (expect.superseded || found.status === 'superseded') {
        superseded.count(Boolean(expect.superseded) === (found.status === 'superseded'));
        if (Boolean(expect.superseded) !== (found.status === 'superseded')) note(`status is ${found.status}`);
      }
    }
  }
  return { precision, recall, ...slots, superseded, errors, confidences };
}

/** A turn counts as predicted when any fact of that kind quotes it. */
export function scoreAmi(outcomes: Outcome[], kind: FactKind) {
  const [precision, recall] = [new Tally(), new Tally()];
  for (const { meeting, factsByTurn } of outcomes) {
    for (const [at, { labels = [] }] of meeting.turns.entries()) {
      const predicted = factsByTurn[at].some((fact) => fact.kind === kind);
      if (predicted) precision.count(labels.includes(kind));
      if (labels.includes(kind)) recall.count(predicted);
    }
  }
  return { precision, recall };
}
