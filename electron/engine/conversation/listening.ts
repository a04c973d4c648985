import { setTimeout as sleep } from 'node:timers/promises';
import type { RunnerEvent } from '../../asr/runner';
import type { AudioSource } from '../../audio/source';
import { messageOf } from '../../contract/errors';
import type { ListeningMode, ListeningState } from '../../contract/replies';
import type { EngineContext } from '../context';
import type { Asides, MeetingAudio } from './asides';
import { Ear, type EarListeners } from './ear';
import { WakeWatch } from './wake-watch';

const PING_MS = 4000;
const MISSED_PINGS = 3;
/** A key that is stuck must not keep a meeting from being recorded. */
const MAX_PUSH_MS = 30_000;
/** The last word is still on its way through the system's buffers when the key is let go. */
const RELEASE_MS = 200;

export interface ListeningOptions extends Pick<EarListeners, 'onSpeech' | 'onQuestion'> {
  conversation: string;
  mode: ListeningMode;
  /** Absent during a recording, whose microphone is borrowed. */
  source?: AudioSource;
  ownVoice: Asides['ownVoice'];
}

/** One stretch of listening for questions: a press of the key, or hands-free until it is turned off. */
export class Listening {
  state: ListeningState;
  private readonly ear: Ear | undefined;
  private readonly wake: WakeWatch | undefined;
  private readonly stopping = new AbortController();
  private readonly timers: NodeJS.Timeout[];
  private reading: Promise<void> | undefined;
  private finishing: Promise<void> | undefined;
  private missedPings = 0;

  constructor(
    private readonly context: EngineContext,
    private readonly options: ListeningOptions,
  ) {
    const { conversation, mode, source } = options;
    const listeners: EarListeners = {
      onSpeech: options.onSpeech,
      onText: (text) => text !== this.state.text && this.update({ text, problem: undefined }),
      onProblem: (problem) => this.update({ problem }),
      onQuestion: (text, speechEndedMs) => {
        options.onQuestion(text, speechEndedMs);
        this.update({ text: '' });
      },
    };
    if (mode === 'hands-free' && !source) this.wake = new WakeWatch(listeners);
    else
      this.ear = new Ear(context, mode === 'hands-free', listeners, () =>
        options.ownVoice.isEchoOnly('questions'),
      );
    this.state = {
      conversation,
      mode,
      status: source ? 'opening' : this.wake ? 'waiting' : 'listening',
      text: '',
    };
    this.update({});
    this.timers = [
      setInterval(() => (++this.missedPings > MISSED_PINGS ? this.close() : this.update({})), PING_MS),
    ];
    if (mode === 'push-to-talk') this.timers.push(setTimeout(() => void this.finish(), MAX_PUSH_MS));
    if (source) this.reading = this.read(source).catch((error: unknown) => this.close(messageOf(error)));
  }

  get isOpen(): boolean {
    return this.state.status !== 'closed';
  }

  get borrows(): boolean {
    return !this.options.source;
  }

  keep(): void {
    this.missedPings = 0;
  }

  /** Takes the recording's microphone. While the key is held, the meeting gets silence in its place. */
  divert(samples: Float32Array): Float32Array {
    if (!this.borrows || this.stopping.signal.aborted) return samples;
    this.wake?.tick();
    this.ear?.push(samples);
    return this.ear ? new Float32Array(samples.length) : samples;
  }

  filter(event: RunnerEvent, audio: MeetingAudio): RunnerEvent {
    return this.isOpen && this.wake ? this.wake.filter(event, audio) : event;
  }

  /** Asks what was heard. */
  finish(): Promise<void> {
    return (this.finishing ??= this.drain().then(
      (wasAsked) =>
        this.close(wasAsked ? undefined : 'No question was heard. Hold the button while you speak.'),
      (error: unknown) => this.close(messageOf(error)),
    ));
  }

  close(problem?: string): void {
    if (!this.isOpen) return;
    this.stopping.abort();
    this.ear?.close();
    this.timers.forEach(clearTimeout);
    this.update({ status: 'closed', text: '', problem });
  }

  private async drain(): Promise<boolean> {
    const waits = this.ear?.hasWholeQuestion === false;
    if (waits && this.borrows) await sleep(RELEASE_MS);
    this.stopping.abort();
    if (waits) await this.reading;
    return this.ear?.finish() ?? true;
  }

  private async read(source: AudioSource): Promise<void> {
    for await (const event of source(this.stopping.signal)) {
      if (!this.isOpen) return;
      if (event.type !== 'audio') continue;
      if (this.state.status === 'opening') this.update({ status: 'listening' });
      this.ear?.push(this.options.ownVoice.remove('questions', event.samples));
    }
  }

  private update(change: Partial<ListeningState>): void {
    this.state = { ...this.state, ...change };
    this.context.emit({ type: 'listening-state', state: this.state });
  }
}
