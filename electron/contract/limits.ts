/** Every limit on what comes from outside. docs/limits.md gives the reasons. */

export const AUDIO_LIMITS = {
  /** Of one file. */
  hours: 24,
  sampleRate: 384_000,
  channels: 256,
};

/** A working day of speech is about 450,000 characters, and with word times about 5 MB of JSON. */
export const TRANSCRIPT_LIMITS = { bytes: 20_000_000, characters: 600_000, turns: 15_000 };

export const MESSAGE_LIMITS = {
  /** One command, or one WebSocket frame. The largest command is `pushAudio`, at a million characters. */
  bytes: 2 * 1024 * 1024,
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
