import { distance } from 'fastest-levenshtein';
import { tokensOf } from '../facts/evidence';
import { isCalendarWord, isFunctionWord } from '../facts/words';
import { cosine } from '../search/vectors';
import { fitOf } from './fit';
import { FRAMING, stemOf, stemsOf, synonymsOf } from './lexicon';
import { soundAlike } from './names';
import type { Passage, Reading, Sentence } from './passages';
import type { Query, Term } from './question';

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
const PERSON_WEIGHT = 0.6;
/** What a word counts for when it was said so many sentences before a passage, or after it. */
const BEFORE = [0.5, 0.4, 0.3, 0.2];
const BEFORE_A_PRONOUN = [0.8, 0.7, 0.55, 0.4, 0.3];
const AFTER = [0.4, 0.25];
const SHORTLIST = 40;
/** A passage closer than this to the question gains, and one with no embedding yet counts as this close. */
const USUAL_CLOSENESS = 0.45;

const REFERS_BACK = /\b(?:it|its|that|they|them|their|those|these|she|he|her|his|ones?)\b/i;
const CORRECTS =
  /\b(?:actually|instead|now|moved?|changed?|make (?:it|that)|sorry|correction|I meant?|after all|no longer)\b/i;
const SUPPOSES =
  /^(?:\w+, )?(?:if|imagine|maybe|perhaps|what if|I wish)\b|\b(?:could|might|someday|last (?:year|time)|used to|was going to)\b/i;

/** For each stem of the meeting that could stand for the term, how fully it does. */
function standIns(
  { word, stem, role, capital }: Term,
  { sentences }: Reading,
  said: Set<string>,
): Map<string, number> {
  const credits = new Map([[stem, 1]]);
  if (role === 'particular') return credits;
  for (const other of synonymsOf(stem)) if (other !== stem) credits.set(other, 0.75);
  for (const other of said) {
    if (other === stem || other[0] !== stem[0]) continue;
    let shared = 0;
    while (shared < stem.length && stem[shared] === other[shared]) shared++;
    const [short, long] = stem.length < other.length ? [stem, other] : [other, stem];
    const derived =
      shared >= 4 &&
      shared >= short.length - 1 &&
      /^(?:i?[oe]r|ion|ation|ment|al|ance|ence|ur|iv|ic|ist|ian|er|i?t|sion|ssion|l|ful|ed|ing)$/.test(
        long.slice(shared),
      );
    if (derived || shared >= 6) credits.set(other, 0.9);
    else if (!said.has(stem) && short.length >= 6 && distance(stem, other) === 1) credits.set(other, 0.7);
  }
  if (said.has(stem) || role === 'framing') return credits;
  for (const { text } of sentences) {
    for (const [name] of text.matchAll(/(?<=\w,? )\p{Lu}\p{L}{2,}/gu)) {
      if ((capital || word.length > 5) && !isCalendarWord(name) && soundAlike(name, word))
        credits.set(stemOf(name), 0.9);
    }
  }
  return credits;
}

/** "Waitlist" for "wait list", and the other way round. */
function withCompounds(terms: Term[], said: Set<string>): Term[] {
  return terms.flatMap((term, at) => {
    const joined = (first?: Term, second?: Term): string | undefined =>
      first && second && said.has(stemOf(first.word + second.word)) ? first.word + second.word : undefined;
    const word = joined(term, terms[at + 1]);
    if (word) return { ...term, word, stem: stemOf(word), role: 'thing' as const, describes: undefined };
    if (joined(terms[at - 1], term)) return [];
    for (let cut = 3; !said.has(term.stem) && cut <= term.word.length - 2; cut++) {
      const parts = [term.word.slice(0, cut), term.word.slice(cut)];
      if (parts.every((part) => said.has(stemOf(part))) && term.role === 'thing')
        return parts
          .filter((part) => !isFunctionWord(part))
          .map((part) => ({ ...term, word: part, stem: stemOf(part) }));
    }
    return term;
  });
}

/** Whether the passage has the head word with another word before it: "hosting bill", asked "electricity bill". */
function describesOtherwise({ text }: Passage, head: Term, terms: Term[]): boolean {
  const words = tokensOf(text).map(({ word }) => word);
  const at = words.findIndex((word) => stemOf(word) === head.stem);
  if (at < 0) return true;
  const before = words[at - 1];
  if (words[at + 1] === 'for' || words[at + 1] === 'of') return true;
  return (
    before !== undefined &&
    !isFunctionWord(before) &&
    !/^\d/.test(before) &&
    !FRAMING.has(stemOf(before)) &&
    !terms.some(({ stem }) => stem === stemOf(before))
  );
}

export function unsaidTerms(query: Query, readings: Reading[]): Term[] {
  return query.terms.filter(
    ({ stem, role }) =>
      role !== 'framing' &&
      role !== 'particular' &&
      !readings.some(({ sentences }) => sentences.some(({ stems }) => stems.includes(stem))),
  );
}

/** A meeting's likeliest passages, the best first. `earlier` is the one that answered the question before. */
export function rank(query: Query, reading: Reading, meanings: Meanings, earlier?: Passage): Ranked[] {
  const { sentences, people } = reading;
  const said = new Set(sentences.flatMap(({ stems }) => stems));
  const terms = withCompounds(query.terms, said);
  const columns = terms.map((term) => {
    const credits = standIns(term, reading, said);
    const creditIn = (stems: string[]): number =>
      stems.reduce((most, stem) => Math.max(most, credits.get(stem) ?? 0), 0);
    const bySentence = sentences.map(({ stems }) => creditIn(stems));
    // A word that the whole meeting is about tells little.
    const uses = bySentence.filter((credit) => credit === 1).length;
    const role = query.past && term.role === 'verb' ? 'thing' : term.role;
    return { term, creditIn, bySentence, weight: WEIGHT[role] / (1 + Math.log10(Math.max(1, uses / 4))) };
  });
  const closeness = (vector: Float32Array | undefined, some: Sentence[]): number =>
    Math.max(0, ...some.map((sentence) => (vector && sentence.vector ? cosine(vector, sentence.vector) : 0)));

  function creditsOf(passage: Passage): number[] {
    const first = passage.sentences[0]!;
    const leans = first.topicCount <= 1 || REFERS_BACK.test(first.text);
    const worded = passage.fact ? stemsOf(passage.fact.text) : [];
    return columns.map(({ bySentence, creditIn, term }) => {
      let credit = creditIn(worded);
      const add = (at: number, weight: number): void =>
        void (credit = Math.max(credit, weight * (bySentence[at] ?? 0)));
      for (const { at } of passage.sentences) add(at, 1);
      for (const { at } of passage.replaced) add(at, 1);
      if (passage.asked) add(passage.asked.at, 0.92);
      if (term.role === 'particular') return credit;
      const start = Math.min(first.at, ...passage.replaced.map(({ at }) => at));
      for (const [back, weight] of (leans ? BEFORE_A_PRONOUN : BEFORE).entries()) {
        add(
          first.at - 1 - back,
          sentences[first.at - 1 - back]?.line === first.line ? Math.max(weight, 0.7) : weight,
        );
        add(start - 1 - back, weight);
      }
      for (const [on, weight] of AFTER.entries()) add(first.at + 1 + on, weight);
      return credit;
    });
  }

  function personCredit({ fact, sentences: own }: Passage, person: string): number {
    if (fact?.owner) return fact.owner === person ? 1 : fact.text.includes(person) ? 0.8 : 0;
    const [name] = stemsOf(person);
    return Number(own.some(({ line, stems }) => line.speaker === person || stems.includes(name!)));
  }

  function strengthOf(passage: Passage, credits: number[], meaning: number): number {
    let [have, all] = query.person
      ? [PERSON_WEIGHT * personCredit(passage, query.person), PERSON_WEIGHT]
      : [0, 0];
    for (const [at, { weight }] of columns.entries())
      [have, all] = [have + weight * credits[at]!, all + weight];
    return (all > 0 ? have / all : 0) + 0.5 * (Math.min(meaning, 0.75) - USUAL_CLOSENESS);
  }

  const rough = reading.passages.map((passage) => {
    const about = [...passage.sentences, ...passage.replaced, ...(passage.asked ? [passage.asked] : [])];
    const isEmbedded =
      meanings.question && about.every(({ vector, topicCount }) => vector ?? topicCount === 0);
    const [credits, meaning] = [
      creditsOf(passage),
      isEmbedded ? closeness(meanings.question, about) : USUAL_CLOSENESS,
    ];
    return { passage, about, credits, meaning, strength: strengthOf(passage, credits, meaning) };
  });
  return rough
    .sort((a, b) => b.strength - a.strength)
    .slice(0, SHORTLIST)
    .map(({ passage, about, credits, meaning }): Ranked => {
      const { fact, sentences: own } = passage;
      const first = own[0]!;
      const eased = credits.map((credit, at) => {
        const { stem, describes } = terms[at]!;
        const related = Math.min(0.7, Math.max(0, closeness(meanings.terms.get(stem), about) - 0.2) * 2.5);
        const head = describes && terms.indexOf(describes);
        const spare =
          head !== undefined && credits[head] === 1 && !describesOtherwise(passage, describes!, terms);
        return Math.max(credit, related, spare ? 0.5 : 0);
      });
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
        (fact ? 0.06 : 0) +
        (CORRECTS.test(first.text) ? 0.05 : 0) +
        (0.04 * first.at) / sentences.length +
        (earlier?.meeting.id === reading.meeting.id && earlier.sentences[0]!.at === first.at ? 0.3 : 0) -
        (!fact && SUPPOSES.test(first.text) && query.wanted !== 'speaker' ? 0.12 : 0) -
        (echoes && !passage.asked && query.wanted !== 'speaker' ? 0.2 : 0);
      return { passage, strength, fit, score };
    })
    .sort((a, b) => b.score - a.score);
}
