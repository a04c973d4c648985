// Recognition and speech for other programs. The package exports these types, so they import no library.
import type { Fact } from './facts';
import type { Segment } from './meeting';

/** What one caller may choose for itself. The settings fill the gaps. */
export interface Hearing {
  model?: string;
  /** An ISO 639 code, with or without a region, or `auto` to detect the language. */
  language?: string;
  vocabulary?: string[];
}

export interface RecognitionOptions extends Hearing {
  /** Samples a second, from 8000 to 96000. */
  rate: number;
  /** Interleaved. Each is transcribed by itself. Default: 1. */
  channels?: number;
  /** Default: `segmented`. */
  mode?: 'segmented' | 'continuous';
  /** Default: `s16le`. */
  encoding?: 's16le' | 'f32le';
  /** Default: true. */
  facts?: boolean;
  /** Who speaks on each channel, so that "I will" has an owner. */
  speakers?: string[];
  signal?: AbortSignal;
}

/** PCM, cut at any byte. `flush` makes final all that came before it. */
export type RecognitionInput = Uint8Array | 'flush';

/** `channel` counts from 0. Times are seconds from the first sample. */
export type RecognitionEvent =
  | { type: 'listening'; model: string }
  | { type: 'speech-start' | 'speech-end'; channel: number; time: number }
  /** A final replaces the interims with its id. Its text is empty when the sound held no words. */
  | ({ type: 'interim' | 'final'; channel: number } & Omit<Segment, 'channel' | 'edited'>)
  /** Replaces an earlier fact with the same id. */
  | { type: 'fact'; channel: number; fact: Fact }
  /** The stream goes on. With no channel, it concerns the facts. */
  | { type: 'error'; channel: number | null; message: string }
  | { type: 'flushed' }
  | { type: 'stopped'; duration: number };

/** The settings fill the gaps. */
export interface SpeechOptions {
  voice?: string;
  /** Refused if the voice does not speak it. */
  language?: string;
  /** From 0.25 to 4. */
  speed?: number;
  /** Samples a second. Default: the voice's own. */
  rate?: number;
  signal?: AbortSignal;
}

export interface Passage {
  text: string;
  /** `batch` makes each sentence in one piece. Default: `stream`. */
  mode?: 'stream' | 'batch';
  /** The size of the first piece of sound. */
  preset?: 'aggressive' | 'balanced' | 'conservative';
}

export type Source<Item> = AsyncIterable<Item> | Iterable<Item>;

export type SpeechEvent =
  | { type: 'ready'; voice: string; rate: number }
  /** Mono, from -1 to 1. */
  | { type: 'audio'; samples: Float32Array }
  /** Follows the audio of each passage. `segment` counts them from 1. */
  | { type: 'segment'; segment: number; audioMs: number };
