import * as z from 'zod';
import { TEXT_LIMITS } from './limits';

export const searchCommandSchemas = {
  /** Lines and titles that hold every word, the newest meeting first. Words in double quotes must stand in a row. */
  searchWords: z.object({
    query: z.string().max(TEXT_LIMITS.search),
    limit: z.int().min(1).max(1000).optional(),
  }),
  /** Lines that say something like the query, the closest first. Rejects when the sentence model cannot be had. */
  searchMeaning: z.object({ query: z.string().max(TEXT_LIMITS.search) }),
  /** Starts reading, in the background, the lines that search by meaning does not know yet. */
  prepareSearch: z.object({}),
};

export interface SearchHit {
  meeting: string;
  title: string;
  startedAt: string;
  /** Null when it is the title that matches. */
  segment: string | null;
  /** Where the segment starts, in seconds. */
  time: number;
  speaker: string | null;
  text: string;
  /** The parts of `text` that match, each from an offset up to another. */
  marks: [number, number][];
  by: 'words' | 'meaning';
}

export interface SearchCommandResults {
  /** `more` is true when the limit cut the list short. */
  searchWords: { hits: SearchHit[]; more: boolean };
  /** `unread` lines were left out, because the sentence model has not come to them yet. */
  searchMeaning: { query: string; hits: SearchHit[]; unread: number };
  prepareSearch: void;
}

/** The hits by meaning that the search by words has not found already. */
export function withoutRepeats(near: SearchHit[], exact: SearchHit[]): SearchHit[] {
  return near.filter(
    (hit) => !exact.some(({ meeting, segment }) => meeting === hit.meeting && segment === hit.segment),
  );
}
