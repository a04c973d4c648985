/** A token here is a word or a punctuation mark, which is close to a language model's. */
const FIRST_CHUNK_TOKENS = { least: 10, most: 24 };
const LATER_CHUNK_TOKENS = { least: 1, most: 60 };
/** Text with no spaces is cut into words of this length. */
const WORD = /\S{1,60}/gu;

const CLOSERS = String.raw`["'”’)\]*_]*`;
const SENTENCE_END = new RegExp(`[.!?…]${CLOSERS}$`, 'u');
const CLAUSE_END = new RegExp(`[,;:—–]${CLOSERS}$`, 'u');
const ONLY_CLOSERS = new RegExp(`^${CLOSERS}$`, 'u');
/** A full stop after these never ends a sentence: titles, "e.g.", and initials. */
const ABBREVIATION = /^\W*(?:Mrs?|Ms|Dr|Prof|St|vs|approx|e\.g|i\.e|[A-HJ-Z])\.$/;
const BEFORE_A_NUMBER =
  /^\W*(?:No|Fig|pp?|Jan|Feb|Mar|Apr|Ju[nl]|Aug|Sept?|Oct|Nov|Dec|Mon|Tue|Wed|Thu|Fri|Sat|Sun)\.$/;
/** "$2.5 million", "March 13, 2026" and "3 pm" are read as one, so no cut falls inside them. */
const BINDS = /\d,?$|^(?:Jan|Feb|Mar|Apr|May|Ju[nl]|Aug|Sep|Oct|Nov|Dec)[a-z]*\.?$|^[$€£]$/;

function tokensIn(word: string): number {
  return Math.max(1, word.match(/[\p{L}\p{N}]+(?:['’.,:][\p{L}\p{N}]+)*|[,;:.!?]/gu)?.length ?? 0);
}

function boundary(word: string, gap: string, next: string): 'sentence' | 'clause' | 'word' | 'none' {
  if (gap.includes('\n')) return 'sentence';
  if (ONLY_CLOSERS.test(next) || ABBREVIATION.test(word)) return 'none';
  if (BEFORE_A_NUMBER.test(word) && /^\d/.test(next)) return 'none';
  if (SENTENCE_END.test(word)) return /^\p{Ll}/u.test(next) ? 'word' : 'sentence';
  if (CLAUSE_END.test(word) && !/^\d{4}\b/.test(next)) return 'clause';
  return BINDS.test(word) || /^\d/.test(next) ? 'none' : 'word';
}

/** Cuts text that arrives in any pieces into chunks for speech. Each cut looks one word ahead. */
export class SpeechChunker {
  private text = '';
  private limits = FIRST_CHUNK_TOKENS;

  push(piece: string): string[] {
    this.text += piece;
    return this.cutAll(false);
  }

  finish(): string[] {
    const chunks = [...this.cutAll(true), this.text.trim()].filter(Boolean);
    this.text = '';
    return chunks;
  }

  private cutAll(isWhole: boolean): string[] {
    const chunks: string[] = [];
    for (let end = this.nextCut(isWhole); end; end = this.nextCut(isWhole)) {
      chunks.push(this.text.slice(0, end).trim());
      this.text = this.text.slice(end);
      this.limits = LATER_CHUNK_TOKENS;
    }
    return chunks;
  }

  private nextCut(isWhole: boolean): number | undefined {
    const { text, limits } = this;
    const cuts: Partial<Record<ReturnType<typeof boundary>, number>> = {};
    let last: { word: string; end: number } | undefined;
    let tokens = 0;
    for (const { 0: word, index } of text.matchAll(WORD)) {
      const end = index + word.length;
      // The word may still grow.
      if (end === text.length && !isWhole) return undefined;
      if (last && tokens >= limits.least) {
        const kind = boundary(last.word, text.slice(last.end, index), word);
        if (kind === 'sentence' || (kind === 'clause' && limits === FIRST_CHUNK_TOKENS)) return last.end;
        cuts[kind] = last.end;
      }
      tokens += tokensIn(word);
      if (last && tokens > limits.most) return cuts.clause ?? cuts.word ?? last.end;
      last = { word, end };
    }
    return undefined;
  }
}

/** For text that is all there. `ChunkQueue` takes text that is still being written. */
export function speechChunks(text: string): string[] {
  const chunker = new SpeechChunker();
  return [...chunker.push(text), ...chunker.finish()];
}
