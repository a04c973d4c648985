import { samplesFromMs, type SampleSpan } from '../contract/clock';
import type { HeardWord } from './recogniser';
import { endsSentence, wordsAfter } from './seam';

/** How much of each chunk the next one hears again. */
export const OVERLAP_SAMPLES = samplesFromMs(4000);
/** Words this near a chunk's edge may be cut off, so they are taken from the chunk that has them whole. */
const EDGE_SAMPLES = samplesFromMs(1000);

/** Joins the readings of overlapping chunks, given in order, so that each word is taken once. */
export class ChunkJoiner {
  private taken: HeardWord[] = [];

  /** The words of a reading that are not taken yet. */
  peek(reading: HeardWord[]): HeardWord[] {
    return wordsAfter(this.taken, reading);
  }

  /** Takes the new words up to a seam inside the overlap, at the end of a sentence if there is one. */
  take(reading: HeardWord[], span: SampleSpan, isLast: boolean): HeardWord[] {
    let words = this.peek(reading);
    if (!isLast) {
      words = words.filter((word) => word.endSample <= span.endSample - EDGE_SAMPLES);
      const sentenceEnd = words.findLastIndex(
        (word) =>
          endsSentence(word.text) && word.endSample >= span.endSample - OVERLAP_SAMPLES + EDGE_SAMPLES,
      );
      if (sentenceEnd >= 0) words = words.slice(0, sentenceEnd + 1);
    }
    const floor = this.taken.at(-1)?.endSample ?? 0;
    if (words.length > 0) this.taken = words;
    return words.map((word) => ({
      ...word,
      startSample: Math.max(word.startSample, floor),
      endSample: Math.max(word.endSample, floor),
    }));
  }
}
