import { withoutEchoLines } from '../asr/echo-lines';
import type { ChannelRunner, RunnerEvent } from '../asr/runner';
import type { Aligned } from '../audio/aligner';
import { CallAudio } from '../audio/call';
import { HeldAudio } from '../audio/held-audio';
import type { Journal } from '../audio/journal';
import { PauseGate } from '../audio/pause-gate';
import { samplesFromMs, secondsFromSamples } from '../contract/clock';
import { messageOf } from '../contract/errors';
import type { Channel, MeetingSummary, Segment } from '../contract/meeting';
import { openChannel, storing } from './channel';
import type { EngineContext, Library } from './context';
import { retryFailedSpans } from './failed-spans';
import { markGap } from './gap-marks';
import { InputWatch } from './input-watch';
import { LiveLines } from './live-lines';

/** A pause leaves the silence that ends an utterance, and this much more. */
const PAUSE_MARGIN_MS = 300;

interface LiveChannel {
  channel: Channel;
  journal: Journal;
  held: HeldAudio;
  /** How much the canceller of Earmark's own voice holds. */
  asideSamples: number;
  gate: PauseGate;
  runner: ChannelRunner;
  watch: InputWatch;
}

/** Takes a recording's audio to the disk and on to the runners: the microphone's, and in a call the system's too. */
export class LiveMeeting {
  private readonly lines: LiveLines;
  private readonly channels: Partial<Record<keyof Aligned, LiveChannel>> = {};
  private call: CallAudio | undefined;
  private paused = false;
  /** Where the microphone's last audio ends on the meeting's clock. */
  private heardSample = 0;
  /** Retries and marks that Stop waits for. It never rejects. */
  private chores: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly context: EngineContext,
    private readonly library: Library,
    private readonly summary: MeetingSummary,
  ) {
    this.lines = new LiveLines(context, library, summary, () =>
      Object.values(this.channels).map(({ channel, runner }) => [
        channel,
        secondsFromSamples(runner.settledSample),
      ]),
    );
  }

  /** A file that is played at the pace of speech takes the microphone's place. */
  async openMicrophone(channel: 'microphone' | 'file'): Promise<void> {
    this.channels.microphone = await this.open(channel, 0);
  }

  /** Makes the meeting a call from here on. */
  async openSystem(): Promise<void> {
    if (this.call) return;
    const near = this.channels.microphone!.journal;
    const system = await this.open('system', near.length);
    system.journal.padTo(near.length);
    this.channels.system = { ...system, gate: this.gate() };
    this.call = new CallAudio(performance.now());
    this.lines.relabel();
  }

  /** Throws when the audio cannot be saved. */
  hear(stream: keyof Aligned, samples: Float32Array): void {
    const spoken = stream === 'microphone' ? this.context.asides().divert(samples) : samples;
    if (this.call) this.keepBoth(this.call.push(stream, spoken, performance.now()));
    else this.keep(stream, spoken);
    const live = this.channels[stream]!;
    const heldSamples = (this.call?.ownHeldSamples(stream) ?? 0) + live.asideSamples;
    live.held.push(this.paused ? new Float32Array(spoken.length) : spoken, heldSamples);
    if (stream === 'microphone') this.heardSample = live.journal.length + heldSamples;
    const all = Object.values(this.channels);
    live.watch.push(samples, {
      clockSample: Math.max(...all.map(({ journal }) => journal.length)),
      lagSamples: Math.max(...all.map(({ runner }) => runner.lagSamples)),
      paused: this.paused,
    });
    this.lines.advance();
  }

  get position(): number {
    return this.heardSample;
  }

  /** The microphone missed something at `startSample`, and `samples` of silence stand in for it. */
  markGap(reason: string, samples: number, startSample = this.heardSample): void {
    this.channels.microphone!.watch.excuse(samples);
    if (this.paused) return;
    const { context, library, summary } = this;
    const span = { startSample, endSample: startSample + samples };
    const marked = library.store.database
      .whenWritable()
      .then(() => markGap(context, library.store, summary.id, span, reason))
      .catch((error: unknown) =>
        context.emit({ type: 'warning', meeting: summary.id, message: messageOf(error) }),
      );
    this.chores = Promise.all([this.chores, marked]);
  }

  /** Tries the failed spans again, while the recording goes on. */
  retry(): Promise<void> {
    const { context, library, summary } = this;
    const add = (line: Segment): void => this.lines.add(line);
    const retried = this.chores.then(() => retryFailedSpans(context, library.store, summary.id, { add }));
    this.chores = retried.catch(() => {});
    return retried;
  }

  setPaused(paused: boolean): void {
    if (paused === this.paused) return;
    this.paused = paused;
    const { microphone, system } = this.channels;
    // What is held for alignment or echo was captured before now, on both channels up to the same point.
    const held = this.call?.heldSamples ?? { microphone: 0, system: 0 };
    microphone?.gate.toggle(held.microphone);
    system?.gate.toggle(held.system);
  }

  /** Saves the audio that is still held. */
  drain(): void {
    if (this.call) this.keepBoth(this.call.finish());
    for (const live of Object.values(this.channels)) {
      this.store(live, this.context.asides().ownVoice.forget(live.channel));
      live.journal.setTail(new Float32Array(0));
    }
  }

  /** Waits for all text and facts. Rejects when some audio is left untranscribed. */
  async finish(): Promise<void> {
    const results = await Promise.allSettled(
      Object.values(this.channels).map(({ runner }) => runner.finish()),
    );
    await this.chores;
    await this.lines.finish();
    for (const result of results) if (result.status === 'rejected') throw result.reason;
  }

  private keepBoth({ microphone, system }: Aligned): void {
    this.keep('system', system);
    this.keep('microphone', microphone);
  }

  private keep(stream: keyof Aligned, samples: Float32Array): void {
    const live = this.channels[stream]!;
    const clean = this.context
      .asides()
      .ownVoice.remove(live.channel, samples, this.call?.heldSamples[stream]);
    live.asideSamples += samples.length - clean.length;
    this.store(live, clean);
  }

  private store({ gate, journal, runner }: LiveChannel, heard: Float32Array): void {
    const samples = gate.pass(heard);
    if (samples.length === 0) return;
    journal.append(samples);
    void runner.advance();
  }

  /** A final with no text only withdraws its interim. */
  private settle(segment: Segment): Segment {
    return segment.text ? this.lines.named(segment, true) : segment;
  }

  private gate(): PauseGate {
    return new PauseGate(samplesFromMs(this.context.settings().vad.paddingMs + PAUSE_MARGIN_MS), this.paused);
  }

  private async open(channel: Channel, startSample: number): Promise<LiveChannel> {
    const { context, lines } = this;
    const { store } = this.library;
    const meeting = this.summary.id;
    await store.database.whenWritable();
    const journal = store.journal(meeting, channel);
    const onStored = storing(context, store, meeting, channel, lines);
    const onHeard = (heard: RunnerEvent): void => {
      const event = channel === 'system' ? heard : context.asides().filter(heard, journal);
      if (event.type === 'final')
        onStored({ ...event, segments: event.segments.map((line) => this.settle(line)) });
      else
        onStored(event.type === 'interim' ? { ...event, segment: lines.named(event.segment, false) } : event);
    };
    const runner = await openChannel(context, {
      channel,
      audio: journal,
      startSample,
      pace: 'live',
      store,
      onEvent: withoutEchoLines(() => context.asides().ownVoice.isEchoOnly(channel), onHeard),
    });
    const watch = new InputWatch(meeting, channel, (event) => context.emit(event));
    return {
      channel,
      journal,
      held: new HeldAudio(journal),
      asideSamples: 0,
      gate: this.gate(),
      runner,
      watch,
    };
  }
}
