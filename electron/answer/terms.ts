import { tokensOf } from '../facts/evidence';
import { isCalendarWord, isFunctionWord } from '../facts/words';
import { isFraming, isKnownVerb, isPastForm, stemOf } from './lexicon';
import { personCalled } from './names';

export interface Term {
  word: string;
  stem: string;
  /** `category` is the "database" of "Which database…?", which the answer "Postgres" need not repeat. */
  role: 'thing' | 'verb' | 'category' | 'framing' | 'particular';
  capital: boolean;
  /** The term that this one describes, as "hosting" does "bill". */
  describes?: Term;
}

const DETERMINER =
  /^(?:the|a|an|our|my|your|their|his|her|this|these|those|any|which|many|much|new|old|next|last|\w+(?<!who|what|when|where|that|it)'s)$/;
const BEFORE_VERB = /^(?:who|who'll|will|to|we|i|they|you|he|she|we'll|should|must|can)$/;
const NOUNS_TOO =
  /^(?:call|plan|deal|problem|idea|motion|care|back|end|make|leave|round|morning|afternoon|evening|week)$/;
const DAY_WORDS = /^(?:today|tomorrow|tonight|yesterday)$/;
const DO_SUPPORT = /\b(?:do|does|did|will|would|should|can|could|must)(?:n't)?\b/;

/** The words that say what a question is about, each with its part in it, and the person that it names. */
export function termsOf(text: string, people: string[]): { terms: Term[]; person?: string } {
  const tokens = tokensOf(text);
  const terms: (Term | undefined)[] = [];
  let person: string | undefined;
  for (const [at, { word: whole, start }] of tokens.entries()) {
    const word = whole.replace(/'s$/, '');
    const before = tokens[at - 1]?.word ?? '';
    const capital = at > 0 && /\p{Lu}/u.test(text.charAt(start));
    const named =
      DETERMINER.test(before) || (isFunctionWord(word) && !capital)
        ? undefined
        : personCalled(word, people, capital && !isCalendarWord(word));
    if (named && (person ?? named) === named) {
      person = named;
      continue;
    }
    const stem = stemOf(word);
    const isNoun = DETERMINER.test(before);
    const isMonth = word === 'may' && (capital || /^(?:in|of|on|by)$/.test(before));
    let role: Term['role'] = 'thing';
    if (/^\d/.test(word) || DAY_WORDS.test(word) || isMonth || (word !== 'may' && isCalendarWord(word)))
      role = 'particular';
    else if (isFunctionWord(word) && !(isNoun && NOUNS_TOO.test(word)) && !/^(?:call|leave|end)/.test(word)) {
      if (!isFraming(word)) continue;
      role = 'framing';
    } else if ((before === 'how' && at <= 2) || /^(?:whats|whos|whens|wheres)$/.test(word)) continue;
    else if (!isNoun && !capital && (BEFORE_VERB.test(before) || /\w{2}ing$/.test(word) || isPastForm(word)))
      role = 'verb';
    terms[at] = { word, stem, role, capital };
  }
  const opening = /^(?:\w+ )?(?:which|what(?: (?:kind|sort|type) of)?|how many|how much) /i.exec(text);
  for (let at = opening ? tokensOf(opening[0]).length : Infinity; terms[at]?.role === 'thing'; at++) {
    if (terms[at + 1]?.role !== 'thing') terms[at]!.role = 'category';
  }
  // In "When does the lease end?", only its place tells the verb.
  const auxiliary = tokens.findIndex(({ word }) => DO_SUPPORT.test(word));
  if (
    auxiliary >= 0 &&
    !tokens
      .slice(auxiliary + 1)
      .some(
        ({ word }, at) =>
          /^(?:be|have|get|go|take|make|need)$/.test(word) || terms[auxiliary + 1 + at]?.role === 'verb',
      )
  ) {
    let at = terms.findIndex((term, index) => index > auxiliary && term);
    const first = at;
    while (terms[at + 1] && (at === first || !isKnownVerb(terms[at]!.word))) at++;
    if (terms[at]?.role === 'thing' && !/[^s]s$/.test(terms[at]!.word) && (at > first || person))
      terms[at]!.role = 'verb';
  }
  for (const [at, term] of terms.entries()) {
    if (!term) continue;
    // Who calls or pays is another matter than who does the thing.
    const isTopic =
      !terms[at + 1] && /\b(?:about|regarding)(?: the| our)? $/i.test(text.slice(0, tokens[at]!.start));
    const isDeed = term.role === 'verb' && /^(?:call|pay)$/.test(term.stem) && /\bwho\b/i.test(text);
    if (isFraming(term.word) && !isDeed && !isTopic) term.role = 'framing';
    const head = terms[at + 1];
    if (term.role === 'thing' && head?.role === 'thing' && !isFraming(head.word)) term.describes = head;
  }
  const all = terms.filter((term) => term !== undefined);
  const [only, second] = all.filter(({ role }) => role !== 'framing');
  // With nothing else to go by, the category must itself be found.
  if (only?.role === 'category' && !second) only.role = 'thing';
  return { terms: all, person };
}

export function namesSomething(terms: Term[]): boolean {
  return terms.some(({ role }) => role === 'thing' || role === 'verb' || role === 'category');
}
