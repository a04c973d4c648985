import { bare } from '../asr/seam';
import type { Segment, Word } from '../contract/meeting';
import { spanOf, splitLine } from './sentences';

/** Two people may well say "bye" or "thank you" at once. */
const MIN_RUN_WORDS = 3;
/** How much later than the far side's word its echo may be timed. */
const LAG_SECONDS = { least: -0.5, most: 2 };

function runFrom(near: Word[], far: Word[], at: number, farAt: number): number {
  let length = 0;
  while (near[at + length] && far[farAt + length]) {
    const [heard, said] = [near[at + length]!, far[farAt + length]!];
    const lag = heard.start - said.start;
    if (lag < LAG_SECONDS.least || lag > LAG_SECONDS.most || bare(heard.text) !== bare(said.text)) break;
    length++;
  }
  // Someone who reads a number back starts after it has ended.
  return length >= MIN_RUN_WORDS && near[at]!.start < far[farAt + length - 1]!.start ? length : 0;
}

/**
 * A microphone line without the words that the far side was saying at the same moment, for echo that the
 * canceller missed. It has no text when nothing else is left, and is the same object when nothing was echo.
 */
export function withoutEcho(line: Segment, farLines: Segment[]): Segment {
  const far = farLines
    .filter(({ start, end }) => start < line.end - LAG_SECONDS.least && end > line.start - LAG_SECONDS.most)
    .flatMap(({ words }) => words);
  const isEcho = line.words.map(() => false);
  for (let at = 0; at < line.words.length; at++)
    isEcho.fill(true, at, at + Math.max(0, ...far.map((_, farAt) => runFrom(line.words, far, at, farAt))));
  if (line.edited || !isEcho.includes(true)) return line;

  const starts = isEcho.flatMap((echo, at) => (echo === isEcho[at - 1] ? [] : at));
  const own = splitLine(line, starts.slice(1)).filter((_, index) => !isEcho[starts[index]!]);
  const words = own.flatMap((part) => part.words);
  // An echo is faint, so a word or two of it are heard as other words.
  if (words.length <= line.words.length / 4 && words.length < MIN_RUN_WORDS)
    return { ...line, text: '', words: [] };
  return { ...line, ...spanOf(words), text: own.map(({ text }) => text).join(' '), words };
}
