import { SAMPLE_RATE } from '../contract/clock';

/** The filter's reach to each side, in samples of the lower rate. */
const REACH = 24;
/** As a share of the lower rate's Nyquist frequency. */
const CUTOFF = 0.95;

function gcd(a: number, b: number): number {
  return b === 0 ? a : gcd(b, a % b);
}

/**
 * Converts a stream, by default to 16 kHz, with a polyphase Blackman-windowed sinc. It adds no delay and its output
 * has the exact length, however the input is chunked, so positions stay true on the meeting's clock.
 */
export class Resampler {
  /** Each `up` output samples take `down` input samples. */
  private readonly up: number;
  private readonly down: number;
  private readonly half: number;
  private readonly kernels: Float32Array[] = [];
  /** Input from the first sample that the next output needs. */
  private pending: Float32Array;
  private phase = 0;

  constructor(
    private readonly rate: number,
    private readonly target = SAMPLE_RATE,
  ) {
    const common = gcd(rate, target);
    this.up = target / common;
    this.down = rate / common;
    this.half = 2 * Math.ceil((REACH * Math.max(1, rate / target)) / 2);
    this.pending = new Float32Array(this.half - 1);
  }

  push(samples: Float32Array): Float32Array {
    if (this.rate === this.target) return samples;
    const { up, down } = this;
    const taps = 2 * this.half;
    const input = new Float32Array(this.pending.length + samples.length);
    input.set(this.pending);
    input.set(samples, this.pending.length);

    const output = new Float32Array(
      Math.max(0, Math.ceil(((input.length - taps + 1) * up - this.phase) / down)),
    );
    let { phase } = this;
    let first = 0;
    for (let n = 0; n < output.length; n++) {
      output[n] = dot((this.kernels[phase] ??= this.kernel(phase)), input, first);
      first += Math.floor((phase + down) / up);
      phase = (phase + down) % up;
    }
    this.phase = phase;
    this.pending = input.slice(first);
    return output;
  }

  /** The samples that still waited for their right-hand neighbours. */
  finish(): Float32Array {
    return this.rate === this.target ? new Float32Array(0) : this.push(new Float32Array(this.half));
  }

  private kernel(phase: number): Float32Array {
    const bandwidth = CUTOFF * Math.min(1, this.target / this.rate);
    const kernel = Float32Array.from({ length: 2 * this.half }, (_, tap) => {
      const x = Math.PI * (tap - (this.half - 1) - phase / this.up);
      const window = 0.42 + 0.5 * Math.cos(x / this.half) + 0.08 * Math.cos((2 * x) / this.half);
      return window * (x === 0 ? 1 : Math.sin(bandwidth * x) / (bandwidth * x));
    });
    const gain = kernel.reduce((sum, weight) => sum + weight, 0);
    return kernel.map((weight) => weight / gain);
  }
}

/** Four sums let the processor overlap the additions. A kernel's length is a multiple of four. */
function dot(kernel: Float32Array, input: Float32Array, first: number): number {
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  for (let i = 0, j = first; i < kernel.length; i += 4, j += 4) {
    a += kernel[i]! * input[j]!;
    b += kernel[i + 1]! * input[j + 1]!;
    c += kernel[i + 2]! * input[j + 2]!;
    d += kernel[i + 3]! * input[j + 3]!;
  }
  return a + b + c + d;
}
