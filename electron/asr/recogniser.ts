import type { SampleSpan } from '../contract/clock';

export interface Capabilities {
  /** A streaming recogniser keeps state for each utterance, and works only on the samples that are new. */
  streaming: boolean;
  /** ISO 639 codes, or null when they are not known. */
  languages: string[] | null;
  /** Without them, words are spread evenly over the speech. */
  wordTimes: boolean;
  /** Whether the model reads a piece of a sentence better when it hears the speech before it too. */
  wantsLeadIn?: boolean;
  /** The most audio that one request may hold. */
  maxSamples: number;
}

export interface RecognitionRequest {
  /**
   * Requests with the same id hear the same utterance as it grows. Each holds all of its audio so far,
   * so a recogniser that has just been started or has forgotten the id gives the same answer.
   */
  utterance: string;
  samples: Float32Array;
  /** A final asks for the best text, and ends a streaming recogniser's state for the utterance. */
  final: boolean;
  /** Where in `samples` a voice was heard. Absent when nothing has checked that there is speech at all. */
  voiced?: SampleSpan;
  /** An ISO 639 code, or null to detect the language. */
  language: string | null;
  /** The language of the meeting so far. Detection leaves it only on clear evidence. */
  likelyLanguage?: string;
  vocabulary: string[];
  /** Set when the last few requests, under other ids, held most of this audio. */
  overlapsRecent?: boolean;
}

/** Counted from the start of the request's samples. */
export interface HeardWord extends SampleSpan {
  /** With the space before it, if the language has one there, so that words join into the text. */
  text: string;
}

export interface Transcript {
  /** In order, and empty when nobody spoke. */
  words: HeardWord[];
  language?: string;
}

export interface Recogniser {
  capabilities: Capabilities;
  /** Gives one transcript for each request, in order. Callers make one call at a time. */
  transcribe(requests: RecognitionRequest[]): Promise<Transcript[]>;
  release(): Promise<void>;
}

export function textOf(words: { text: string }[]): string {
  return words
    .map((word) => word.text)
    .join('')
    .trim();
}
