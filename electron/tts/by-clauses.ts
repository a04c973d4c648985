import { OverlapAdd } from './overlap-add';
import type { Synthesis } from './voice';

const OVERLAP_SECONDS = 0.02;
/** A shorter clause loses its melody when it is spoken alone. */
const MIN_CLAUSE_PHONEMES = 16;

/** Cuts phonemes after punctuation, and between words where a clause is longer than `most`. */
export function clausesOf(phonemes: string, most: number, least = MIN_CLAUSE_PHONEMES): string[] {
  const clauses = [''];
  for (const word of phonemes.match(new RegExp(`\\S{1,${most}}`, 'gu')) ?? []) {
    const open = clauses.at(-1)!;
    const isOver = open.length >= least && /[,;:.!?]$/.test(open);
    if (open && (isOver || open.length + 1 + word.length > most)) clauses.push(word);
    else clauses[clauses.length - 1] = open ? `${open} ${word}` : word;
  }
  return clauses;
}

/** For a voice that can only make whole utterances. */
export function byClauses(
  clauses: string[],
  sampleRate: number,
  make: (clause: string) => Promise<Float32Array>,
): Synthesis {
  const joiner = new OverlapAdd(Math.round(OVERLAP_SECONDS * sampleRate));
  let next = 0;
  return {
    get done() {
      return next === clauses.length;
    },
    async read() {
      const samples = await make(clauses[next]!);
      return joiner.push(samples, ++next === clauses.length);
    },
  };
}
