import { samplesFromMs, spanLength, type SampleSpan } from '../contract/clock';
import type { HeardWord } from './recogniser';
import { wordsAfter } from './seam';

/** After a longer pause, what comes is a new thought. */
const MAX_PAUSE_SAMPLES = samplesFromMs(1500);
const MAX_LEAD_SAMPLES = samplesFromMs(5000);
/** A longer utterance is its own context. */
const MAX_UTTERANCE_SAMPLES = samplesFromMs(8000);

/**
 * People pause in mid-sentence, and a model that hears only the piece after the pause gets more of it wrong.
 * So it hears the last few seconds again, and the words that are already final are taken off its reading.
 */
export class LeadIn {
  private heard: { span: SampleSpan; voiced: SampleSpan; words: HeardWord[] }[] = [];

  add(span: SampleSpan, voiced: SampleSpan, words: HeardWord[]): void {
    // Audio that gave no words would only be a second chance to make some up.
    this.heard = words.length > 0 ? [...this.heard, { span, voiced, words }].slice(-6) : [];
  }

  /** Where to start hearing an utterance, and how to find its own words in that reading. */
  of(span: SampleSpan): { startSample: number; ownWords: (reading: HeardWord[]) => HeardWord[] } | undefined {
    if (spanLength(span) > MAX_UTTERANCE_SAMPLES) return undefined;
    const earliest = span.startSample - MAX_LEAD_SAMPLES;
    let startSample = span.startSample;
    let taken: HeardWord[] = [];
    for (const before of this.heard.toReversed()) {
      if (startSample - before.voiced.endSample > MAX_PAUSE_SAMPLES) break;
      const words = before.words.filter((word) => word.startSample >= earliest);
      if (words.length === 0) break;
      taken = [...words, ...taken];
      startSample = words.length === before.words.length ? before.span.startSample : words[0]!.startSample;
      if (words.length < before.words.length) break;
    }
    if (taken.length === 0) return undefined;
    const within = (sample: number): number => Math.max(sample, span.startSample);
    return {
      startSample,
      ownWords: (reading) =>
        wordsAfter(taken, reading).map((word) => ({
          ...word,
          startSample: within(word.startSample),
          endSample: within(word.endSample),
        })),
    };
  }
}
