import FFT from 'fft.js';
import { SAMPLE_RATE } from '../contract/clock';

export const MEL_BANDS = 80;
const FRAME = 400;
const HOP = 160;
const FFT_SIZE = 512;
const PRE_EMPHASIS = 0.97;
const LOWEST_HZ = 20;
/** WeSpeaker gives Kaldi 16-bit values, which matters where the energy's floor applies. */
const FULL_SCALE = 32_768;
const MIN_ENERGY = 2 ** -23;

const melOf = (hertz: number): number => 1127 * Math.log(1 + hertz / 700);

const HAMMING = Float64Array.from(
  { length: FRAME },
  (_, i) => 0.54 - 0.46 * Math.cos((2 * Math.PI * i) / (FRAME - 1)),
);

/** Triangles of height 1, straight on the mel scale. */
const FILTERS = Array.from({ length: MEL_BANDS }, (_, band) => {
  const step = (melOf(SAMPLE_RATE / 2) - melOf(LOWEST_HZ)) / (MEL_BANDS + 1);
  const middle = melOf(LOWEST_HZ) + (band + 1) * step;
  return Array.from({ length: FFT_SIZE / 2 }, (__, bin) => ({
    bin,
    weight: 1 - Math.abs(melOf((bin * SAMPLE_RATE) / FFT_SIZE) - middle) / step,
  })).filter(({ weight }) => weight > 0);
});

/** What WeSpeaker's models take: Kaldi's log mel energies, a row for each 10 ms, less each band's mean. */
export function speakerFeatures(samples: Float32Array): Float32Array {
  const frames = Math.max(0, 1 + Math.floor((samples.length - FRAME) / HOP));
  const features = new Float32Array(frames * MEL_BANDS);
  const means = new Float64Array(MEL_BANDS);
  const fft = new FFT(FFT_SIZE);
  const [input, spectrum] = [new Float64Array(FFT_SIZE), new Float64Array(2 * FFT_SIZE)];
  for (let row = 0; row < frames; row++) {
    const frame = samples.subarray(row * HOP, row * HOP + FRAME);
    const offset = frame.reduce((sum, sample) => sum + sample, 0) / FRAME;
    for (let i = 0; i < FRAME; i++) {
      const emphasised = frame[i]! - offset - PRE_EMPHASIS * (frame[Math.max(0, i - 1)]! - offset);
      input[i] = FULL_SCALE * emphasised * HAMMING[i]!;
    }
    fft.realTransform(spectrum, input);
    FILTERS.forEach((filter, band) => {
      let energy = 0;
      for (const { bin, weight } of filter)
        energy += weight * (spectrum[2 * bin]! ** 2 + spectrum[2 * bin + 1]! ** 2);
      const value = Math.log(Math.max(energy, MIN_ENERGY));
      features[row * MEL_BANDS + band] = value;
      means[band]! += value / frames;
    });
  }
  return features.map((value, index) => value - means[index % MEL_BANDS]!);
}
