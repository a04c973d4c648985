import { Aligner, type Aligned } from './aligner';
import { EchoStream } from './echo/stream';
import { joinSamples } from './pcm';

/** Both sides of a call on one clock, with the far side's echo taken out of the microphone, which comes later. */
export class CallAudio {
  private readonly aligner: Aligner;
  private readonly echo = new EchoStream(true);
  private inCanceller = 0;

  constructor(nowMs: number) {
    this.aligner = new Aligner(nowMs);
  }

  /** How much each side has yet to give, to reach what the microphone has captured. */
  get heldSamples(): Record<keyof Aligned, number> {
    const { heldSamples } = this.aligner;
    return { microphone: heldSamples + this.inCanceller, system: heldSamples };
  }

  /** How much of what a side has itself captured has not been given yet. */
  ownHeldSamples(stream: keyof Aligned): number {
    return stream === 'system' ? this.aligner.heldSystemSamples : this.heldSamples.microphone;
  }

  push(stream: keyof Aligned, samples: Float32Array, nowMs: number): Aligned {
    return this.clean(this.aligner.push(stream, samples, nowMs));
  }

  /** Gives all that is held, after which both sides are equally long. */
  finish(): Aligned {
    const { microphone, system } = this.clean(this.aligner.finish());
    this.inCanceller = 0;
    return { microphone: joinSamples([microphone, this.echo.finish()]), system };
  }

  private clean({ microphone, system }: Aligned): Aligned {
    const cleaned = this.echo.push(microphone, system);
    this.inCanceller += microphone.length - cleaned.length;
    return { microphone: cleaned, system };
  }
}
