import { samplesFromMs, secondsFromSamples } from '../contract/clock';
import type { Channel, Segment } from '../contract/meeting';
import { textOf, type HeardWord } from './recogniser';
import { endsSentence } from './seam';

/** A line of a transcript or a subtitle should be read at a glance. */
const MAX_LINE_SAMPLES = samplesFromMs(12_000);
const LONG_PAUSE_SAMPLES = samplesFromMs(1500);

/** Ids follow from the position, so transcribing the same audio again after a crash doubles nothing. */
function segmentId(channel: Channel, startSample: number): string {
  return `${channel[0]}${startSample}`;
}

/** A segment with no words withdraws the one with its id. */
export function segmentOf(
  channel: Channel,
  startSample: number,
  words: HeardWord[],
  source: { model: string | null; language?: string },
): Segment {
  return {
    id: segmentId(channel, startSample),
    channel,
    speaker: null,
    start: secondsFromSamples(words[0]?.startSample ?? startSample),
    end: secondsFromSamples(words.at(-1)?.endSample ?? startSample),
    text: textOf(words),
    words: words.map((word) => ({
      text: word.text.trim(),
      start: secondsFromSamples(word.startSample),
      end: secondsFromSamples(word.endSample),
    })),
    model: source.model,
    ...(source.language && { language: source.language }),
  };
}

function splitLong(words: HeardWord[]): HeardWord[][] {
  if (words.length < 8 || words.at(-1)!.endSample - words[0]!.startSample <= MAX_LINE_SAMPLES) return [words];
  const merit = (cut: number): number =>
    (/[,;:，、]$/.test(words[cut - 1]!.text) ? 1 : 0) - Math.abs(cut / words.length - 0.5) * 3;
  const cut = words
    .map((_, index) => index)
    .slice(3, -2)
    .reduce((a, b) => (merit(b) > merit(a) ? b : a));
  return [...splitLong(words.slice(0, cut)), ...splitLong(words.slice(cut))];
}

/** Splits a long reading into lines: at sentence ends and long pauses, then at commas. */
export function linesOf(words: HeardWord[]): HeardWord[][] {
  const lines: HeardWord[][] = [];
  words.forEach((word, index) => {
    const previous = words[index - 1];
    const breaks =
      previous && (endsSentence(previous.text) || word.startSample - previous.endSample > LONG_PAUSE_SAMPLES);
    // A line's id comes from its start, so no two lines may share one.
    if (!previous || (breaks && word.startSample > lines.at(-1)![0]!.startSample)) lines.push([]);
    lines.at(-1)!.push(word);
  });
  return lines.flatMap(splitLong);
}
