import FFT from 'fft.js';
import { melFilters } from '../../../models/mel-filters';

// The settings of NeMo's AudioToMelSpectrogramPreprocessor that all its FastConformers share.
export const HOP = 160;
const WINDOW = 400;
const FFT_SIZE = 512;
const BINS = FFT_SIZE / 2 + 1;
const PRE_EMPHASIS = 0.97;
const LOG_GUARD = 2 ** -24;
const STD_GUARD = 1e-5;

/** The samples that a frame reads after its centre. */
export const FRAME_REACH = WINDOW / 2;

/** NeMo's log-mel features, as [mel, frame] matrices. Frame `n` is centred on sample `n * HOP`. */
export class LogMel {
  private readonly fft = new FFT(FFT_SIZE);
  private readonly window = Float64Array.from(
    { length: WINDOW },
    (_, i) => 0.5 - 0.5 * Math.cos((2 * Math.PI * i) / (WINDOW - 1)),
  );
  private readonly input = new Float64Array(FFT_SIZE);
  private readonly spectrum = new Float64Array(2 * FFT_SIZE);
  private readonly power = new Float64Array(BINS);
  /** Each band covers only a few frequencies. */
  private readonly bands: { first: number; weights: Float32Array }[];

  constructor(readonly melBins: number) {
    const filters = melFilters(melBins, FFT_SIZE);
    this.bands = Array.from({ length: melBins }, (_, band) => {
      const row = filters.subarray(band * BINS, (band + 1) * BINS);
      const first = Math.max(
        0,
        row.findIndex((weight) => weight > 0),
      );
      return { first, weights: row.subarray(first, row.findLastIndex((weight) => weight > 0) + 1) };
    });
  }

  /** Frames `first` up to `first + count`. The audio is silent outside `samples`. */
  frames(samples: Float32Array, first: number, count: number): Float32Array {
    const { input, spectrum, power, window, bands } = this;
    const features = new Float32Array(this.melBins * count);
    for (let frame = 0; frame < count; frame++) {
      const start = (first + frame) * HOP - FRAME_REACH;
      input.fill(0);
      for (let n = Math.max(0, start), end = Math.min(samples.length, start + WINDOW); n < end; n++) {
        input[n - start] = window[n - start]! * (samples[n]! - (n > 0 ? PRE_EMPHASIS * samples[n - 1]! : 0));
      }
      this.fft.realTransform(spectrum, input);
      for (let bin = 0; bin < BINS; bin++) power[bin] = spectrum[2 * bin]! ** 2 + spectrum[2 * bin + 1]! ** 2;
      for (let band = 0; band < bands.length; band++) {
        const { first: low, weights } = bands[band]!;
        let energy = LOG_GUARD;
        for (let i = 0; i < weights.length; i++) energy += weights[i]! * power[low + i]!;
        features[band * count + frame] = Math.log(energy);
      }
    }
    return features;
  }

  /** A whole utterance, with each band scaled to mean 0 and deviation 1. As in NeMo, one frame of zeros follows. */
  normalised(samples: Float32Array): { features: Float32Array; frames: number } {
    const frames = Math.floor(samples.length / HOP);
    const features = this.frames(samples, 0, frames + 1);
    for (let band = 0; band < this.melBins; band++) {
      const row = features.subarray(band * (frames + 1), (band + 1) * (frames + 1));
      let [sum, squares] = [0, 0];
      for (let i = 0; i < frames; i++) sum += row[i]!;
      const mean = sum / frames;
      for (let i = 0; i < frames; i++) squares += (row[i]! - mean) ** 2;
      const deviation = Math.sqrt(squares / (frames - 1)) + STD_GUARD;
      for (let i = 0; i < frames; i++) row[i] = (row[i]! - mean) / deviation;
      row[frames] = 0;
    }
    return { features, frames };
  }
}
