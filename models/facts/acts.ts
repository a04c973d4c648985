/** What a sentence does in a meeting, in the order of the act head's outputs. */
export const ACTS = [
  'none',
  'commit',
  'request',
  'decide',
  'propose',
  'wonder',
  'ask',
  'date',
  'figure',
  'state',
  'agree',
  'refuse',
  'unsure',
  'correct',
  'done',
  'joke',
] as const;
export type Act = (typeof ACTS)[number];

export interface Reading {
  /** Probabilities that sum to 1. */
  acts: Record<Act, number>;
  /** The sentence as the context model takes it. */
  features: Float32Array;
}

/** How likely it is that someone who writes the minutes would cite a sentence. */
export interface Salience {
  action: number;
  decision: number;
}

export interface SentenceCues {
  words: number;
  newSpeaker: boolean;
  pauseSeconds: number;
  elapsedSeconds: number;
  /** The share of all sentences so far that this speaker said. */
  speakerShare: number;
}

/** Follows one meeting in constant memory. It must hear every sentence, and judges those it is asked to. */
export type ContextModel = (reading: Reading, cues: SentenceCues, judged?: string) => Promise<Salience>;

export interface SentenceReader {
  read(text: string): Promise<Reading>;
  /** A vector of length 1. The dot product of two is the likeness of their meanings. */
  embed(text: string): Promise<Float32Array>;
  followContext?(): ContextModel;
}
