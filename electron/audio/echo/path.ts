import { REACH_SAMPLES, type Tape } from '../tape';
import { BINS, BLOCK, blockFourier, energyOf, powerAt, type Split } from './blocks';

/** The filter covers this many blocks of the room's response. */
export const PARTS = 16;
/** The far signal is known this far beyond the block in hand, so that an echo with no delay can be followed. */
export const LOOKAHEAD_SAMPLES = 64;
/** The strongest arrival, which the delay search finds, need not be the first. */
const EARLY_SAMPLES = 160;
/** The reverberation that is expected: its power beside the direct sound, and what is left of it after a block. */
const ROOM = { first: 0.3, decay: 0.65 };
/** The share of the response that may change from one block to the next. */
const CHANGE = 3e-4;
const CUT_EVERY_BLOCKS = 3;
const NOISE_MEMORY = 0.75;
/** Of a timing error: the share that is corrected at once, and the first and last share taken for drift. */
const TIMING = { gain: 0.22, firstDriftGain: 0.01, lastDriftGain: 0.004, halfTrust: 500 };
/** In samples a block: 2,000 parts in a million. */
const MAX_DRIFT = BLOCK / 500;

const spectra = (): Float64Array[] => Array.from({ length: PARTS }, () => new Float64Array(4 * BLOCK));

/**
 * Learns the way from the loudspeaker to the microphone, as a partitioned frequency-domain Kalman filter (Kuech,
 * Mabande and Enzner, 2014). It slows down by itself while someone talks at the near end. A phase-locked loop
 * moves the point at which the far signal is read, since the two devices' clocks drift.
 */
export class EchoPath {
  private readonly weights = spectra();
  /** The far signal's spectra, newest first. */
  private readonly inputs = spectra();
  private readonly variances: Float32Array[];
  private readonly noise = new Float32Array(BINS);
  private readonly window = new Float32Array(2 * BLOCK);
  private readonly signal = new Float32Array(2 * BLOCK);
  private readonly echoSpectrum = new Float64Array(4 * BLOCK);
  private readonly restSpectrum = new Float64Array(4 * BLOCK);
  private offset: number;
  private timedBlocks = 0;
  private silentBlocks = 0;
  private steps = 0;

  /** `coupling` is a guess at the echo's power beside the far signal's. `drift` is in samples a block. */
  constructor(
    private readonly far: Tape,
    delaySamples: number,
    coupling: number,
    public drift = 0,
  ) {
    this.offset = Math.max(delaySamples - EARLY_SAMPLES, 2 * REACH_SAMPLES - LOOKAHEAD_SAMPLES);
    this.variances = Array.from({ length: PARTS }, (_, part) =>
      new Float32Array(BINS).fill(coupling * (part === 0 ? 1 : ROOM.first * ROOM.decay ** part)),
    );
  }

  /** Goes to a block, forwards or back, keeping what was learned. */
  seek(start: number, fromStart = start): void {
    this.offset += (this.drift * (start - fromStart)) / BLOCK;
    for (let part = PARTS + 1; part > 0; part--) this.take(start - part * BLOCK);
  }

  /** Splits the microphone's block that begins at `start`, and then learns from it. */
  step(start: number, near: Float32Array): Split | undefined {
    this.offset += this.drift;
    this.take(start);
    if (this.silentBlocks > PARTS) return undefined;
    const { echoSpectrum, restSpectrum, signal } = this;
    const doubt = this.predict();
    const echo = blockFourier.inverse(echoSpectrum, signal).slice(BLOCK);
    const rest = near.map((sample, i) => sample - echo[i]!);
    blockFourier.forward(signal.fill(0, 0, BLOCK), echoSpectrum);
    signal.set(rest, BLOCK);
    blockFourier.forward(signal, restSpectrum);
    for (let bin = 0; bin < BINS; bin++) {
      const power = powerAt(restSpectrum, bin);
      this.noise[bin] = NOISE_MEMORY * this.noise[bin]! + (1 - NOISE_MEMORY) * power + 1e-9;
    }
    this.followClock();
    this.learn(doubt);
    return { echo, rest, doubt };
  }

  private take(start: number): void {
    const block = this.far.interpolate(start - this.offset, 1 - this.drift / BLOCK, BLOCK);
    this.silentBlocks = energyOf(block) > 1e-7 ? 0 : this.silentBlocks + 1;
    this.window.copyWithin(0, BLOCK).set(block, BLOCK);
    if (this.silentBlocks <= PARTS + 1)
      this.inputs.unshift(blockFourier.forward(this.window, this.inputs.pop()));
  }

  private predict(): Float32Array {
    const sum = this.echoSpectrum.fill(0);
    const doubt = new Float32Array(BINS);
    for (let part = 0; part < PARTS; part++) {
      const [x, w, variance] = [this.inputs[part]!, this.weights[part]!, this.variances[part]!];
      for (let bin = 0, re = 0, im = 1; bin < BINS; bin++, re += 2, im += 2) {
        sum[re]! += w[re]! * x[re]! - w[im]! * x[im]!;
        sum[im]! += w[re]! * x[im]! + w[im]! * x[re]!;
        doubt[bin]! += 0.5 * variance[bin]! * powerAt(x, bin);
      }
    }
    return doubt;
  }

  private learn(doubt: Float32Array): void {
    const { restSpectrum: e, noise, signal } = this;
    const scale = doubt.map((missed, bin) => 0.5 / (missed + noise[bin]!));
    for (let part = 0; part < PARTS; part++) {
      const [x, w, variance] = [this.inputs[part]!, this.weights[part]!, this.variances[part]!];
      for (let bin = 0, re = 0, im = 1; bin < BINS; bin++, re += 2, im += 2) {
        const gain = variance[bin]! * scale[bin]!;
        w[re]! += gain * (x[re]! * e[re]! + x[im]! * e[im]!);
        w[im]! += gain * (x[re]! * e[im]! - x[im]! * e[re]!);
        variance[bin] =
          variance[bin]! * (1 - CHANGE - 0.5 * gain * powerAt(x, bin)) + CHANGE * powerAt(w, bin);
      }
      // A part may be only one block long, or it wraps around. The weak later parts take turns at being cut.
      if (part < 2 || (part + this.steps) % CUT_EVERY_BLOCKS === 0)
        blockFourier.forward(blockFourier.inverse(w, signal).fill(0, BLOCK), w);
    }
    this.steps++;
  }

  /** An echo that comes a little late leaves the prediction's own slope in the rest. */
  private followClock(): void {
    const { echoSpectrum: y, restSpectrum: e, noise } = this;
    let [pull, certainty] = [0, 0];
    for (let bin = 1; bin < BINS; bin++) {
      const frequency = (Math.PI * bin) / BLOCK;
      pull += (frequency * (y[2 * bin + 1]! * e[2 * bin]! - y[2 * bin]! * e[2 * bin + 1]!)) / noise[bin]!;
      certainty += (frequency ** 2 * powerAt(y, bin)) / noise[bin]!;
    }
    const late = pull / (certainty + TIMING.halfTrust);
    this.timedBlocks += certainty / (certainty + TIMING.halfTrust);
    const driftGain = Math.max(TIMING.lastDriftGain, TIMING.firstDriftGain / (1 + this.timedBlocks / 50));
    this.offset += TIMING.gain * late;
    this.drift = Math.max(-MAX_DRIFT, Math.min(MAX_DRIFT, this.drift + driftGain * late));
  }
}
