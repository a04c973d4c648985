import { samplesFromMs, type SampleSpan } from '../contract/clock';
import type { VadSettings } from '../contract/settings';

/** Silero judges this many samples at a time: 32 ms. */
export const FRAME_SAMPLES = 512;

/** After this much silence the last word is over, and the final text can be worked out ahead of time. */
const PAUSE_MS = 128;
/** A flush looks for a quiet point in this last share of the utterance. */
const FLUSH_SEARCH_SHARE = 0.4;

export interface Utterance {
  /** With the lookback and the padding. */
  span: SampleSpan;
  /** From the first voiced frame to the last. Absent where nothing listened for a voice. */
  voiced?: SampleSpan;
}

export type UtteranceEvent =
  /** `continued` follows a flush, with no silence between. */
  | { type: 'start'; startSample: number; voicedSample: number; continued: boolean }
  /** The utterance may be over. If it is, `end` follows with the same `voiced`. */
  | ({ type: 'pause' } & Utterance)
  | ({ type: 'end'; reason: 'silence' | 'max-duration' | 'stop' | 'too-short' } & Utterance);

interface Frame {
  startSample: number;
  voiced: boolean;
  energy: number;
}

function framesFromMs(ms: number): number {
  return Math.max(1, Math.round(samplesFromMs(ms) / FRAME_SAMPLES));
}

/**
 * Cuts a stream of frames into utterances that never overlap. It deals in positions only: the journal
 * holds the audio, so the lookback is a step back in it.
 */
export class UtteranceBuffer {
  /** The trigger window while silent, and the whole utterance while it is open. */
  private frames: Frame[] = [];
  private open: { startSample: number; continued: boolean } | undefined;
  private voiced = false;
  private silentFrames = 0;
  /** Where the last utterance ended, which is as far as a lookback may reach. */
  private floorSample: number;

  constructor(
    private readonly settings: VadSettings,
    private nextSample = 0,
  ) {
    this.floorSample = nextSample;
  }

  push(speechProbability: number, energy: number): UtteranceEvent[] {
    const { speechThreshold, silenceThreshold } = this.settings;
    const threshold = this.voiced ? Math.min(silenceThreshold, speechThreshold) : speechThreshold;
    this.voiced = speechProbability >= threshold;
    this.silentFrames = this.voiced ? 0 : this.silentFrames + 1;
    this.frames.push({ startSample: this.nextSample, voiced: this.voiced, energy });
    this.nextSample += FRAME_SAMPLES;
    return this.open ? this.extend(this.open.startSample) : this.trigger();
  }

  /** `endSample` is the end of the stream, which may be short of a whole frame. */
  finish(endSample = this.nextSample): UtteranceEvent[] {
    return this.open ? [this.close(endSample, 'stop')] : [];
  }

  private trigger(): UtteranceEvent[] {
    const { triggerWindowMs, triggerShare, lookbackMs } = this.settings;
    const window = framesFromMs(triggerWindowMs);
    this.frames = this.frames.slice(-window);
    const voiced = this.frames.filter((frame) => frame.voiced);
    if (voiced.length / window < triggerShare) return [];
    const voicedSample = voiced[0]!.startSample;
    const startSample = Math.max(this.floorSample, voicedSample - samplesFromMs(lookbackMs));
    this.open = { startSample, continued: false };
    return [{ type: 'start', voicedSample, ...this.open }];
  }

  private extend(startSample: number): UtteranceEvent[] {
    if (this.silentFrames >= framesFromMs(this.settings.paddingMs))
      return [this.close(this.nextSample, 'silence')];
    if (this.nextSample + FRAME_SAMPLES - startSample > samplesFromMs(this.settings.maxDurationMs)) {
      return this.flush();
    }
    if (this.silentFrames !== framesFromMs(PAUSE_MS)) return [];
    return [{ type: 'pause', ...this.utterance(this.nextSample) }];
  }

  private flush(): UtteranceEvent[] {
    const { frames } = this;
    // Energy finds the gap between words. A closed mouth in mid-word is quiet too, but is voiced and short.
    const loudness = (index: number): number =>
      frames
        .slice(index - 1, index + 3)
        .reduce((sum, frame) => sum + frame.energy * (frame.voiced ? 1 : 0.1), 0);
    let quietest = frames.length - 1;
    let least = Infinity;
    for (
      let index = Math.ceil(frames.length * (1 - FLUSH_SEARCH_SHARE));
      index < frames.length - 2;
      index++
    ) {
      if (loudness(index) <= least) [quietest, least] = [index + 1, loudness(index)];
    }
    const startSample = frames[quietest]!.startSample;
    const end = this.close(startSample, 'max-duration');
    this.frames = frames.slice(quietest);
    this.open = { startSample, continued: true };
    return [end, { type: 'start', voicedSample: startSample, ...this.open }];
  }

  private utterance(endSample: number): Required<Utterance> {
    const { startSample } = this.open!;
    const voiced = this.frames.filter((frame) => frame.voiced && frame.startSample < endSample);
    const voicedEnd = voiced.length > 0 ? voiced.at(-1)!.startSample + FRAME_SAMPLES : startSample;
    return {
      span: { startSample, endSample },
      voiced: {
        startSample: voiced[0]?.startSample ?? startSample,
        endSample: Math.min(voicedEnd, endSample),
      },
    };
  }

  private close(endSample: number, reason: 'silence' | 'max-duration' | 'stop'): UtteranceEvent {
    const voicedSamples = this.frames.filter((frame) => frame.voiced).length * FRAME_SAMPLES;
    // What follows a flush is the end of real speech, however short it is.
    const leastSamples = this.open!.continued ? 1 : samplesFromMs(this.settings.minDurationMs);
    const tooShort = reason !== 'max-duration' && voicedSamples < leastSamples;
    const utterance = this.utterance(endSample);
    this.floorSample = endSample;
    this.frames = [];
    this.open = undefined;
    return { type: 'end', reason: tooShort ? 'too-short' : reason, ...utterance };
  }
}
