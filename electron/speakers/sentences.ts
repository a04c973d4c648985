import { endsSentence } from '../asr/seam';
import type { Segment, Word } from '../contract/meeting';

/** A pause this long may hide a change of speaker, also with no full stop. */
const PAUSE_SECONDS = 0.6;
/** A clip is about this long. Less than `least` says too little of a voice. */
const CLIP_SECONDS = { least: 0.6, usual: 2.2 };

export interface Span {
  start: number;
  end: number;
}

/** The stretches of a line that are each taken to have one speaker. */
export function sentencesOf({ words }: Pick<Segment, 'words'>): Word[][] {
  const sentences: Word[][] = [];
  words.forEach((word, index) => {
    const last = words[index - 1];
    if (!last || endsSentence(last.text) || word.start - last.end > PAUSE_SECONDS) sentences.push([]);
    sentences.at(-1)!.push(word);
  });
  return sentences;
}

export function spanOf(words: Span[]): Span {
  return { start: words[0]!.start, end: words.at(-1)!.end };
}

/** The parts of a sentence that the model hears, each by itself. */
export function clipsOf({ start, end }: Span): Span[] {
  if (end - start < CLIP_SECONDS.least) return [];
  const count = Math.max(1, Math.round((end - start) / CLIP_SECONDS.usual));
  const step = (end - start) / count;
  return Array.from({ length: count }, (_, index) => ({
    start: start + index * step,
    end: start + (index + 1) * step,
  }));
}

/** Cuts a line before the words at these positions. The first part keeps its id. */
export function splitLine(line: Segment, cuts: number[]): Segment[] {
  let cursor = 0;
  const offsets = line.words.map(({ text }) => {
    const at = Math.max(cursor, line.text.indexOf(text, cursor));
    cursor = at + text.length;
    return at;
  });
  return [0, ...cuts].map((from, index) => {
    const to = cuts[index] ?? line.words.length;
    const words = line.words.slice(from, to);
    const text = line.text.slice(from && offsets[from], offsets[to]).trim();
    return { ...line, ...spanOf(words), id: from === 0 ? line.id : `${line.id}.${from}`, text, words };
  });
}

/** The id of the line from which a part was cut. */
export function wholeLineId(id: string): string {
  return id.split('.')[0]!;
}
