import { diffArrays } from 'diff';
import { distance } from 'fastest-levenshtein';
import { textOf, type HeardWord } from './recogniser';
import { bare } from './seam';

/** Below this, words have no more in common with a term than any words would. */
const LEAST_LIKENESS = 0.5;

/** A rough spelling by sound, so that "Siobhan" is near "Shivon", and "Kubernetes" near "Cooper Netties". */
function sound(text: string): string {
  return bare(text.normalize('NFD').replace(/\p{M}/gu, ''))
    .replace(/[pbm]h|[vw]/g, 'f')
    .replace(/c(?=[eiy])|[zx]/g, 's')
    .replace(/[cqg]/g, 'k')
    .replace(/h/g, '')
    .replace(/b/g, 'p')
    .replace(/d/g, 't')
    .replace(/[aeiouy]+/g, 'a')
    .replace(/(.)\1+/g, '$1');
}

function likeness(a: string, b: string): number {
  return 1 - distance(a, b) / Math.max(a.length, b.length, 1);
}

/** The terms that may have been spoken, by their likeness to the words heard. The likeliest come first. */
export function plausibleTerms(vocabulary: string[], words: HeardWord[]): string[] {
  const runs = words.flatMap((_, index) =>
    [1, 2, 3, 4].map((count) => sound(textOf(words.slice(index, index + count)))),
  );
  return vocabulary
    .map((term) => {
      const key = sound(term);
      return { term, likeness: Math.max(0, ...runs.map((run) => likeness(run, key))) };
    })
    .filter((entry) => entry.likeness >= LEAST_LIKENESS)
    .sort((a, b) => b.likeness - a.likeness)
    .map(({ term }) => term);
}

/**
 * Takes from a biased reading only the places where a term replaces words that sound like it. So a
 * vocabulary can change spelling, but can neither add words nor take them away.
 */
export function takeTerms(plain: HeardWord[], biased: HeardWord[], terms: string[]): HeardWord[] {
  const termWords = terms.flatMap((term) => term.split(/\s+/)).filter((word) => bare(word) !== '');
  const hasTerm = (word: HeardWord): boolean =>
    termWords.some(
      (term) =>
        bare(word.text).replace(/s$/, '') === bare(term).replace(/s$/, '') ||
        (/\P{ASCII}/u.test(term) && bare(term).includes(bare(word.text))),
    );
  const result: HeardWord[] = [];
  let [removed, added]: HeardWord[][] = [[], []] as [HeardWord[], HeardWord[]];
  const settle = (): void => {
    const alike = likeness(sound(textOf(removed!)), sound(textOf(added!))) >= LEAST_LIKENESS;
    const [from, to] = [removed![0]?.startSample ?? 0, removed!.at(-1)?.endSample ?? 0];
    const within = (sample: number): number => Math.min(to, Math.max(from, sample));
    const placed = added!.map((word) => ({
      ...word,
      startSample: within(word.startSample),
      endSample: within(word.endSample),
    }));
    result.push(...(alike && added!.some(hasTerm) ? placed : removed!));
    [removed, added] = [[], []];
  };
  // Words that differ only in case or punctuation count as the same, unless one is a term.
  const key = (word: HeardWord): string =>
    hasTerm(word) ? word.text.replace(/^\W+|\W+$/g, '') : bare(word.text);
  let [inPlain, inBiased] = [0, 0];
  for (const { count, added: isNew, removed: isGone } of diffArrays(plain.map(key), biased.map(key))) {
    if (isNew) added = biased.slice(inBiased, inBiased + count);
    else if (isGone) removed = plain.slice(inPlain, inPlain + count);
    else {
      settle();
      result.push(...plain.slice(inPlain, inPlain + count));
    }
    if (!isNew) inPlain += count;
    if (!isGone) inBiased += count;
  }
  settle();
  return result;
}
