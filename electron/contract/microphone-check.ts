/** A level that a voice passes, and a quiet room does not. It is RMS, 0 to 1. */
const VOICE_LEVEL = 0.01;
/** Below any live microphone's own hiss: about one step of 16-bit audio. */
export const SILENT_LEVEL = 4e-5;
export const MICROPHONE_CHECK_MS = 8000;

export type MicrophoneVerdict = 'good' | 'quiet' | 'silent';

/** Judges a microphone by its levels. It is `good` once a third of a second has been as loud as a voice. */
export class MicrophoneJudge {
  private loudSeconds = 0;
  private peak = 0;

  /** Returns the level of these samples, where `fullScale` is the loudest that one can be. */
  hear(samples: Float32Array | Int16Array, sampleRate: number, fullScale = 1): number {
    let sum = 0;
    for (const sample of samples) sum += sample * sample;
    const level = Math.sqrt(sum / Math.max(1, samples.length)) / fullScale;
    if (level >= VOICE_LEVEL) this.loudSeconds += samples.length / sampleRate;
    this.peak = Math.max(this.peak, level);
    return level;
  }

  get verdict(): MicrophoneVerdict {
    return this.loudSeconds >= 1 / 3 ? 'good' : this.peak > SILENT_LEVEL ? 'quiet' : 'silent';
  }
}
