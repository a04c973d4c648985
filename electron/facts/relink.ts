import type { Evidence } from '../contract/facts';
import type { Segment } from '../contract/meeting';
import { isUsers, type FactBook } from './book';
import { findQuote, tokensOf } from './evidence';
import { splitSentences } from './instant/sentences';
import { countShared } from './words';

/** The same words are not looked for further than this from where they were. */
const NEAR_SECONDS = 30;

const wordsOf = (text: string): Set<string> => new Set(tokensOf(text).map(({ word }) => word));

/**
 * Where a new transcript has what `quote` was, `seconds` into the meeting. `likeness` is 1 for the same words,
 * and 0 when only the time is the same.
 */
export function findAgain(
  quote: string,
  seconds: number,
  segments: Segment[],
): { evidence: Evidence; likeness: number } | undefined {
  const distance = ({ start, end }: Segment): number => Math.max(0, start - seconds, seconds - end);
  const nearest = segments.toSorted((a, b) => distance(a) - distance(b));
  const wanted = wordsOf(quote);
  return nearest
    .filter((segment, at) => at === 0 || distance(segment) <= NEAR_SECONDS)
    .flatMap(({ id, text }) => {
      const exact = findQuote(text, quote);
      if (exact) return [{ evidence: { segment: id, quote: exact }, likeness: 1 }];
      return splitSentences(text).map((sentence) => {
        const words = wordsOf(sentence);
        const shared = (2 * countShared(wanted, words)) / (wanted.size + words.size);
        return { evidence: { segment: id, quote: sentence }, likeness: shared < 0.3 ? 0 : shared };
      });
    })
    .sort((a, b) => b.likeness - a.likeness)[0];
}

/**
 * Keeps the evidence of the facts that quote a changed line true, at once. A language model's fact goes when its
 * words do, since nothing would rewrite it. So does any fact that is left with no quote.
 */
export function followLine(book: FactBook, line: Segment): void {
  const isStale = ({ segment, quote }: Evidence): boolean =>
    segment === line.id && !line.text.includes(quote);
  for (const fact of book.quoting(line.id).filter(({ evidence }) => evidence.some(isStale))) {
    const least = fact.source === 'llm' && !isUsers(fact) ? 1 : 0;
    const evidence = fact.evidence.flatMap((item) => {
      const found = isStale(item)
        ? findAgain(item.quote, line.start, [line])
        : { evidence: item, likeness: 1 };
      return found && found.likeness >= least ? found.evidence : [];
    });
    if (!book.put({ ...fact, evidence })) book.remove(fact);
  }
}
