import { setImmediate as nextTurn } from 'node:timers/promises';
import { splitSentences } from '../facts/instant/sentences';
import { tidy } from '../facts/wording';
import { topicWords, wordCount } from '../facts/words';
import type { Database } from '../store/database';
import {
  readLine,
  readMeaning,
  readMeaningsAfter,
  readUnread,
  writeMeanings,
  type Line,
} from '../store/search';
import { cosine, SignSketches, toBytes } from './vectors';

export type Embed = (texts: string[]) => Promise<Float32Array[]>;

export interface NearLine {
  line: Line;
  sentence: string;
  closeness: number;
}

const LINES_A_WRITE = 32;
/** Live facts and questions share the worker, and wait for one call at most. */
const SENTENCES_A_CALL = 4;
const SKETCHES_A_TURN = 2000;
const RESCORED = 400;

/** The sentences of a line, as `position` in the index counts them. */
export function sentencesOf(text: string): string[] {
  // The extractor's splitter knows Latin stops only, and leaves out what it cannot shorten.
  return text.split(/(?<=[。！？])/).flatMap((part) => {
    const sentences = splitSentences(part);
    return sentences.length > 0 ? sentences : wordCount(part) > 0 ? part.trim().match(/[^]{1,600}/gu)! : [];
  });
}

/** An embedding for each stored sentence that is about something. Triggers queue the lines that lack theirs. */
export class MeaningIndex {
  private readonly sketches = new SignSketches();
  private readonly reading = new Map<string | null, Promise<void>>();
  private closed = false;

  constructor(
    private readonly database: Database,
    readonly embed: Embed,
  ) {}

  /** Embeds what one meeting lacks, or with null what any does. */
  catchUp(meeting: string | null): Promise<void> {
    const work = this.reading.get(meeting) ?? this.read(meeting).finally(() => this.reading.delete(meeting));
    this.reading.set(meeting, work);
    return work;
  }

  /** Waits for `catchUp`, but no longer than this. The reading goes on. */
  catchUpWithin(meeting: string | null, ms: number): Promise<void> {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(resolve, ms);
      void this.catchUp(meeting)
        .then(resolve, reject)
        .finally(() => clearTimeout(timer));
    });
  }

  /** The closest lines of the whole library, the closest first. */
  async nearest(query: Float32Array, least: number): Promise<NearLine[]> {
    await this.loadSketches();
    const best = new Map<number, { position: number; closeness: number }>();
    let rescored = 0;
    for (const id of this.sketches.nearest(query)) {
      // The sketch of a deleted or corrected line stays in memory, and drops out here.
      const meaning = readMeaning(this.database, id);
      if (!meaning) continue;
      const closeness = cosine(query, meaning.vector);
      if (closeness >= (best.get(meaning.segment)?.closeness ?? least))
        best.set(meaning.segment, { position: meaning.position, closeness });
      if (++rescored === RESCORED) break;
    }
    return [...best]
      .flatMap(([key, { position, closeness }]) => {
        const line = readLine(this.database, key);
        return line ? { line, sentence: sentencesOf(line.text)[position] ?? line.text, closeness } : [];
      })
      .sort((a, b) => b.closeness - a.closeness);
  }

  /** A large library takes seconds the first time, so this gives way to the recording between steps. */
  async loadSketches(): Promise<void> {
    while (!this.closed) {
      const fresh = readMeaningsAfter(this.database, this.sketches.lastId, SKETCHES_A_TURN);
      for (const { id, vector } of fresh) this.sketches.add(id, vector);
      if (fresh.length < SKETCHES_A_TURN) return;
      await nextTurn();
    }
  }

  close(): void {
    this.closed = true;
  }

  private async read(meeting: string | null): Promise<void> {
    while (!this.closed) {
      const lines = readUnread(this.database, meeting, LINES_A_WRITE);
      if (lines.length === 0) return;
      const sentences = lines.flatMap((line) =>
        sentencesOf(line.text)
          .map((sentence, position) => ({ line, position, text: tidy(sentence) }))
          .filter(({ text }) => /\d/.test(text) || topicWords(text).size > 0),
      );
      const vectors: Float32Array[] = [];
      while (vectors.length < sentences.length) {
        const some = sentences.slice(vectors.length, vectors.length + SENTENCES_A_CALL);
        vectors.push(...(await this.embed(some.map(({ text }) => text))));
      }
      if (this.closed) return;
      const embedded = sentences.map((sentence, at) => ({ ...sentence, vector: toBytes(vectors[at]!) }));
      this.database.transaction(() => {
        for (const line of lines) {
          const own = embedded.filter((sentence) => sentence.line === line);
          writeMeanings(this.database, line, own);
        }
      });
    }
  }
}
