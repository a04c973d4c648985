import type { SpeechJudge } from '../vad/silero';
import { FRAME_SAMPLES } from '../vad/utterance-buffer';
import { energyOf } from './echo/blocks';
import { joinSamples } from './pcm';

/** Echo that a canceller has yet to learn is voiced too, but it is a small share of what was heard. */
const SPEECH = { frames: 2, probability: 0.5, share: 0.35 };

/** Notices someone who starts to talk over a loudspeaker. */
export class BargeIn {
  private heard: Float32Array = new Float32Array(0);
  private clean: Float32Array = new Float32Array(0);
  private voicedFrames = 0;
  private judging: Promise<unknown>;

  constructor(
    private readonly judge: Promise<SpeechJudge>,
    private readonly onSpeech: () => void,
  ) {
    // A VAD that fails is reported by the input's own runner.
    this.judging = judge.catch(() => {});
  }

  /** Takes more of a stream before and after echo cancellation. The clean one may trail. */
  push(moreHeard: Float32Array, moreClean: Float32Array): void {
    const [heard, clean] = [joinSamples([this.heard, moreHeard]), joinSamples([this.clean, moreClean])];
    const whole = clean.length - (clean.length % FRAME_SAMPLES);
    [this.heard, this.clean] = [heard.subarray(whole), clean.subarray(whole)];
    if (whole > 0)
      this.judging = this.judging.then(() => this.listen(heard, clean.subarray(0, whole))).catch(() => {});
  }

  private async listen(heard: Float32Array, clean: Float32Array): Promise<void> {
    for (const [index, probability] of (await (await this.judge)(clean)).entries()) {
      const energy = (samples: Float32Array): number =>
        energyOf(samples.subarray(index * FRAME_SAMPLES, (index + 1) * FRAME_SAMPLES));
      const isSpeech = probability >= SPEECH.probability && energy(clean) >= SPEECH.share * energy(heard);
      this.voicedFrames = isSpeech ? this.voicedFrames + 1 : 0;
      if (this.voicedFrames === SPEECH.frames) this.onSpeech();
    }
  }
}
