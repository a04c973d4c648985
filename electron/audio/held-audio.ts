import { samplesFromMs, samplesFromSeconds } from '../contract/clock';
import type { Journal } from './journal';
import { Tape } from './tape';

/** More than the aligner and both echo cancellers hold together. */
const MOST_SAMPLES = samplesFromSeconds(6);
/** Less than this may wait in memory. */
const STEP_SAMPLES = samplesFromMs(200);

/** Keeps on disk, as it was captured, the audio that the aligner or an echo canceller holds back from a journal. */
export class HeldAudio {
  private readonly captured = new Tape(MOST_SAMPLES);
  private savedSample = 0;

  constructor(private readonly journal: Pick<Journal, 'setTail'>) {}

  /** `heldSamples` of all that was captured, these included, have not reached the journal. */
  push(samples: Float32Array, heldSamples: number): void {
    const { captured } = this;
    captured.append(samples);
    if (captured.length - this.savedSample < STEP_SAMPLES) return;
    this.savedSample = captured.length;
    const count = heldSamples < STEP_SAMPLES ? 0 : Math.min(heldSamples, MOST_SAMPLES);
    this.journal.setTail(captured.read(captured.length - count, count));
  }
}
