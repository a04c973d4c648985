import { readFileSync } from 'node:fs';
import type { HeardWord } from '../recogniser';

/** A piece of a word that the decoder gave. */
export interface Token {
  id: number;
  /** In encoder frames. A model that predicts no durations gives 0. */
  frame: number;
  duration: number;
}

const BLANK = '<blk>';
const CLOSING = /^[.,!?;:…。、]+$/;
const WITHOUT_SPACES = /^[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]/u;

/** The text of each token, by id. The blank is last. A piece that starts a word starts with a space. */
export function readPieces(path: string): string[] {
  const lines = readFileSync(path, 'utf8')
    .replace(/^\uFEFF/, '')
    .split(/\r?\n/)
    .filter(Boolean);
  const pieces = lines.map((line, id) =>
    line.endsWith(` ${id}`) ? line.slice(0, line.lastIndexOf(' ')) : undefined,
  );
  if (pieces.includes(undefined) || pieces.at(-1) !== BLANK) {
    throw new Error(`${path} is not a list of "piece id" lines that ends with ${BLANK}.`);
  }
  // Control tokens, such as <unk> and <|nospeech|>, are not text.
  return pieces.map((piece) => (/^<.+>$/.test(piece!) ? '' : piece!.replaceAll('▁', ' ')));
}

/** A word lasts to the end of its last letter's token, and never past the next word or the audio. */
export function wordsOf(
  tokens: readonly Token[],
  pieces: string[],
  frameSamples: number,
  sampleCount: number,
): HeardWord[] {
  const words: HeardWord[] = [];
  // A space may be a token of its own, and counts only if no punctuation follows it.
  let spaced = false;
  for (const { id, frame, duration } of tokens) {
    const text = pieces[id]!.trim();
    spaced ||= pieces[id]!.startsWith(' ');
    if (!text) continue;
    const startSample = Math.min(sampleCount, frame * frameSamples);
    const endSample = Math.min(sampleCount, (frame + Math.max(1, duration)) * frameSamples);
    const last = words.at(-1);
    if (CLOSING.test(text)) {
      if (last) last.text += text;
    } else if (last && !spaced && !WITHOUT_SPACES.test(text)) {
      last.text += text;
      last.endSample = Math.max(last.endSample, endSample);
    } else {
      if (last) last.endSample = Math.min(last.endSample, startSample);
      words.push({ text: spaced ? ` ${text}` : text, startSample, endSample });
    }
    spaced = false;
  }
  return words;
}
