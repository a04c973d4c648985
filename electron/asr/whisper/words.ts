import { FRAME_SAMPLES } from '../../../models/whisper/config';
import type { Pieces } from '../../../models/whisper/pieces';
import { samplesFromMs, type SampleSpan } from '../../contract/clock';
import { frameLevels, pauseLevel } from '../loudness';
import type { HeardWord } from '../recogniser';
import { stepStartFrames } from './alignment';
import type { Reading } from './greedy';

const WITHOUT_SPACES =
  /^[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/u;
const SPOKEN = /[\p{L}\p{N}]/u;
/** Silero notices a voice up to this long after it starts. */
const ONSET_SAMPLES = samplesFromMs(100);

interface TokenRun {
  text: string;
  first: number;
  /** After the last token that is spoken. The punctuation after it attends to the pause. */
  spokenEnd: number;
}

function groupTokens(tokens: number[], { bytes }: Pieces): TokenRun[] {
  const decoder = new TextDecoder();
  const runs: TokenRun[] = [];
  let first = 0;
  tokens.forEach((token, index) => {
    const text = decoder
      .decode(Buffer.from(bytes[token]!, 'latin1'), { stream: true })
      .replaceAll('\uFFFD', '');
    if (!text) return;
    const last = runs.at(-1);
    const startsWord = /^\s/.test(text) || (WITHOUT_SPACES.test(text) && !/^\p{M}/u.test(text));
    if (!last || (startsWord && SPOKEN.test(last.text))) runs.push({ text, first, spokenEnd: index + 1 });
    else last.text += text;
    if (SPOKEN.test(text)) runs.at(-1)!.spokenEnd = index + 1;
    first = index + 1;
  });
  // French puts a space before its last question mark.
  if (runs.length > 1 && !SPOKEN.test(runs.at(-1)!.text)) runs.at(-2)!.text += runs.pop()!.text;
  return runs.filter((run) => SPOKEN.test(run.text));
}

/** A reading's words, timed by cross-attention and trimmed of the pauses around them. */
export function wordsOf(
  reading: Reading,
  pieces: Pieces,
  samples: Float32Array,
  voiced?: SampleSpan,
): HeardWord[] {
  const levels = frameLevels(samples, FRAME_SAMPLES);
  const pause = pauseLevel(levels);
  const starts = stepStartFrames(
    reading.steps.map((step) => step.alignment),
    levels.length,
  );
  const earliest = Math.floor(Math.max(0, (voiced?.startSample ?? 0) - ONSET_SAMPLES) / FRAME_SAMPLES);
  return groupTokens(reading.tokens, pieces).map(({ text, first, spokenEnd }) => {
    let [start, end] = [starts[first]!, starts[spokenEnd]!];
    if (end > earliest + 2) start = Math.max(start, earliest);
    const sounding = levels.subarray(start, end).findIndex((level) => level > pause);
    if (sounding >= 0) {
      start += sounding;
      while (levels[end - 1]! <= pause) end--;
    }
    return {
      text,
      startSample: start * FRAME_SAMPLES,
      endSample: Math.min(end * FRAME_SAMPLES, samples.length),
    };
  });
}
