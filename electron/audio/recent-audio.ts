import { samplesFromMs, type SampleSpan } from '../contract/clock';

const FRAME_SAMPLES = samplesFromMs(10);
/** A voice has ended when it is 30 dB below its loudest. */
const ENDED_POWER = 1e-3;

/** The end of a stream that is not stored. What is older than `capacity` reads as silence. */
export class RecentAudio {
  length = 0;
  private readonly ring: Float32Array;
  private arrivedMs = 0;

  constructor(capacity: number) {
    this.ring = new Float32Array(capacity);
  }

  append(samples: Float32Array): void {
    for (const sample of samples) this.ring[this.length++ % this.ring.length] = sample;
    this.arrivedMs = performance.now();
  }

  read({ startSample, endSample }: SampleSpan): Float32Array {
    const samples = new Float32Array(endSample - startSample);
    const from = Math.max(0, startSample, this.length - this.ring.length);
    for (let at = from; at < Math.min(endSample, this.length); at++)
      samples[at - startSample] = this.ring[at % this.ring.length]!;
    return samples;
  }

  /** When the voice that the VAD heard up to `endSample` really ended, as `performance.now()` counts. */
  voiceEndedMs(endSample: number): number {
    const powers = Array.from({ length: 100 }, (_, back) => {
      const end = endSample - back * FRAME_SAMPLES;
      return this.read({
        startSample: end - FRAME_SAMPLES,
        endSample: end,
      }).reduce((sum, x) => sum + x * x, 0);
    });
    const quietFrames = powers.findIndex((power) => power >= Math.max(...powers) * ENDED_POWER);
    return this.arrivedMs - (this.length - endSample) / samplesFromMs(1) - quietFrames * 10;
  }
}
