import { joinSamples } from './pcm';

/** Leaves the paused stretches out of a stream. Each becomes a short silence, which ends the open utterance. */
export class PauseGate {
  /** Where each change is still to come, in samples from here. */
  private readonly changes: number[] = [];

  constructor(
    private readonly gapSamples: number,
    private paused: boolean,
  ) {}

  /** Pauses or resumes, once the audio that was captured before now has passed. */
  toggle(afterSamples: number): void {
    this.changes.push(Math.max(afterSamples, this.changes.at(-1) ?? 0));
  }

  pass(samples: Float32Array): Float32Array {
    const { changes } = this;
    if (changes.length === 0) return this.paused ? new Float32Array(0) : samples;
    const kept: Float32Array[] = [];
    let from = 0;
    while (changes.length > 0 && changes[0]! <= samples.length) {
      const at = changes.shift()!;
      if (!this.paused) kept.push(samples.subarray(from, at), new Float32Array(this.gapSamples));
      [from, this.paused] = [at, !this.paused];
    }
    if (!this.paused) kept.push(samples.subarray(from));
    changes.forEach((at, index) => (changes[index] = at - samples.length));
    return joinSamples(kept);
  }
}
