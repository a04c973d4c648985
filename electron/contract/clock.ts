/** Every position in a meeting is a sample index at this rate, counted from the meeting's start. */
export const SAMPLE_RATE = 16_000;

/** Samples from `startSample` up to, but not including, `endSample`. */
export interface SampleSpan {
  startSample: number;
  endSample: number;
}

export function samplesFromMs(ms: number): number {
  return Math.round((ms * SAMPLE_RATE) / 1000);
}

export function samplesFromSeconds(seconds: number): number {
  return Math.round(seconds * SAMPLE_RATE);
}

/** Rounded to a millisecond, as times appear in JSON. */
export function secondsFromSamples(samples: number): number {
  return Math.round((samples * 1000) / SAMPLE_RATE) / 1000;
}

export function spanLength(span: SampleSpan): number {
  return span.endSample - span.startSample;
}
