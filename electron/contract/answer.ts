import * as z from 'zod';
import type { Evidence } from './facts';
import { TEXT_LIMITS } from './limits';

export const questionSchema = z.object({
  text: z.string().trim().min(1).max(TEXT_LIMITS.question),
  /** Null asks the whole library. */
  meeting: z.string().min(1).max(200).nullable(),
  /** Questions with the same name here may refer to each other: "And when is it due?" */
  conversation: z.string().min(1).max(200).optional(),
});

export type Question = z.infer<typeof questionSchema>;

/** A quote, with what it takes to show it and to jump to it. */
export interface AnswerEvidence extends Evidence {
  meeting: string;
  title: string;
  startedAt: string;
  /** Where the segment starts, in seconds. */
  time: number;
  speaker: string | null;
}

export interface Answer {
  answer: string;
  /** False when the meeting does not say. Evidence then shows where the question was left open, if it was. */
  found: boolean;
  evidence: AnswerEvidence[];
  source: 'instant' | 'llm';
  /** Why the answer is a lesser one than was set up, such as a language model that failed. */
  warning?: string;
}

/**
 * The `text` pieces can be spoken as they come. `done` is always last, and its answer replaces them on screen:
 * it is the pieces joined, unless a language model broke off, and they went on with a correction.
 */
export type AnswerEvent = { type: 'text'; text: string } | { type: 'done'; answer: Answer };
