import { distance } from 'fastest-levenshtein';
import { tokensOf } from '../facts/evidence';
import { isCalendarWord, isFunctionWord } from '../facts/words';
import { isFraming, stemOf, synonymsOf } from './lexicon';
import { soundAlike } from './names';
import type { Passage, Reading } from './passages';
import type { Query } from './question';
import type { Term } from './terms';

/** For each stem of the meeting that could stand for the term, how fully it does. */
export function standIns({ word, stem, role, capital }: Term, { said, names }: Reading): Map<string, number> {
  const credits = new Map([[stem, 1]]);
  if (role === 'particular') return credits;
  for (const other of synonymsOf(stem, role === 'verb' || role === 'framing'))
    if (other !== stem) credits.set(other, 0.75);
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
  for (const name of capital || word.length > 5 ? names : []) {
    if (!isCalendarWord(name) && soundAlike(name, word)) credits.set(stemOf(name), 0.9);
  }
  return credits;
}

/** "Waitlist" for "wait list", and the other way round. */
export function withCompounds(terms: Term[], said: Set<string>): Term[] {
  const joined = (first?: Term, second?: Term): string | undefined => {
    if (!first || !second) return undefined;
    const word = first.word + second.word;
    if (said.has(stemOf(word))) return word;
    // A recogniser writes a name that it does not know as two words that it does.
    const isMisheard = word.length >= 8 && !said.has(first.stem) && !said.has(second.stem);
    return isMisheard
      ? [...said].find(
          (other) =>
            other.length >= 6 && other[0] === word[0] && soundAlike(other, stemOf(word.replace(/ss$/, 's'))),
        )
      : undefined;
  };
  return terms.flatMap((term, at) => {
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

/** How a passage describes a head word. Asked for the "electricity bill", a "hosting bill" is a rival, and "the bill" is not. */
export function descriptionOf({ text }: Passage, head: Term, terms: Term[]): 'none' | 'rival' | 'unclear' {
  const words = tokensOf(text).map(({ word }) => word);
  const at = words.findIndex((word) => stemOf(word) === head.stem);
  if (at < 0) return 'unclear';
  const before = words[at - 1] ?? 'the';
  const isPlain =
    isFunctionWord(before) ||
    /^\d/.test(before) ||
    isFraming(before) ||
    terms.some(({ stem }) => stem === stemOf(before));
  if (!isPlain) return /^(?:the|our|a|an)$/.test(words[at - 2] ?? 'the') ? 'rival' : 'unclear';
  return words[at + 1] === 'for' || words[at + 1] === 'of' ? 'unclear' : 'none';
}

export function unsaidTerms(query: Query, readings: Reading[]): Term[] {
  return query.terms.filter(
    ({ stem, role }) =>
      role !== 'framing' && role !== 'particular' && !readings.some(({ said }) => said.has(stem)),
  );
}
