/** Every limit on what comes from outside. docs/limits.md gives the reasons. */

export const AUDIO_LIMITS = {
  /** Of one file. */
  hours: 24,
  sampleRate: { least: 4000, most: 384_000 },
  channels: 256,
  /** A copy of an upload or a pipe leaves this much of its disk free, for a recording. */
  spareBytes: 500_000_000,
};

export interface JsonLimits {
  depth: number;
  values: number;
}

/** A working day of speech is about 450,000 characters, and with word times about 5 MB of JSON. */
export const TRANSCRIPT_LIMITS = {
  bytes: 20_000_000,
  characters: 600_000,
  turns: 15_000,
  depth: 32,
  values: 1_000_000,
};

/** For a model's header, settings, index or tokenizer. Whisper's largest is the tokenizer, at 2.7 MB. */
export const MODEL_LIMITS = { bytes: 10_000_000, depth: 32, values: 500_000, shards: 200 };

/** Several times those of Whisper large. They size arrays before any weight is read. */
export const WHISPER_LIMITS = {
  layers: 128,
  heads: 128,
  width: 8192,
  melBins: 512,
  positions: 6000,
  tokens: 500_000,
};

/** In characters, for what people type. Spoken text is about an hour of speech. */
export const TEXT_LIMITS = {
  title: 200,
  line: 10_000,
  typedNotes: 200_000,
  question: 1000,
  search: 300,
  spoken: 50_000,
};

export const VOCABULARY_LIMITS = { terms: 500, characters: 100 };

export const MESSAGE_LIMITS = {
  /** One command, or one WebSocket frame. The largest command is `pushAudio`, at a million characters. */
  bytes: 2 * 1024 * 1024,
  depth: 32,
  values: 10_000,
  /** A client that has left this much unread, such as a frozen tab, is cut off. */
  unsentBytes: 64 * 1024 * 1024,
};

export interface Rate {
  perSecond: number;
  /** How many may come at once, after a quiet time. */
  burst: number;
}

/** For all HTTP requests and new WebSockets together, and again for the commands on each WebSocket. */
export const REQUEST_RATE: Rate = { perSecond: 200, burst: 1000 };

/** For the local API. Past a count, the reply is "busy". */
export const API_LIMITS = {
  rate: { least: 8000, most: 96_000 },
  /** In one live stream. */
  channels: 8,
  /** In all live streams together. */
  liveChannels: 64,
  /** Files that are being uploaded, are waiting or are being transcribed. */
  files: 32,
  /** Speech requests and speech sockets. */
  speakers: 32,
  /** Unspoken `text` messages on one socket. */
  passages: 1000,
  uploadBytes: 2_000_000_000,
  /** A client that neither sends nor takes what is due for this long is dropped. */
  patienceMs: 30_000,
};
