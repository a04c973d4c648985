import { samplesFromMs, samplesFromSeconds, secondsFromSamples } from '../contract/clock';
import type { EngineEvent } from '../contract/events';
import type { Channel } from '../contract/meeting';
import { SILENT_LEVEL } from '../contract/microphone-check';

const LEVEL_SAMPLES = samplesFromMs(96);
const DEAD_SAMPLES = samplesFromSeconds(8);
const BEHIND_SAMPLES = samplesFromSeconds(8);

export interface InputState {
  /** Where the meeting is. It stands still in a pause. */
  clockSample: number;
  lagSamples: number;
  paused: boolean;
}

/** Reports a live channel's level, and warns once each time that it goes dead or falls behind. */
export class InputWatch {
  private sample = 0;
  private aliveSample = 0;
  private energy = 0;
  private counted = 0;
  private dead = false;
  private behind = false;

  constructor(
    private readonly meeting: string,
    private readonly channel: Channel,
    private readonly emit: (event: EngineEvent) => void,
  ) {}

  /** This much silence is to come that the microphone did not give. */
  excuse(samples: number): void {
    this.aliveSample = this.sample + samples;
  }

  push(samples: Float32Array, { clockSample, lagSamples, paused }: InputState): void {
    if (!paused) for (let i = 0; i < samples.length; i++) this.energy += samples[i]! ** 2;
    this.counted += samples.length;
    this.sample += samples.length;
    if (this.counted < LEVEL_SAMPLES) return;
    const { meeting, channel } = this;
    const level = Math.sqrt(this.energy / this.counted);
    this.energy = this.counted = 0;
    if (level > SILENT_LEVEL || paused) this.aliveSample = this.sample;
    const dead = channel === 'microphone' && this.sample - this.aliveSample > DEAD_SAMPLES;
    this.emit({
      type: 'level',
      channel,
      level,
      time: secondsFromSamples(clockSample),
      lag: secondsFromSamples(lagSamples),
      isDead: dead,
    });

    if (dead && !this.dead) {
      const message = 'The microphone gives only silence. Check that it is not muted, or choose another.';
      this.emit({ type: 'warning', meeting, about: 'silent-input', message });
    }
    const behind = channel !== 'system' && lagSamples > (this.behind ? BEHIND_SAMPLES / 4 : BEHIND_SAMPLES);
    if (behind && !this.behind) {
      const message =
        'The text is behind the speech: the model is slow or has stalled. Nothing is lost; a smaller model would keep up better.';
      this.emit({ type: 'warning', meeting, about: 'lag', message });
    }
    [this.dead, this.behind] = [dead, behind];
  }
}
