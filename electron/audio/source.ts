import { SAMPLE_RATE, samplesFromSeconds } from '../contract/clock';

/** A longer gap takes only this much of a meeting's clock, and of the disk. */
const MAX_GAP_SAMPLES = samplesFromSeconds(3600);

export type SourceEvent =
  /** Mono samples at 16 kHz, from -1 to 1. The receiver may keep the array. */
  | { type: 'audio'; samples: Float32Array }
  /** With a `gap`, that many samples of silence come next, in place of audio that was not captured. */
  | { type: 'warning'; message: string; gap?: { samples: number; reason: string } };

/**
 * Opens an input and yields its audio. When `stop` fires it yields what it still holds, then ends.
 * It throws an error that names the cause when the input cannot be opened or is lost for good.
 */
export type AudioSource = (stop: AbortSignal) => AsyncIterable<SourceEvent>;

/** Says that an input is back, and fills the time for which it was away, so that the meeting keeps its clock. */
export function* gapEvents(message: string, reason: string, missedSamples: number): Iterable<SourceEvent> {
  const samples = Math.max(0, Math.min(missedSamples, MAX_GAP_SAMPLES));
  yield { type: 'warning', message, gap: { samples, reason } };
  const second = new Float32Array(SAMPLE_RATE);
  for (let left = samples; left > 0; left -= SAMPLE_RATE)
    yield { type: 'audio', samples: second.subarray(0, left) };
}
