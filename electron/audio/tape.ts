/** The interpolator's reach to each side, in samples. */
export const REACH_SAMPLES = 16;
const PHASES = 256;

const kernels: Float32Array[] = [];

function kernelAt(phase: number): Float32Array {
  return (kernels[phase] ??= Float32Array.from({ length: 2 * REACH_SAMPLES }, (_, tap) => {
    const x = Math.PI * (tap - (REACH_SAMPLES - 1) - phase / PHASES);
    return ((0.5 + 0.5 * Math.cos(x / REACH_SAMPLES)) * Math.sin(x)) / x;
  }));
}

/** The recent past of a stream, read by position, also between two samples. Anything else reads as silence. */
export class Tape {
  private samples: Float32Array;
  /** The position of `samples[0]`. */
  private first = 0;
  length = 0;

  constructor(private readonly keptSamples: number) {
    this.samples = new Float32Array(2 * keptSamples);
  }

  /** Afterwards the tape holds these samples, and at least `keptSamples` before them. */
  append(samples: Float32Array): void {
    if (this.length + samples.length > this.first + this.samples.length) {
      const first = Math.max(this.first, this.length - this.keptSamples);
      const kept = this.samples.subarray(first - this.first, this.length - this.first);
      if (kept.length + samples.length > this.samples.length)
        this.samples = new Float32Array(2 * this.keptSamples + samples.length);
      this.samples.set(kept);
      this.first = first;
    }
    this.samples.set(samples, this.length - this.first);
    this.length += samples.length;
  }

  read(start: number, count: number): Float32Array {
    const out = new Float32Array(count);
    const [from, to] = [Math.max(start, this.first), Math.min(start + count, this.length)];
    if (to > from) out.set(this.samples.subarray(from - this.first, to - this.first), from - start);
    return out;
  }

  /** The signal at `start`, `start + step` and so on, by a windowed sinc. Whole positions are exact. */
  interpolate(start: number, step: number, count: number): Float32Array {
    const origin = Math.floor(start) - (REACH_SAMPLES - 1);
    const input = this.read(origin, Math.ceil(count * step) + 2 * REACH_SAMPLES + 2);
    const out = new Float32Array(count);
    for (let n = 0; n < count; n++) {
      const position = Math.round((start - Math.floor(start) + n * step) * PHASES);
      const [at, phase] = [Math.floor(position / PHASES), position % PHASES];
      if (phase === 0) {
        out[n] = input[at + REACH_SAMPLES - 1]!;
        continue;
      }
      const kernel = kernelAt(phase);
      let sum = 0;
      for (let tap = 0; tap < kernel.length; tap++) sum += kernel[tap]! * input[at + tap]!;
      out[n] = sum;
    }
    return out;
  }
}
