import { samplesFromMs } from '../../contract/clock';
import { Fourier, powerAt } from './blocks';

/** The longest time from a far sample to its echo. Bluetooth loudspeakers take about 300 ms. */
export const MAX_DELAY_SAMPLES = samplesFromMs(704);
/** The search runs at 4 kHz, which holds most of a voice. */
const STRIDE = 4;
/** A peak this many deviations above the other delays is rarely chance. */
const MIN_PROMINENCE = 6.5;
const FADE = 64;

const fourier = new Fourier(8192);

function thinned(samples: Float32Array): Float64Array {
  const out = new Float32Array(fourier.size);
  const count = samples.length / STRIDE - 1;
  for (let i = 0; i < count; i++) {
    let sum = 0;
    for (let tap = 0; tap < 2 * STRIDE - 1; tap++)
      sum += samples[i * STRIDE + tap]! * (STRIDE - Math.abs(tap - STRIDE + 1));
    // Two cut edges would match each other.
    out[i] = sum * Math.min(1, i / FADE, (count - i) / FADE);
  }
  return fourier.forward(out);
}

/**
 * How long after `far` it is heard in `near`, by cross-correlation with the phase transform (Knapp and Carter,
 * 1976), or undefined if it is not heard. Both end together, and `far` is `MAX_DELAY_SAMPLES` longer.
 */
export function findDelay(near: Float32Array, far: Float32Array): number | undefined {
  const [a, b] = [thinned(near), thinned(far)];
  const cross = new Float64Array(a.length);
  for (let bin = fourier.size / 32; bin < fourier.size / 2; bin++) {
    const [re, im] = [2 * bin, 2 * bin + 1];
    const scale = 1 / (Math.sqrt(powerAt(a, bin) * powerAt(b, bin)) + 1e-12);
    cross[re] = (a[re]! * b[re]! + a[im]! * b[im]!) * scale;
    cross[im] = (a[re]! * b[im]! - a[im]! * b[re]!) * scale;
  }
  const match = fourier.inverse(cross).subarray(0, MAX_DELAY_SAMPLES / STRIDE + 1);
  let [best, energy] = [0, 0];
  for (let i = 0; i < match.length; i++) {
    energy += match[i]! ** 2;
    if (Math.abs(match[i]!) > Math.abs(match[best]!)) best = i;
  }
  const isProminent = Math.abs(match[best]!) > MIN_PROMINENCE * Math.sqrt(energy / match.length);
  return isProminent ? MAX_DELAY_SAMPLES - best * STRIDE : undefined;
}
