import { samplesFromMs } from '../contract/clock';
import type { HeardWord } from './recogniser';

/** Two readings may place the same word this far apart. */
const DRIFT_SAMPLES = samplesFromMs(1000);
const COMPARED_WORDS = 4;

/** A word without its case, spaces and punctuation. */
export function bare(text: string): string {
  return text.toLowerCase().replace(/[^\p{L}\p{N}\p{M}]/gu, '');
}

export function endsSentence(text: string): boolean {
  return (
    /[.?!。？！؟।]["'”’)]*$/.test(text) &&
    !/^\s*(?:Mrs?|Ms|Dr|Prof|St|vs|\p{Lu}|(?:\p{L}\.)+\p{L})\.$/u.test(text)
  );
}

/**
 * The words of a new reading that come after those already taken from an earlier one. Both cover the
 * seam and share a clock, but may differ in spelling and timing, so the seam is found by text and by time.
 */
export function wordsAfter(taken: HeardWord[], reading: HeardWord[]): HeardWord[] {
  const last = taken.at(-1);
  if (!last) return reading;
  let best = { cut: 0, score: -Infinity };
  for (let cut = 0; cut <= reading.length; cut++) {
    const gap = { from: reading[cut - 1]?.endSample ?? -Infinity, to: reading[cut]?.startSample ?? Infinity };
    const drift = Math.max(0, gap.from - last.endSample, last.endSample - gap.to) / DRIFT_SAMPLES;
    let matches = 0;
    for (let back = 1; drift <= 1 && back <= Math.min(COMPARED_WORDS, cut, taken.length); back++) {
      // The last word counts most: a match further back shifts when a word between was split or joined.
      if (bare(reading[cut - back]!.text) === bare(taken.at(-back)!.text)) matches += back === 1 ? 2 : 0.3;
    }
    if (matches - 2 * drift > best.score) best = { cut, score: matches - 2 * drift };
  }
  return reading.slice(best.cut);
}
