import { setTimeout as sleep } from 'node:timers/promises';
import { samplesFromMs, samplesFromSeconds, type SampleSpan } from '../contract/clock';
import { messageOf } from '../contract/errors';
import type { Channel, Segment } from '../contract/meeting';
import type { Cutter } from '../vad/cutter';
import type { Utterance, UtteranceEvent } from '../vad/utterance-buffer';
import { ChunkJoiner } from './chunk-joiner';
import { Listener, type ListenerOptions } from './listener';
import { Preview } from './preview';
import { ModelUnavailableError, type Heard } from './scheduler';
import { linesOf, segmentOf } from './segments';

const READ_SAMPLES = samplesFromSeconds(8);
/** Between utterances the audio is cut in steps this long, which halves the cost of silence. */
const IDLE_STEP_SAMPLES = samplesFromMs(128);
/** Finals that may wait in the scheduler at once. Live ones go singly, so that channels take turns. */
const IN_FLIGHT = { live: 1, stored: 24 };
const MODEL_RETRY_MS = 5000;

export type RunnerEvent =
  | { type: 'speech-start' | 'speech-end'; sample: number }
  | { type: 'interim'; segment: Segment }
  /** All audio before `doneSample` is now dealt with. A segment with no text withdraws an interim. */
  | { type: 'final'; segments: Segment[]; doneSample: number }
  | { type: 'failed'; span: SampleSpan; reason: string }
  /** There is no model, or the text cannot be stored. The audio waits on disk. */
  | { type: 'waiting'; reason: string };

export interface RunnerOptions extends ListenerOptions {
  channel: Channel;
  startSample: number;
  /** Live audio gets interim text, and one segment for each utterance. */
  pace: 'live' | 'stored';
  cutter: Cutter;
  onEvent: (event: RunnerEvent) => void;
  /** Awaited before each final. It calls `onLongWait` with the reason, when it keeps the text waiting. */
  whenStorable?: ((onLongWait: (reason: string) => void) => Promise<void>) | undefined;
}

interface Final extends Utterance {
  preview?: Preview;
  isLast: boolean;
  /** Resolves with undefined when the work has to be done again. */
  result?: Promise<Heard | Error | undefined>;
}

/** Turns one channel's audio into text. Finals come in order and are never dropped; a backlog is only offsets. */
export class ChannelRunner {
  private readonly listener: Listener;
  private readonly joiner = new ChunkJoiner();
  private readonly finals: Final[] = [];
  private readonly finishing = new AbortController();
  private preview: Preview | undefined;
  private cutSample: number;
  /** Where the voice of the open utterance starts. */
  private openSample: number | undefined;
  private cutting: Promise<void> = Promise.resolve();
  private committing: Promise<void> | undefined;
  private fault: unknown;

  constructor(private readonly options: RunnerOptions) {
    this.cutSample = options.startSample;
    this.listener = new Listener(options);
  }

  private get streaming(): boolean {
    return this.options.capabilities()?.streaming ?? false;
  }

  /** How far the text is behind the audio. A model that stalls in the middle of an utterance counts too. */
  get lagSamples(): number {
    const waiting = this.options.audio.length - (this.finals[0]?.span.endSample ?? this.cutSample);
    return Math.max(waiting, this.listener.unansweredSamples);
  }

  /** No line that is still to come starts before this. */
  get settledSample(): number {
    if (this.fault) return Infinity;
    const [first] = this.finals;
    return first ? (first.voiced ?? first.span).startSample : (this.openSample ?? this.cutSample);
  }

  /** Says that the audio has grown. Resolves when it is cut, which is before it is transcribed. */
  advance(): Promise<void> {
    const canWait = !this.preview && this.options.audio.length - this.cutSample < IDLE_STEP_SAMPLES;
    return canWait ? this.cutting : this.cutAll();
  }

  private cutAll(): Promise<void> {
    this.cutting = this.cutting.then(() => this.cut()).catch((error: unknown) => this.halt(error));
    return this.cutting;
  }

  /** Ends the open utterance and waits for all text. Rejects when some audio is left untranscribed. */
  async finish(): Promise<void> {
    await this.cutAll();
    for (const event of await this.options.cutter.finish()) this.handle(event);
    this.finishing.abort();
    await this.committing;
    if (this.fault) throw this.fault;
  }

  /** Drops the work that is left. No event follows. */
  cancel(): void {
    this.fault ??= new Error('The transcription was cancelled.');
    this.finishing.abort();
  }

  private halt(error: unknown): void {
    if (this.fault) return;
    this.fault = error;
    if (this.options.pace === 'live' && !this.finishing.signal.aborted) {
      this.options.onEvent({ type: 'waiting', reason: messageOf(error) });
    }
  }

  private async cut(): Promise<void> {
    const { audio, cutter } = this.options;
    while (this.cutSample < audio.length && !this.fault) {
      const endSample = Math.min(audio.length, this.cutSample + READ_SAMPLES);
      const events = await cutter.push(audio.read({ startSample: this.cutSample, endSample }));
      this.cutSample = endSample;
      for (const event of events) this.handle(event);
    }
    if (this.finals.length > 0) return;
    this.preview?.grow(
      this.cutSample,
      samplesFromMs(this.streaming ? 160 : this.options.settings().interimMs),
    );
  }

  private handle(event: UtteranceEvent): void {
    const { onEvent, pace } = this.options;
    if (event.type === 'start') {
      this.openSample = event.voicedSample;
      if (!event.continued) onEvent({ type: 'speech-start', sample: event.voicedSample });
      if (pace === 'live') this.preview = this.openPreview(event.startSample, event.voicedSample);
    } else if (event.type === 'pause') {
      // A streaming model has little left to do at the end, and a final would reset its state.
      if (this.finals.length === 0 && !this.streaming) this.preview?.anticipate(event);
    } else {
      const { span, voiced, reason } = event;
      const final: Final = { span, voiced, preview: this.preview, isLast: reason !== 'max-duration' };
      final.result =
        reason === 'too-short' ? Promise.resolve({ words: [], model: '' }) : this.preview?.close(event);
      this.preview = this.openSample = undefined;
      this.finals.push(final);
      this.startFinals();
      this.committing ??= this.commitAll();
      if (final.isLast) onEvent({ type: 'speech-end', sample: (voiced ?? span).endSample });
    }
  }

  private openPreview(startSample: number, voicedSample: number): Preview {
    const { channel, settings, onEvent } = this.options;
    const gated = settings().mode === 'segmented';
    return new Preview(startSample, gated ? voicedSample : undefined, {
      hear: (priority, utterance, isStale) =>
        this.listener.hear(priority, utterance, () => Boolean(this.fault) || isStale()),
      show: (words, heard) =>
        onEvent({ type: 'interim', segment: segmentOf(channel, startSample, words, heard) }),
      newWords: (words) => this.joiner.peek(words),
      isStreaming: () => this.streaming,
    });
  }

  private startFinals(): void {
    const { pace } = this.options;
    for (const final of this.finals.slice(0, IN_FLIGHT[pace])) {
      final.result ??= this.listener
        .hear(pace === 'live' ? 'final' : 'bulk', final, () => Boolean(this.fault))
        .catch((error: unknown) => (error instanceof Error ? error : new Error(messageOf(error))));
    }
  }

  private async commitAll(): Promise<void> {
    try {
      for (let final = this.finals[0]; final && !this.fault; final = this.finals[0]) {
        this.startFinals();
        const result = await final.result!;
        await this.options.whenStorable?.((reason) => this.options.onEvent({ type: 'waiting', reason }));
        if (!result || result instanceof ModelUnavailableError) {
          if (result) await this.waitForModel(result);
          final.result = undefined;
        } else if (!this.fault) {
          this.finals.shift();
          this.commit(final, result);
        }
      }
    } catch (error) {
      this.halt(error);
    }
    this.committing = undefined;
  }

  private async waitForModel(error: ModelUnavailableError): Promise<void> {
    const { signal } = this.finishing;
    if (signal.aborted || this.options.pace === 'stored') throw error;
    this.options.onEvent({ type: 'waiting', reason: error.message });
    await sleep(MODEL_RETRY_MS, undefined, { signal }).catch(() => {});
  }

  private commit({ span, voiced, preview, isLast }: Final, result: Heard | Error): void {
    const { channel, pace, onEvent } = this.options;
    const heard = result instanceof Error ? { words: [], model: null, language: undefined } : result;
    const words = voiced ? heard.words : this.joiner.take(heard.words, span, isLast);
    this.listener.add({ span, voiced }, words, heard.language);
    const segments =
      pace === 'stored'
        ? linesOf(words).map((line) => segmentOf(channel, line[0]!.startSample, line, heard))
        : words.length > 0 || preview?.shown
          ? [segmentOf(channel, span.startSample, words, heard)]
          : [];
    // The rest of an overlapping chunk belongs to the next one.
    const doneSample = voiced || isLast ? span.endSample : (words.at(-1)?.endSample ?? span.startSample);
    if (result instanceof Error) onEvent({ type: 'failed', span, reason: result.message });
    onEvent({ type: 'final', segments, doneSample });
  }
}
