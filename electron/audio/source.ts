export type SourceEvent =
  /** Mono samples at 16 kHz, from -1 to 1. The receiver may keep the array. */
  { type: 'audio'; samples: Float32Array } | { type: 'warning'; message: string };

/**
 * Opens an input and yields its audio. When `stop` fires it yields what it still holds, then ends.
 * It throws an error that names the cause when the input cannot be opened or is lost for good.
 */
export type AudioSource = (stop: AbortSignal) => AsyncIterable<SourceEvent>;
