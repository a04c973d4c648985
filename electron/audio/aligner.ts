import { SAMPLE_RATE, samplesFromMs, samplesFromSeconds } from '../contract/clock';
import { joinSamples } from './pcm';
import { REACH_SAMPLES, Tape } from './tape';

/** The two captures have unknown latencies. Placing system audio this much early keeps it ahead of its echo. */
export const LEAD_SAMPLES = samplesFromMs(120);
/** A stream that starts, or comes back, is watched for this long before it is placed. */
const SETTLE_MS = 400;
/** A stream is absent when it has been this far behind the other for this long. */
const ABSENT = { samples: samplesFromMs(1000), ms: 700 };
/** More skew than this is lost audio, and is made up with silence. Less is drift, and is resampled away. */
const JUMP_SAMPLES = samplesFromMs(80);
/** While this process falls behind both streams, their skew swings to and fro. Lost audio keeps it on one side. */
const JUMP_AFTER_MS = 1500;
/**
 * Skew below `ignored` is jitter, and the rest is spread over `span`. The echo canceller has to follow the rate,
 * so it changes by at most 8 ppm a second, however wrong a busy computer makes the skew look.
 */
const DRIFT = {
  ignored: samplesFromMs(4),
  span: samplesFromSeconds(60),
  changePerSample: 8e-6 / SAMPLE_RATE,
};
const ARRIVALS = { windowMs: 1000, windows: 3 };

export interface Aligned {
  microphone: Float32Array;
  system: Float32Array;
}

/** One stream's audio that waits for the other's. */
class Lane {
  waiting: Float32Array = new Float32Array(0);
  isAbsent = false;
  private placed = 0;
  private arrivals: { sinceMs: number; origin: number }[] = [];

  /** When, in samples of the wall clock, the first sample would have come. Audio is often late, but never early. */
  get origin(): number {
    return Math.min(...this.arrivals.map(({ origin }) => origin));
  }

  push(samples: Float32Array, nowMs: number): void {
    if (this.isAbsent) [this.isAbsent, this.arrivals] = [false, []];
    this.waiting = joinSamples([this.waiting, samples]);
    this.placed += samples.length;
    const origin = (nowMs * SAMPLE_RATE) / 1000 - this.placed;
    const last = this.arrivals.at(-1);
    if (last && nowMs - last.sinceMs < ARRIVALS.windowMs) last.origin = Math.min(last.origin, origin);
    else this.arrivals = [...this.arrivals, { sinceMs: nowMs, origin }].slice(-ARRIVALS.windows);
  }

  /** Puts silence before the waiting audio, or with a negative count drops its start. */
  shift(samples: number): void {
    this.waiting =
      samples < 0 ? this.waiting.subarray(-samples) : joinSamples([new Float32Array(samples), this.waiting]);
    this.placed += samples;
    for (const arrival of this.arrivals) arrival.origin -= samples;
  }

  /** Gives silence for what it lacks. */
  take(samples: number): Float32Array {
    const taken = new Float32Array(samples);
    taken.set(this.waiting.subarray(0, samples));
    this.placed += Math.max(0, samples - this.waiting.length);
    this.waiting = this.waiting.subarray(samples);
    return taken;
  }
}

/**
 * Puts system audio on the microphone's clock, by when each arrives. Either stream may stall, end or come back,
 * and the other goes on.
 */
export class Aligner {
  private readonly lanes = { microphone: new Lane(), system: new Lane() };
  private readonly tape = new Tape(8 * REACH_SAMPLES);
  private tapePosition = 0;
  /** System samples for each of the microphone's. */
  private step = 1;
  private newcomer: { lane: Lane; untilMs: number } | undefined;
  private skewed = { side: 0, sinceMs: 0 };
  private behindSinceMs: number | undefined;

  constructor(nowMs: number) {
    this.newcomer = { lane: this.lanes.system, untilMs: nowMs + SETTLE_MS };
  }

  /** Gives the audio that both streams have now reached, in equal lengths. */
  push(stream: keyof Aligned, samples: Float32Array, nowMs: number): Aligned {
    const { microphone, system } = this.lanes;
    const lane = this.lanes[stream];
    if (lane.isAbsent) this.newcomer = { lane, untilMs: nowMs + SETTLE_MS };
    lane.push(lane === system ? this.resample(samples) : samples, nowMs);
    if (this.newcomer && nowMs < this.newcomer.untilMs) return this.take(0);
    if (!microphone.isAbsent && !system.isAbsent) this.correct(lane === system ? samples.length : 0, nowMs);
    this.newcomer = undefined;

    const [behind, ahead] = [microphone, system].sort((a, b) => a.waiting.length - b.waiting.length) as [
      Lane,
      Lane,
    ];
    const isFarBehind = ahead.waiting.length - behind.waiting.length > ABSENT.samples;
    // After a pause of this process, one stream's backlog comes just before the other's.
    this.behindSinceMs = isFarBehind ? (this.behindSinceMs ?? nowMs) : undefined;
    if (nowMs - (this.behindSinceMs ?? nowMs) > ABSENT.ms) behind.isAbsent = true;
    return this.take((behind.isAbsent ? ahead : behind).waiting.length);
  }

  /** How much of the microphone's audio has not been given yet. */
  get heldSamples(): number {
    return this.lanes.microphone.waiting.length;
  }

  get heldSystemSamples(): number {
    return this.lanes.system.waiting.length;
  }

  finish(): Aligned {
    return this.take(Math.max(this.heldSamples, this.heldSystemSamples));
  }

  private take(samples: number): Aligned {
    return { microphone: this.lanes.microphone.take(samples), system: this.lanes.system.take(samples) };
  }

  private resample(samples: Float32Array): Float32Array {
    const { tape, step } = this;
    tape.append(samples);
    const count = Math.max(0, Math.floor((tape.length - REACH_SAMPLES - this.tapePosition) / step));
    const resampled = tape.interpolate(this.tapePosition, step, count);
    this.tapePosition += count * step;
    return resampled;
  }

  private correct(elapsedSamples: number, nowMs: number): void {
    const { microphone, system } = this.lanes;
    /** How much later the system's audio belongs than it is placed. */
    const skew = Math.round(system.origin - microphone.origin - LEAD_SAMPLES);
    if (!Number.isFinite(skew)) return;
    const side = Math.abs(skew) < JUMP_SAMPLES ? 0 : Math.sign(skew);
    if (side !== this.skewed.side) this.skewed = { side, sinceMs: nowMs };
    if (!this.newcomer && side !== 0 && nowMs - this.skewed.sinceMs < JUMP_AFTER_MS) return;
    if (!this.newcomer && side === 0) {
      const wanted = 1 - (Math.sign(skew) * Math.max(0, Math.abs(skew) - DRIFT.ignored)) / DRIFT.span;
      const most = DRIFT.changePerSample * elapsedSamples;
      this.step = Math.max(this.step - most, Math.min(this.step + most, wanted));
      return;
    }
    const [early, late] = skew > 0 ? [system, microphone] : [microphone, system];
    let gap = Math.abs(skew);
    if (this.newcomer?.lane === late) {
      // A microphone that comes back fills its gap with silence, which was done here already.
      const sound = late.waiting.findIndex((sample) => sample !== 0);
      const dropped = Math.min(gap, late.waiting.length, sound < 0 ? gap : sound + 2 * LEAD_SAMPLES);
      late.shift(-dropped);
      gap -= dropped;
    }
    early.shift(gap);
  }
}
