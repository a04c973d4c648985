import { joinSamples } from '../pcm';
import { EchoStream, LATENCY_SAMPLES } from './stream';

export interface EchoCanceller {
  /** The output is this much later than `near`: 36 ms. */
  readonly latencySamples: number;
  /**
   * Gives `near` without the echo of `far`, which leads that echo by up to 700 ms. Both are 16 kHz and equally
   * long, and so is the result. When `far` first sounds, the result is silent until the echo is learned or ruled
   * out, which takes about a second at most.
   */
  process(near: Float32Array, far: Float32Array): Float32Array;
  /** Says that the delay may have changed. If there was an echo, the next far sound is treated like the first. */
  recheck(): void;
}

export async function createEchoCanceller(): Promise<EchoCanceller> {
  const stream = new EchoStream(false);
  let ready: Float32Array = new Float32Array(LATENCY_SAMPLES);
  return {
    latencySamples: LATENCY_SAMPLES,
    process(near, far) {
      if (near.length !== far.length) throw new Error('The near and far signals must be equally long.');
      const all = joinSamples([ready, stream.push(near, far)]);
      ready = all.slice(near.length);
      return all.subarray(0, near.length);
    },
    recheck: () => stream.recheck(),
  };
}
