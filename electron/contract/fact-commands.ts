import * as z from 'zod';
import { FACT_KINDS, type Fact, type LanguageModelState, type Notes, type OpenAction } from './facts';

const id = z.string().min(1).max(200);
const text = z.string().trim().min(1).max(2000);
const none = z.object({});

/** A change to a fact is stored, returned, and sent to every window as a `fact` event. */
export const factCommandSchemas = {
  /** Tick is `status: 'done'`, dismiss is `'dismissed'`, and `'open'` undoes both. Null clears a slot. */
  editFact: z.object({
    meeting: id,
    id,
    changes: z.object({
      status: z.enum(['open', 'done', 'dismissed']).optional(),
      kind: z.enum(FACT_KINDS).optional(),
      text: text.optional(),
      owner: z.string().trim().min(1).max(200).nullable().optional(),
      due: z.iso.date().nullable().optional(),
      amount: z.number().nullable().optional(),
      unit: z.string().trim().min(1).max(50).nullable().optional(),
    }),
  }),
  /** A fact from selected text, one quote for each segment. Its wording and slots are filled from the quotes. */
  addFact: z.object({
    meeting: id,
    kind: z.enum(FACT_KINDS),
    evidence: z
      .array(z.object({ segment: id, quote: text }))
      .min(1)
      .max(20),
  }),
  /** Across all meetings, the earliest deadline first. */
  listOpenActions: none,
  /** The language model's notes where it has written them, else notes assembled from the facts as they are now. */
  getNotes: z.object({ id }),
  getLanguageModelState: none,
  /** Downloads and loads the chosen language model, or tries the server. Rejects with the reason. */
  prepareLanguageModel: none,
  /** Has the language model read a stored meeting. Resolves when its facts and notes are stored. */
  reviewMeeting: z.object({ id }),
  cancelReview: none,
};

export interface FactCommandResults {
  editFact: Fact;
  addFact: Fact;
  listOpenActions: OpenAction[];
  getNotes: Notes;
  getLanguageModelState: LanguageModelState;
  prepareLanguageModel: void;
  reviewMeeting: void;
  cancelReview: void;
}
