import { tokensOf } from '../facts/evidence';
import { isFunctionWord } from '../facts/words';
import { cosine } from '../search/vectors';
import { fitOf } from './fit';
import { stemsOf } from './lexicon';
import type { Passage, Reading, Sentence } from './passages';
import type { Query, Term } from './question';
import { descriptionOf, standIns, withCompounds } from './stand-ins';

/** Embeddings of the question, and of each of its terms that the meeting lacks. */
export interface Meanings {
  question?: Float32Array;
  terms: Map<string, Float32Array>;
}

export interface Ranked {
  passage: Passage;
  /** How surely it is about what was asked. */
  strength: number;
  fit: number;
  score: number;
}

const WEIGHT: Record<Term['role'], number> = {
  thing: 1,
  particular: 1,
  verb: 0.7,
  category: 0.45,
  framing: 0.15,
};
const UNSAID_CATEGORY_WEIGHT = 0.3;
const PERSON_WEIGHT = 0.6;
/** What a word counts for when it was said so many sentences before a passage, or after it. */
const BEFORE = [0.5, 0.4, 0.3, 0.2];
const BEFORE_A_PRONOUN = [0.8, 0.7, 0.55, 0.4, 0.3];
const BEFORE_A_CORRECTION = [1, 0.9, 0.7, 0.4, 0.3];
const IN_THE_SAME_TURN = { before: 0.55, after: 0.5 };
const UNDER_A_HEADING = 0.8;
/** People ask with other verbs than were said, so one that is missing is only partly held against a fact. */
const MISSING_VERB = 0.3;
const RIVAL = -0.3;
const AFTER = [0.4, 0.25];
const SHORTLIST = 40;
/** A passage closer than this to the question gains, and one with no embedding yet counts as this close. */
const USUAL_CLOSENESS = 0.45;

const REFERS_BACK = /\b(?:it|its|that|they|them|their|those|these|she|he|her|his|ones?)\b/i;
const CORRECTS =
  /\b(?:actually|instead|now|moved?|changed?|make (?:it|that)|sorry|correction|I meant?|after all|no longer)\b/i;
const SUPPOSES =
  /^(?:\w+, )?(?:if|imagine|maybe|perhaps|what if|I wish)\b|\b(?:could|might|someday|last (?:year|time)|used to|was going to)\b/i;

/** "So it's 112 now" takes its whole topic from what it corrects, also where no fact caught it. */
function amends({ text }: Sentence): boolean {
  return (
    CORRECTS.test(text) &&
    /\b(?:it's|it is|that's|make (?:it|that)|I meant?) (?:\w+ ){0,2}(?:[$£€]?\d|\w+day\b)/i.test(text)
  );
}

function leans({ fact, sentences: [first] }: Passage): boolean {
  return first!.topicCount <= 1 || REFERS_BACK.test(fact?.text ?? first!.text);
}

/** A meeting's likeliest passages, the best first. `earlier` is the one that answered the question before. */
export function rank(query: Query, reading: Reading, meanings: Meanings, earlier?: Passage): Ranked[] {
  const { sentences, people } = reading;
  const said = new Set(sentences.flatMap(({ stems }) => stems));
  const terms = withCompounds(query.terms, said);
  const wordings = reading.passages.flatMap(({ fact, sentences: [first] }) =>
    fact ? { at: first!.at, stems: stemsOf(fact.text) } : [],
  );
  const columns = terms.map((term) => {
    const credits = standIns(term, reading, said);
    const creditIn = (stems: string[]): number =>
      stems.reduce((most, stem) => Math.max(most, credits.get(stem) ?? 0), 0);
    const bySentence = sentences.map(({ stems }) => creditIn(stems));
    // A word that the whole meeting is about tells little.
    const uses = bySentence.filter((credit) => credit === 1).length;
    // A fact's wording has its pronouns filled in, though not always rightly.
    for (const { at, stems } of wordings) bySentence[at] = Math.max(bySentence[at]!, 0.9 * creditIn(stems));
    const role = query.past && term.role === 'verb' ? 'thing' : term.role;
    const weight = role === 'category' && !said.has(term.stem) ? UNSAID_CATEGORY_WEIGHT : WEIGHT[role];
    return { term, bySentence, weight: weight / (1 + Math.log10(Math.max(1, uses / 4))) };
  });
  const closeness = (vector: Float32Array | undefined, some: Sentence[]): number =>
    Math.max(0, ...some.map((sentence) => (vector && sentence.vector ? cosine(vector, sentence.vector) : 0)));

  function creditsOf(passage: Passage): number[] {
    const first = passage.sentences[0]!;
    const before = amends(first) ? BEFORE_A_CORRECTION : leans(passage) ? BEFORE_A_PRONOUN : BEFORE;
    return columns.map(({ bySentence, term }) => {
      let credit = 0;
      const add = (at: number, weight: number): void =>
        void (credit = Math.max(credit, weight * (bySentence[at] ?? 0)));
      for (const { at } of passage.sentences) add(at, 1);
      for (const { at } of passage.replaced) add(at, 1);
      if (passage.asked) add(passage.asked.at, 0.92);
      if (term.role === 'particular') return credit;
      const start = Math.min(first.at, ...passage.replaced.map(({ at }) => at));
      if (passage.heading) add(passage.heading.at, UNDER_A_HEADING);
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
    });
  }

  function personCredit({ fact, sentences: own }: Passage, person: string): number {
    if (fact?.owner) return fact.owner === person ? 1 : fact.text.includes(person) ? 0.8 : 0;
    const [name] = stemsOf(person);
    if (own.some(({ line, stems }) => line.speaker === person || stems.includes(name!))) return 1;
    return query.wanted !== 'anything' && /\b(?:you|your|s?he|his|her)\b/i.test(own[0]!.text) ? 0.7 : 0;
  }

  function strengthOf(passage: Passage, credits: number[], meaning: number): number {
    let [have, all] = query.person
      ? [PERSON_WEIGHT * personCredit(passage, query.person), PERSON_WEIGHT]
      : [0, 0];
    for (const [at, { weight }] of columns.entries())
      [have, all] = [have + weight * credits[at]!, all + weight];
    return (all > 0 ? have / all : 0) + 0.5 * (Math.min(meaning, 0.75) - USUAL_CLOSENESS);
  }

  /** Gives part of the credit for a missing term that the passage can do without, or means in other words. */
  function ease(passage: Passage, about: Sentence[], credits: number[]): number[] {
    const isAnchored = credits.some((credit, at) => credit >= 0.5 && terms[at]!.role !== 'framing');
    return credits.map((credit, at) => {
      const { stem, describes, role } = terms[at]!;
      const hasHead = describes && credits[terms.indexOf(describes)] === 1;
      const description = hasHead ? descriptionOf(passage, describes, terms) : 'unclear';
      if (description === 'rival' && credit < 0.5) return RIVAL;
      const related = Math.min(
        isAnchored ? 0.7 : query.person ? 0.4 : 0.55,
        (closeness(meanings.terms.get(stem), about) - 0.2) * 2.5,
      );
      const isSpareVerb =
        role === 'verb' && !query.past && (passage.fact !== undefined || query.wanted === 'yes-no');
      return Math.max(credit, related, description === 'none' ? 0.5 : 0, isSpareVerb ? MISSING_VERB : 0);
    });
  }

  const rough = reading.passages.map((passage) => {
    const first = passage.sentences[0]!;
    const leansOn = passage.asked ?? (amends(first) ? sentences[first.at - 1] : undefined);
    const about = [...passage.sentences, ...passage.replaced, ...(leansOn ? [leansOn] : [])];
    const isEmbedded =
      meanings.question && about.every(({ vector, topicCount }) => vector ?? topicCount === 0);
    const [credits, own] = [
      creditsOf(passage),
      isEmbedded ? closeness(meanings.question, about) : USUAL_CLOSENESS,
    ];
    const before = passage.fact && leans(passage) ? sentences.slice(Math.max(0, first.at - 2), first.at) : [];
    const meaning = Math.max(own, 0.75 * closeness(meanings.question, before));
    return { passage, about, credits, meaning, strength: strengthOf(passage, credits, meaning) };
  });
  return rough
    .sort((a, b) => b.strength - a.strength)
    .slice(0, SHORTLIST)
    .map(({ passage, about, credits, meaning }): Ranked => {
      const { fact, sentences: own } = passage;
      const first = own[0]!;
      const eased = ease(passage, about, credits);
      const echoes = first.stems.every(
        (stem, at) =>
          terms.some((term) => term.stem === stem) || isFunctionWord(tokensOf(first.text)[at]!.word),
      );
      const strength =
        strengthOf(passage, eased, meaning) -
        (query.past && fact?.kind === 'action' && fact.status === 'open' ? 0.15 : 0);
      const fit = fitOf(passage, query, people);
      const score =
        strength +
        0.4 * fit +
        0.3 * (eased.find((credit, at) => terms[at]!.role === 'category' && credit > credits[at]!) ?? 0) +
        (fact ? 0.06 : 0) +
        (amends(first) ? 0.15 : CORRECTS.test(first.text) ? 0.05 : 0) +
        (0.04 * first.at) / sentences.length +
        (earlier?.meeting.id === reading.meeting.id && earlier.sentences[0]!.at === first.at ? 0.3 : 0) -
        (!fact && SUPPOSES.test(first.text) && query.wanted !== 'speaker' ? 0.12 : 0) -
        (echoes && !passage.asked && query.wanted !== 'speaker' ? 0.2 : 0);
      return { passage, strength, fit, score };
    })
    .sort((a, b) => b.score - a.score);
}
