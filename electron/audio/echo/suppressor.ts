import { BINS, BLOCK, blockFourier, powerAt, type Split } from './blocks';

/** In bins of 31.25 Hz. */
const BAND_EDGES = [0, 6, 10, 14, 19, 25, 32, 40, 50, 62, 76, 92, 110, 132, 160, 200, BINS];
const BANDS = BAND_EDGES.length - 1;
/** A loudspeaker that distorts spreads this share of its power over all frequencies. */
const SPREAD = 0.1;
/** It distorts most when it is loudest, so the leak is learned for each step below the recent peak. */
const LOUDNESS = { steps: 4, stepDb: 5, peakMemory: 0.999 };
const REVERBERATION = 0.7;
const FIRST_LEAK = 0.02;
/** Factors for one block. The leak settles at its median, and in double talk low enough that near speech hardly moves it. */
const LEAK_STEP = { down: 0.85, up: 1.15, upInDoubleTalk: 1.03 };
/** From the median to the usual peaks. */
const LEAK_MARGIN = 8;
const DOUBT_SHARE = 0.4;
/** Near speech is this far above the expected echo and noise, in this many bands. */
const NEAR = { ratio: 5, bands: 4 };
/** Each block of near speech keeps the gate open for longer, so a false alarm is brief and a soft syllable is kept. */
const HOLD_BLOCKS = { gained: 2, growth: 1.5, most: 35 };
/** A speech model minds holes in near speech more than a trace of echo, so this share of the latter is taken out. */
const DOUBLE_TALK_SHARE = 0.3;
const MIN_GAIN = 0.2;
const NOISE_RISE = 1.01;

const WINDOW = Float32Array.from({ length: 2 * BLOCK }, (_, i) => Math.sin((Math.PI * i) / (2 * BLOCK)));

function spectrumOf(before: Float32Array, block: Float32Array): Float64Array {
  return blockFourier.forward(
    WINDOW.map((weight, i) => weight * (i < BLOCK ? before[i]! : block[i - BLOCK]!)),
  );
}

function bandsOf(power: (bin: number) => number): Float32Array {
  const bands = new Float32Array(BANDS);
  for (let band = 0; band < BANDS; band++)
    for (let bin = BAND_EDGES[band]!; bin < BAND_EDGES[band + 1]!; bin++) bands[band]! += power(bin);
  return bands;
}

const total = (values: Float32Array): number => values.reduce((sum, value) => sum + value, 0);

/**
 * Takes out the echo that a linear filter leaves: distortion, late reverberation and what it has yet to learn. A
 * speech model reads even a faint echo, so a block with nothing else in it is silenced. One with near speech is
 * only touched where the echo is the stronger.
 */
export class Suppressor {
  private last: Pick<Split, 'echo' | 'rest'> = {
    echo: new Float32Array(BLOCK),
    rest: new Float32Array(BLOCK),
  };
  private overlap: Float32Array = new Float32Array(BLOCK);
  private readonly envelope = new Float32Array(BINS);
  /** By loudness and band: the echo that is left, as a share of the echo that was predicted. */
  private readonly leaks = Array.from({ length: LOUDNESS.steps }, () =>
    new Float32Array(BANDS).fill(FIRST_LEAK),
  );
  private peak = 1e-9;
  private readonly smoothed = new Float32Array(BANDS);
  private noise: Float32Array | undefined;
  private openBlocks = 0;

  /** Takes a block, with its split if it may hold echo. Gives the block before it. */
  push(near: Float32Array, split: Split | undefined): Float32Array {
    const { last, overlap } = this;
    const { echo, rest } = (this.last = split ?? { echo: new Float32Array(BLOCK), rest: near });
    const spectrum = spectrumOf(last.rest, rest);
    const heard = bandsOf((bin) => powerAt(spectrum, bin));
    const noise = this.followNoise(heard);
    if (split)
      this.suppress(spectrum, heard, noise, this.expect(spectrumOf(last.echo, echo), split.doubt, heard));
    else this.envelope.fill(0);
    const frame = blockFourier.inverse(spectrum).map((sample, i) => sample * WINDOW[i]!);
    this.overlap = frame.subarray(BLOCK);
    return overlap.map((sample, i) => sample + frame[i]!);
  }

  /** A new filter leaves more than the one that the leak was learned from. */
  forget(): void {
    for (const leak of this.leaks) leak.set(leak.map((share) => Math.max(share, FIRST_LEAK)));
  }

  private followNoise(heard: Float32Array): Float32Array {
    const { smoothed } = this;
    for (let band = 0; band < BANDS; band++) smoothed[band]! += 0.3 * (heard[band]! - smoothed[band]!);
    this.noise = (this.noise ?? heard).map((floor, band) =>
      Math.max(1e-6, Math.min(floor * NOISE_RISE, smoothed[band]!)),
    );
    return this.noise;
  }

  /** The power of the echo that is left, by bin. */
  private expect(echo: Float64Array, doubt: Float32Array, heard: Float32Array): Float32Array {
    const { envelope } = this;
    const spread = (SPREAD * total(bandsOf((bin) => powerAt(echo, bin)))) / BINS;
    for (let bin = 0; bin < BINS; bin++)
      envelope[bin] = Math.max(REVERBERATION * envelope[bin]!, powerAt(echo, bin) + spread);
    const level = total(envelope) + 1e-9;
    this.peak = Math.max(level, this.peak * LOUDNESS.peakMemory);
    const step = Math.floor((10 * Math.log10(this.peak / level)) / LOUDNESS.stepDb);
    const leak = this.leaks[Math.min(step, LOUDNESS.steps - 1)]!;
    const left = new Float32Array(BINS);
    for (const [band, predicted] of bandsOf((bin) => envelope[bin]!).entries()) {
      const up = this.openBlocks > 0 ? LEAK_STEP.upInDoubleTalk : LEAK_STEP.up;
      if (heard[band]! < leak[band]! * predicted) leak[band] = Math.max(1e-4, leak[band]! * LEAK_STEP.down);
      else if (leak[band]! * predicted > this.noise![band]!) leak[band] = Math.min(1, leak[band]! * up);
      for (let bin = BAND_EDGES[band]!; bin < BAND_EDGES[band + 1]!; bin++)
        left[bin] = LEAK_MARGIN * leak[band]! * envelope[bin]! + DOUBT_SHARE * doubt[bin]!;
    }
    return left;
  }

  private suppress(
    spectrum: Float64Array,
    heard: Float32Array,
    noise: Float32Array,
    left: Float32Array,
  ): void {
    const expected = bandsOf((bin) => left[bin]!);
    const above = heard.filter((power, band) => power > NEAR.ratio * (expected[band]! + 2 * noise[band]!));
    this.openBlocks =
      above.length >= NEAR.bands
        ? Math.min(HOLD_BLOCKS.most, Math.ceil(this.openBlocks * HOLD_BLOCKS.growth) + HOLD_BLOCKS.gained)
        : Math.max(0, this.openBlocks - 1);
    if (this.openBlocks === 0 && total(expected) > 0.1 * total(noise)) return void spectrum.fill(0);
    for (let bin = 0; bin < BINS; bin++) {
      const power = powerAt(spectrum, bin) + 1e-12;
      const gain = Math.max(MIN_GAIN, power / (power + DOUBLE_TALK_SHARE * left[bin]!));
      spectrum[2 * bin]! *= gain;
      spectrum[2 * bin + 1]! *= gain;
    }
  }
}
