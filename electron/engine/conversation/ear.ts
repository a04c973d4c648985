import { Turn } from '../../answer/turn';
import type { ChannelRunner, RunnerEvent } from '../../asr/runner';
import { withoutEchoLines } from '../../asr/echo-lines';
import { RecentAudio } from '../../audio/recent-audio';
import { samplesFromSeconds } from '../../contract/clock';
import type { Settings } from '../../contract/settings';
import { openChannel } from '../channel';
import type { EngineContext } from '../context';

const KEPT_SAMPLES = samplesFromSeconds(60);
/** Shorter than a meeting's, because a turn that sounds unfinished waits on by itself. */
const PADDING_MS = 190;

export interface EarListeners {
  onSpeech(): void;
  onText(text: string): void;
  onQuestion(text: string, speechEndedMs: number): void;
  onProblem(message: string): void;
}

/** Hears questions with the speech model in use. Their audio and text are never stored. */
export class Ear {
  private readonly audio = new RecentAudio(KEPT_SAMPLES);
  private readonly turn = new Turn();
  private readonly runner: Promise<ChannelRunner>;
  private closed = false;

  /** With `endsTurns` a pause ends the question, and otherwise only `finish` does. */
  constructor(
    context: EngineContext,
    private readonly endsTurns: boolean,
    private readonly listeners: EarListeners,
    isEchoOnly: () => boolean,
  ) {
    const settings = (): Settings => {
      const { vad, ...rest } = context.settings();
      return {
        ...rest,
        mode: 'segmented',
        vad: { ...vad, paddingMs: PADDING_MS },
      };
    };
    this.runner = openChannel(
      { ...context, settings },
      {
        channel: 'microphone',
        audio: this.audio,
        startSample: 0,
        pace: 'live',
        onEvent: withoutEchoLines(isEchoOnly, (event) => this.handle(event)),
      },
    );
  }

  get hasWholeQuestion(): boolean {
    return this.turn.text !== '' && this.turn.isOver(this.audio.length);
  }

  push(samples: Float32Array): void {
    if (this.closed) return;
    this.audio.append(samples);
    void this.runner.then(
      (runner) => runner.advance(),
      () => {},
    );
    this.endTurnIfOver();
  }

  /** Asks what was heard, once its final text is there. Resolves with false when nothing was. */
  async finish(): Promise<boolean> {
    await (await this.runner).finish();
    const wasAsked = !this.closed && this.ask();
    this.closed = true;
    return wasAsked;
  }

  close(): void {
    this.closed = true;
    void this.runner.then(
      (runner) => runner.cancel(),
      () => {},
    );
  }

  private handle(event: RunnerEvent): void {
    if (this.closed) return;
    if (event.type === 'speech-start') this.listeners.onSpeech();
    if (event.type === 'failed' || event.type === 'waiting') this.listeners.onProblem(event.reason);
    this.turn.push(event);
    if (event.type === 'interim' || event.type === 'final') this.listeners.onText(this.turn.text);
    this.endTurnIfOver();
  }

  private endTurnIfOver(): void {
    if (this.endsTurns && this.hasWholeQuestion) this.ask();
  }

  private ask(): boolean {
    const text = this.turn.take();
    if (text) this.listeners.onQuestion(text, this.audio.voiceEndedMs(this.turn.endSample));
    return text !== '';
  }
}
