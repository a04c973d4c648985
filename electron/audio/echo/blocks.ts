import FFT from 'fft.js';

/** The canceller's step: 16 ms. Its transforms are two blocks long. */
export const BLOCK = 256;
export const BINS = BLOCK + 1;

/** One block of the microphone, split into the echo that was predicted and the rest. */
export interface Split {
  echo: Float32Array;
  rest: Float32Array;
  /** By frequency, the power of the echo that the filter expects to have missed. */
  doubt: Float32Array;
}

/** Transforms of real signals. A spectrum holds real and imaginary parts in turn, and its lower half counts. */
export class Fourier {
  private readonly fft: FFT;
  private readonly scratch: Float64Array;

  constructor(readonly size: number) {
    this.fft = new FFT(size);
    this.scratch = new Float64Array(2 * size);
  }

  forward(signal: Float32Array, spectrum: Float64Array = new Float64Array(2 * this.size)): Float64Array {
    this.fft.realTransform(spectrum, signal);
    return spectrum;
  }

  inverse(spectrum: Float64Array, signal: Float32Array = new Float32Array(this.size)): Float32Array {
    this.fft.completeSpectrum(spectrum);
    this.fft.inverseTransform(this.scratch, spectrum);
    for (let i = 0; i < this.size; i++) signal[i] = this.scratch[2 * i]!;
    return signal;
  }
}

export const blockFourier = new Fourier(2 * BLOCK);

export function powerAt(spectrum: Float64Array, bin: number): number {
  return spectrum[2 * bin]! ** 2 + spectrum[2 * bin + 1]! ** 2;
}

export function energyOf(samples: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < samples.length; i++) sum += samples[i]! ** 2;
  return sum;
}
