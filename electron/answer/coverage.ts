import { stemsOf } from './lexicon';
import type { Passage, Reading, Sentence } from './passages';
import type { Query } from './question';
import type { Term } from './terms';
import { standIns } from './stand-ins';

/** Where in a meeting one term of a question is said, and how much it matters. */
export interface Column {
  term: Term;
  weight: number;
  /** From 0 to 1 for each sentence. */
  bySentence: Float64Array;
}

const WEIGHT: Record<Term['role'], number> = {
  thing: 1,
  particular: 1,
  verb: 0.7,
  category: 0.45,
  framing: 0.15,
};
const UNSAID_CATEGORY_WEIGHT = 0.3;

/** What a word counts for when it was said so many sentences before a passage, or after it. */
const BEFORE = [0.5, 0.4, 0.3, 0.2];
const BEFORE_A_PRONOUN = [0.8, 0.7, 0.55, 0.4, 0.3];
const BEFORE_A_CORRECTION = [1, 0.9, 0.7, 0.4, 0.3];
const AFTER = [0.4, 0.25];
const IN_THE_SAME_TURN = { before: 0.55, after: 0.5 };
const IN_THE_QUESTION = 0.92;
const UNDER_A_HEADING = 0.8;
/** A fact's wording has its pronouns filled in, though not always rightly. */
const IN_THE_WORDING = 0.9;

const REFERS_BACK = /\b(?:it|its|that|they|them|their|those|these|she|he|her|his|ones?)\b/i;
export const CORRECTS =
  /\b(?:actually|instead|now|moved?|changed?|make (?:it|that)|sorry|correction|I meant?|after all|no longer)\b/i;
const NEW_VALUE = /\b(?:it's|it is|that's|make (?:it|that)|I meant?) (?:\w+ ){0,2}(?:[$£€]?\d|\w+day\b)/i;

/** "So it's 112 now" takes its whole topic from what it corrects, also where no fact caught it. */
export function amends({ text }: Sentence): boolean {
  return CORRECTS.test(text) && NEW_VALUE.test(text);
}

/** Whether a passage leaves its topic to the sentences before it. */
export function leans({ fact, sentences: [first] }: Passage): boolean {
  return first!.topicCount <= 1 || REFERS_BACK.test(fact?.text ?? first!.text);
}

export function columnsOf(terms: Term[], { past }: Query, reading: Reading): Column[] {
  const wordings = reading.passages
    .filter(({ fact }) => fact)
    .map(({ text, sentences }) => ({ at: sentences[0]!.at, stems: stemsOf(text) }));
  return terms.map((term) => {
    const credits = standIns(term, reading);
    const creditIn = (stems: string[]): number => {
      let most = 0;
      for (const stem of stems) most = Math.max(most, credits.get(stem) ?? 0);
      return most;
    };
    const bySentence = new Float64Array(reading.sentences.length);
    let uses = 0;
    for (const { at, stems } of reading.sentences) if ((bySentence[at] = creditIn(stems)) === 1) uses++;
    for (const { at, stems } of wordings)
      bySentence[at] = Math.max(bySentence[at]!, IN_THE_WORDING * creditIn(stems));
    const role = past && term.role === 'verb' ? 'thing' : term.role;
    const weight =
      role === 'category' && !reading.said.has(term.stem) ? UNSAID_CATEGORY_WEIGHT : WEIGHT[role];
    // A word that the whole meeting is about tells little.
    return { term, bySentence, weight: weight / (1 + Math.log10(Math.max(1, uses / 4))) };
  });
}

/** What the passage, what it replaced or its question holds of a term. */
function ownCredit({ sentences, replaced, asked }: Passage, { bySentence }: Column): number {
  let credit = asked ? IN_THE_QUESTION * bySentence[asked.at]! : 0;
  for (const { at } of sentences) credit = Math.max(credit, bySentence[at]!);
  for (const { at } of replaced) credit = Math.max(credit, bySentence[at]!);
  return credit;
}

/** A guess at `creditOf` that is quick enough for every passage of a meeting. */
export function roughCredit(passage: Passage, column: Column): number {
  const { at } = passage.sentences[0]!;
  let credit = ownCredit(passage, column);
  for (let back = 1; back <= Math.min(at, BEFORE.length); back++)
    credit = Math.max(credit, BEFORE_A_PRONOUN[back - 1]! * column.bySentence[at - back]!);
  return credit;
}

/** How fully a passage is about a term, by its own words and those around it. */
export function creditOf(passage: Passage, column: Column, { sentences }: Reading): number {
  const first = passage.sentences[0]!;
  let credit = ownCredit(passage, column);
  if (column.term.role === 'particular') return credit;
  const add = (at: number, weight: number): void => {
    credit = Math.max(credit, weight * (column.bySentence[at] ?? 0));
  };
  if (passage.heading) add(passage.heading.at, UNDER_A_HEADING);
  const start = Math.min(first.at, ...passage.replaced.map(({ at }) => at));
  const before = amends(first) ? BEFORE_A_CORRECTION : leans(passage) ? BEFORE_A_PRONOUN : BEFORE;
  for (const [back, weight] of before.entries()) {
    const at = first.at - 1 - back;
    add(at, sentences[at]?.turn === first.turn ? Math.max(weight, IN_THE_SAME_TURN.before) : weight);
    add(start - 1 - back, weight);
  }
  for (const [on, weight] of AFTER.entries()) {
    const at = first.at + 1 + on;
    add(at, sentences[at]?.turn === first.turn ? IN_THE_SAME_TURN.after : weight);
  }
  return credit;
}
