import * as z from 'zod';
import { questionSchema, type Answer } from './answer';
import { TEXT_LIMITS } from './limits';
import { pageAudioSchema } from './page-audio';

/** A page names a conversation of its own, and plays only that one's replies. */
const conversation = questionSchema.shape.conversation.unwrap();
const subject = z.object({
  meeting: questionSchema.shape.meeting,
  conversation,
});

export const LISTENING_MODES = ['push-to-talk', 'hands-free'] as const;
export type ListeningMode = (typeof LISTENING_MODES)[number];
export type Subject = z.infer<typeof subject>;

export const replyCommandSchemas = {
  /** Ends the reply before it. The new one arrives as `reply` and `reply-sound` events. */
  ask: questionSchema.extend({ conversation }),
  readAloud: z.object({
    text: z.string().max(TEXT_LIMITS.spoken),
    conversation,
  }),
  interrupt: z.object({}),
  /** Ends only the voice. */
  stopSpeaking: z.object({}),
  /** Loads the models that an answer needs, so that the first one is as quick as the rest. */
  prepareReplies: z.object({ meeting: subject.shape.meeting }),
  /** Opens the microphone for questions, or borrows the recording's. With `page`, the page sends the audio. */
  startListening: subject.extend({
    mode: z.enum(LISTENING_MODES),
    capture: z.enum(['device', 'page']),
  }),
  pushQuestionAudio: pageAudioSchema,
  /** The answer to each `listening-state` event. Without it the page is taken for gone, and the microphone closes. */
  keepListening: z.object({ conversation }),
  /** After push-to-talk, what was heard is asked, unless it is discarded. */
  stopListening: z.object({ discard: z.boolean() }),
  /** `outputMs` is how much later the sound leaves the speakers. */
  reportFirstSound: z.object({
    generation: z.int(),
    outputMs: z.number().min(0).max(5000),
  }),
  listReplyTimings: z.object({}),
};

export interface ReplyCommandResults {
  ask: void;
  readAloud: void;
  interrupt: void;
  stopSpeaking: void;
  prepareReplies: void;
  startListening: void;
  pushQuestionAudio: void;
  keepListening: void;
  stopListening: void;
  reportFirstSound: void;
  listReplyTimings: ReplyTiming[];
}

export interface Reply {
  /** Each reply has a higher one than the last. */
  generation: number;
  conversation: string;
  /** Null for text that is only read aloud. */
  question: string | null;
  /** As much as is written so far. */
  text: string;
  answer?: Answer;
  writing: 'running' | 'done' | 'interrupted' | 'failed';
  speech: 'none' | 'preparing' | 'playing' | 'over';
  /** Why the answer or its voice failed. */
  problem?: string;
}

/** Milliseconds in each stage, from the end of the question to the first sound. */
export interface ReplyTiming {
  generation: number;
  question: string;
  /** From the end of speech to the end of the turn. A typed question has none. */
  hearingMs?: number;
  /** To the first chunk of the answer. */
  answerMs: number;
  voiceMs: number;
  playbackMs: number;
}

export interface ListeningState {
  conversation: string;
  mode: ListeningMode;
  /** `waiting` is hands-free during a recording, where a question starts with "Hey Earmark". */
  status: 'opening' | 'listening' | 'waiting' | 'closed';
  /** The question so far. */
  text: string;
  problem?: string;
}

export type ReplyEvent =
  | { type: 'reply'; reply: Reply }
  /** `pcm` is base64 of 16-bit mono samples. */
  | {
      type: 'reply-sound';
      generation: number;
      conversation: string;
      pcm: string;
      sampleRate: number;
    }
  /** Nothing of this generation, or an earlier one, may be heard any more. */
  | { type: 'reply-silenced'; generation: number }
  | { type: 'reply-timed' }
  | { type: 'listening-state'; state: ListeningState };
