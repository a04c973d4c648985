import { tokensOf } from '../facts/evidence';
import { isFunctionWord } from '../facts/words';
import { cosine } from '../search/vectors';
import { amends, columnsOf, CORRECTS, creditOf, leans, roughCredit } from './coverage';
import { fitOf } from './fit';
import { stemOf, stemsOf } from './lexicon';
import type { Passage, Reading, Sentence } from './passages';
import type { Query } from './question';
import type { Term } from './terms';
import { descriptionOf, withCompounds } from './stand-ins';

/** Embeddings of the question, and of each of its terms that the meeting lacks. */
export interface Meanings {
  question?: Float32Array;
  terms: Map<string, Float32Array>;
}

export interface Ranked {
  passage: Passage;
  /** How surely it is about what was asked: the share of the terms that it covers, moved by its meaning. */
  strength: number;
  fit: number;
  score: number;
}

const SHORTLIST = 60;
const PERSON_WEIGHT = 0.6;
/** A passage closer than this to the question gains, and one with no embedding yet counts as this close. */
const USUAL_CLOSENESS = 0.45;
/** People ask with other verbs than were said, so one that is missing is only partly held against a fact. */
const MISSING_VERB = 0.3;
const SPARE_DESCRIPTION = 0.5;
const RIVAL_DESCRIPTION = -0.3;
/** Added to a passage's strength, to choose among those that are about the right thing. */
const PREFER = {
  fit: 0.4,
  ofTheCategory: 0.3,
  justAnswered: 0.3,
  amendment: 0.15,
  fact: 0.06,
  change: 0.05,
  last: 0.04,
  supposition: -0.12,
  echo: -0.2,
};
const PROMISE_FOR_A_DEED = -0.15;

const SUPPOSES =
  /^(?:\w+, )?(?:if|imagine|maybe|perhaps|what if|I wish)\b|\b(?:could|might|someday|last (?:year|time)|used to|was going to)\b/i;

function closeness(vector: Float32Array | undefined, sentences: Sentence[]): number {
  let most = 0;
  for (const sentence of sentences)
    if (vector && sentence.vector) most = Math.max(most, cosine(vector, sentence.vector));
  return most;
}

function personCredit(
  { fact, sentences }: Passage,
  person: string,
  nameStem: string,
  { wanted }: Query,
): number {
  if (fact?.owner) return fact.owner === person ? 1 : fact.text.includes(person) ? 0.8 : 0;
  if (sentences.some(({ line, stems }) => line.speaker === person || stems.includes(nameStem))) return 1;
  return wanted !== 'anything' && /\b(?:you|your|s?he|his|her)\b/i.test(sentences[0]!.text) ? 0.7 : 0;
}

/** Whether a sentence says nothing but what the question did. */
function echoes({ text }: Sentence, terms: Term[]): boolean {
  return tokensOf(text).every(
    ({ word }) => isFunctionWord(word) || terms.some(({ stem }) => stem === stemOf(word)),
  );
}

/** A meeting's likeliest passages, the best first. `earlier` is the one that answered the question before. */
export function rank(query: Query, reading: Reading, meanings: Meanings, earlier?: Passage): Ranked[] {
  const { sentences, people, meeting } = reading;
  const { person, wanted, past } = query;
  const [nameStem = ''] = stemsOf(person ?? '');
  const terms = withCompounds(query.terms, reading.said);
  const columns = columnsOf(terms, query, reading);
  const total = columns.reduce((sum, { weight }) => sum + weight, person ? PERSON_WEIGHT : 0);

  function strengthOf(passage: Passage, credits: number[], meaning: number): number {
    let have = person ? PERSON_WEIGHT * personCredit(passage, person, nameStem, query) : 0;
    for (let at = 0; at < columns.length; at++) have += columns[at]!.weight * credits[at]!;
    return (total > 0 ? have / total : 0) + 0.5 * (Math.min(meaning, 0.75) - USUAL_CLOSENESS);
  }

  function meaningOf(passage: Passage, about: Sentence[]): number {
    if (!meanings.question || about.some(({ vector, topicCount }) => !vector && topicCount > 0))
      return USUAL_CLOSENESS;
    const { at } = passage.sentences[0]!;
    const before = passage.fact && leans(passage) ? sentences.slice(Math.max(0, at - 2), at) : [];
    return Math.max(closeness(meanings.question, about), 0.75 * closeness(meanings.question, before));
  }

  /** Gives part of the credit for a missing term that the passage can do without, or means in other words. */
  function ease(passage: Passage, about: Sentence[], credits: number[]): number[] {
    const isAnchored = credits.some((credit, at) => credit >= 0.5 && terms[at]!.role !== 'framing');
    const mostByMeaning = isAnchored ? 0.7 : person ? 0.4 : 0.55;
    return credits.map((credit, at) => {
      const { stem, describes, role } = terms[at]!;
      const hasHead = describes && credits[terms.indexOf(describes)] === 1;
      const description = hasHead ? descriptionOf(passage, describes, terms) : 'unclear';
      if (description === 'rival' && credit < 0.5) return RIVAL_DESCRIPTION;
      const isSpareVerb = role === 'verb' && !past && (passage.fact !== undefined || wanted === 'yes-no');
      return Math.max(
        credit,
        Math.min(mostByMeaning, (closeness(meanings.terms.get(stem), about) - 0.2) * 2.5),
        description === 'none' ? SPARE_DESCRIPTION : 0,
        isSpareVerb ? MISSING_VERB : 0,
      );
    });
  }

  function judge(passage: Passage): Ranked {
    const { fact, asked } = passage;
    const first = passage.sentences[0]!;
    const leansOn = asked ?? (amends(first) ? sentences[first.at - 1] : undefined);
    const about = [...passage.sentences, ...passage.replaced, ...(leansOn ? [leansOn] : [])];
    const credits = columns.map((column) => creditOf(passage, column, reading));
    const eased = ease(passage, about, credits);
    const isPromise = past && fact?.kind === 'action' && fact.status === 'open';
    const strength =
      strengthOf(passage, eased, meaningOf(passage, about)) + (isPromise ? PROMISE_FOR_A_DEED : 0);
    const fit = fitOf(passage, query, people);
    const signs: Record<keyof typeof PREFER, number | boolean> = {
      fit,
      ofTheCategory: eased.find((credit, at) => terms[at]!.role === 'category' && credit > credits[at]!) ?? 0,
      justAnswered: earlier?.meeting.id === meeting.id && earlier.sentences[0]!.line.id === first.line.id,
      amendment: amends(first),
      fact: fact !== undefined,
      change: !amends(first) && CORRECTS.test(first.text),
      last: first.at / sentences.length,
      supposition: !fact && wanted !== 'speaker' && SUPPOSES.test(first.text),
      echo: !asked && wanted !== 'speaker' && echoes(first, terms),
    };
    const score = Object.entries(PREFER).reduce(
      (sum, [name, weight]) => sum + weight * Number(signs[name as keyof typeof PREFER]),
      strength,
    );
    return { passage, strength, fit, score };
  }

  return reading.passages
    .map((passage) => {
      const credits = columns.map((column) => roughCredit(passage, column));
      return {
        passage,
        guess: strengthOf(passage, credits, closeness(meanings.question, passage.sentences)),
      };
    })
    .sort((a, b) => b.guess - a.guess)
    .slice(0, SHORTLIST)
    .map(({ passage }) => judge(passage))
    .sort((a, b) => b.score - a.score);
}
