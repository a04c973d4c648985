import { samplesFromMs } from '../contract/clock';
import type { Channel } from '../contract/meeting';
import type { SpeechJudge } from '../vad/silero';
import { BargeIn } from './barge-in';
import { EchoStream, LATENCY_SAMPLES } from './echo/stream';
import { joinSamples } from './pcm';
import { Resampler } from './resampler';

/** How long after its last sample the voice may still be heard: the output's delay, and the room's. */
const TAIL_SAMPLES = samplesFromMs(900);
/** A little more is played before the page hears of a stop. */
const OVERRUN_SAMPLES = samplesFromMs(40);
const NOTHING: Float32Array = new Float32Array(0);

/** A recording's channel, or the microphone that is open only for questions. */
type Input = Channel | 'questions';

/** One input's view of the voice. It takes as much of that as it has heard itself, so the two share a clock. */
class Hearer {
  private far = NOTHING;
  private lateSamples = 0;
  private tail = 0;
  private echo: EchoStream | undefined;
  private heardSomeone = false;
  private readonly bargeIn: BargeIn;

  /**
   * A `patient` one holds audio back until the echo is known, so that nobody's words are lost. Any other adds
   * little delay, and remembers the room from one reply to the next.
   */
  constructor(
    private readonly patient: boolean,
    judge: Promise<SpeechJudge>,
    onSpeech: () => void,
  ) {
    this.bargeIn = new BargeIn(judge, () => {
      this.heardSomeone = true;
      onSpeech();
    });
  }

  get isEchoOnly(): boolean {
    return this.tail > 0 && !this.heardSomeone;
  }

  play(sound: Float32Array): void {
    this.far = joinSamples([
      this.far,
      new Float32Array(Math.max(0, this.lateSamples - this.far.length)),
      sound,
    ]);
  }

  stop(): void {
    this.far = this.far.subarray(0, this.lateSamples + OVERRUN_SAMPLES);
  }

  hear(near: Float32Array, lateSamples: number): Float32Array {
    this.lateSamples = lateSamples;
    if (this.far.length === 0 && this.tail <= 0) return near;
    if (this.far.length > 0 && this.tail < TAIL_SAMPLES) this.begin();
    this.tail = this.far.length > 0 ? TAIL_SAMPLES : this.tail - near.length;
    const far = new Float32Array(near.length);
    far.set(this.far.subarray(0, near.length));
    this.far = this.far.subarray(near.length);
    const clean = (this.echo ??= new EchoStream(this.patient)).push(near, far);
    this.bargeIn.push(near, clean);
    return this.tail > 0 ? clean : joinSamples([clean, this.release()]);
  }

  release(): Float32Array {
    const silence = new Float32Array(this.patient ? 0 : LATENCY_SAMPLES);
    const rest = (this.patient ? this.echo?.finish() : this.echo?.push(silence, silence)) ?? NOTHING;
    if (this.patient) this.echo = undefined;
    this.bargeIn.push(silence, rest);
    return rest;
  }

  private begin(): void {
    this.heardSomeone = false;
    // Each reply reaches the speakers with a slightly different delay.
    this.echo?.recheck();
  }
}

/** Takes Earmark's own voice out of what it hears, and notices when someone talks over it. */
export class OwnVoice {
  private readonly hearers = new Map<Input, Hearer>();
  private resampling: { sampleRate: number; resampler: Resampler } | undefined;
  /** What has still to be played, for an input that opens in the middle of a reply. */
  private unplayed = { samples: NOTHING, endsMs: 0 };

  constructor(
    private readonly openJudge: () => Promise<SpeechJudge>,
    private readonly onSpeech: () => void,
  ) {}

  /** Takes sound as it is sent to the speakers, which is always before its echo. */
  play(sound: Float32Array, sampleRate: number): void {
    if (this.resampling?.sampleRate !== sampleRate)
      this.resampling = { sampleRate, resampler: new Resampler(sampleRate) };
    const more = this.resampling.resampler.push(sound);
    for (const hearer of this.hearers.values()) hearer.play(more);
    const samples = joinSamples([this.stillToPlay(), more]);
    this.unplayed = {
      samples,
      endsMs: performance.now() + samples.length / samplesFromMs(1),
    };
  }

  stop(): void {
    this.unplayed.endsMs = 0;
    for (const hearer of this.hearers.values()) hearer.stop();
  }

  /**
   * Gives the samples back untouched while Earmark is silent. Otherwise it may hold some for a later call.
   * `lateSamples` more have been captured already, and are held up on their way here.
   */
  remove(input: Input, samples: Float32Array, lateSamples = 0): Float32Array {
    let hearer = this.hearers.get(input);
    if (!hearer) {
      hearer = new Hearer(input !== 'questions', this.openJudge(), this.onSpeech);
      hearer.play(this.stillToPlay());
      this.hearers.set(input, hearer);
    }
    return hearer.hear(samples, lateSamples);
  }

  /** Whether Earmark is speaking, and nobody has been heard over it. */
  isEchoOnly(input: Input): boolean {
    return this.hearers.get(input)?.isEchoOnly ?? false;
  }

  /** Ends an input, and gives the samples that were held. */
  forget(input: Input): Float32Array {
    const rest = this.hearers.get(input)?.release() ?? NOTHING;
    this.hearers.delete(input);
    return rest;
  }

  private stillToPlay(): Float32Array {
    const { samples, endsMs } = this.unplayed;
    return samples.subarray(
      Math.max(0, samples.length - Math.round(samplesFromMs(endsMs - performance.now()))),
    );
  }
}
