import type { ChannelRunner, RunnerEvent } from '../../asr/runner';
import type { Heard, Job } from '../../asr/scheduler';
import { segmentOf } from '../../asr/segments';
import { RecentAudio } from '../../audio/recent-audio';
import { samplesFromSeconds, secondsFromSamples } from '../../contract/clock';
import type { Segment } from '../../contract/meeting';
import type { RecognitionEvent } from '../../contract/streams';
import { openChannel } from '../channel';
import type { EngineContext } from '../context';

/** With the text this far behind, no more audio is taken. */
const MAX_LAG_SAMPLES = samplesFromSeconds(16);
/** A stream this far behind is a file in all but name, and waits its turn with the files. */
const BULK_LAG_SAMPLES = samplesFromSeconds(12);
/** The lag, and before it the longest utterance. */
const KEPT_SAMPLES = MAX_LAG_SAMPLES + samplesFromSeconds(32);

type Edge = Extract<RunnerEvent, { sample: number }>;

export interface ChannelHost {
  emit(event: RecognitionEvent): void;
  /** Each final that has words, after its event. */
  onLine(line: Segment): void;
  /** There is no model to go on with. */
  onFault(error: Error): void;
}

/** One channel of a stream that is not stored. An utterance's events all come before those of the next. */
export class StreamChannel {
  private readonly audio = new RecentAudio(KEPT_SAMPLES);
  private runner: ChannelRunner | undefined;
  private lines = 0;
  /** The VAD runs ahead of the model, so its events wait here for the final that they follow. */
  private readonly edges: Edge[] = [];
  /** The end of speech that was announced, and still lacks its final. */
  private endSample: number | undefined;
  private onFinal = (): void => {};

  constructor(
    private readonly context: EngineContext,
    readonly index: number,
    private readonly speaker: string | null,
    private readonly host: ChannelHost,
  ) {}

  get seconds(): number {
    return secondsFromSamples(this.audio.length);
  }

  /** No line that is still to come starts before this. */
  get settledSeconds(): number {
    return secondsFromSamples(this.runner?.settledSample ?? this.audio.length);
  }

  /** Takes up to a second of audio, and resolves when there is room for more. */
  async hear(samples: Float32Array): Promise<void> {
    const runner = (this.runner ??= await this.open());
    this.audio.append(samples);
    await runner.advance();
    while (runner.lagSamples > MAX_LAG_SAMPLES) await new Promise<void>((go) => (this.onFinal = go));
  }

  /** Makes final all that was heard. The next audio gets a new runner. */
  async flush(): Promise<void> {
    await this.runner?.finish();
    this.runner = undefined;
  }

  cancel(): void {
    this.runner?.cancel();
  }

  private open(): Promise<ChannelRunner> {
    return openChannel(this.context, {
      channel: 'file',
      audio: this.audio,
      startSample: this.audio.length,
      pace: 'live',
      scheduler: { submit: (job) => this.submit(job) },
      onEvent: (event) => this.handle(event),
    });
  }

  private submit(job: Job): Promise<Heard | undefined> {
    const final = this.runner!.lagSamples > BULK_LAG_SAMPLES ? 'bulk' : 'guest-final';
    const priority = job.priority === 'interim' ? 'guest-interim' : final;
    return this.context.speech.scheduler.submit({ ...job, priority });
  }

  private handle(event: RunnerEvent): void {
    const channel = this.index;
    if (event.type === 'speech-start' || event.type === 'speech-end') this.edges.push(event);
    else if (event.type === 'interim') this.announce('interim', event.segment);
    else if (event.type === 'final') this.settle(event.segments[0], event.doneSample);
    else if (event.type === 'waiting') this.host.onFault(new Error(event.reason));
    else if (event.type === 'failed') {
      const [start, end] = [event.span.startSample, event.span.endSample].map(secondsFromSamples);
      const message = `The speech from ${start} s to ${end} s was not transcribed. ${event.reason}`;
      this.host.emit({ type: 'error', channel, message });
    }
    while (this.endSample === undefined && this.edges.length > 0) {
      const { type, sample } = this.edges.shift()!;
      if (type === 'speech-end') this.endSample = sample;
      this.host.emit({ type, channel, time: secondsFromSamples(sample) });
    }
  }

  private settle(heard: Segment | undefined, doneSample: number): void {
    const isLast = this.endSample !== undefined && doneSample >= this.endSample;
    if (heard || isLast) {
      const line = this.announce('final', heard ?? segmentOf('file', this.endSample!, [], { model: null }));
      this.lines++;
      if (line.text) this.host.onLine(line);
    }
    if (isLast) this.endSample = undefined;
    this.onFinal();
  }

  private announce(type: 'interim' | 'final', heard: Segment): Segment {
    const line = { ...heard, id: `${this.index}-${this.lines}`, speaker: this.speaker };
    this.host.emit({ type, ...line, channel: this.index });
    return line;
  }
}
