import type { AudioSource, SourceEvent } from '../audio/source';
import { messageOf } from '../contract/errors';
import type { Recording } from '../contract/events';
import type { MeetingSummary } from '../contract/meeting';
import { clockTime } from '../formats/export';
import { minutesOfRoom, noRoomMessage } from '../store/room';
import { languageFault } from './channel';
import type { EngineContext, Library } from './context';
import { LiveMeeting } from './live-meeting';
import { SystemFeed, type SystemInput } from './system-feed';
import { Vitals } from './vitals';

/** Stands until the meeting is over and its facts give a better one. */
function titleOf(date: Date): string {
  return `Meeting at ${date.toLocaleTimeString(undefined, { hour: 'numeric', minute: '2-digit' })}`;
}

/** Starts the source, and reads ahead to its first audio, so that a dead microphone leaves no empty meeting. */
async function untilAudio(events: AsyncIterable<SourceEvent>): Promise<AsyncIterable<SourceEvent>> {
  const iterator = events[Symbol.asyncIterator]();
  const early: SourceEvent[] = [];
  while (early.at(-1)?.type !== 'audio') {
    const step = await iterator.next();
    if (step.done) throw new Error('The recording was stopped before any audio arrived.');
    early.push(step.value);
  }
  const rest: AsyncIterator<SourceEvent> = {
    next: async () => (early.length > 0 ? { value: early.shift()! } : iterator.next()),
    return: async () => (await iterator.return?.()) ?? { done: true, value: undefined },
  };
  return { [Symbol.asyncIterator]: () => rest };
}

/** Records one live meeting at a time. */
export class Recorder {
  recording: Recording | null = null;
  private session: { stop: AbortController; done: Promise<unknown> } | undefined;
  private parts: { live: LiveMeeting; system: SystemFeed } | undefined;
  private systemInput: SystemInput | undefined;

  constructor(
    private readonly context: EngineContext,
    private readonly home: string,
    private readonly library: () => Library,
    private readonly onChange: () => void,
  ) {}

  get busy(): boolean {
    return this.session !== undefined;
  }

  start(source: AudioSource, capture: Recording['capture'], system?: SystemInput): Promise<Recording> {
    if (this.session) return Promise.reject(new Error('A meeting is already being recorded. Stop it first.'));
    this.systemInput = system;
    const stop = new AbortController();
    return new Promise((resolve, reject) => {
      const done = this.record(source, capture, stop.signal, resolve)
        .catch(reject)
        .finally(() => {
          stop.abort();
          this.end();
        });
      this.session = { stop, done };
    });
  }

  /** The devices stay open, but what they give is dropped, and the meeting's clock stands still. */
  setPaused(paused: boolean): void {
    if (this.recording?.phase !== 'recording') throw new Error('No meeting is being recorded.');
    this.change({ paused });
    this.apply();
  }

  /** Starts or ends the second channel of the recording in hand. */
  useSystem(input: SystemInput | undefined): void {
    this.systemInput = input;
    this.apply();
  }

  /** Tries the failed spans again. Undefined for a meeting that is not being recorded. */
  retry(meeting: string): Promise<void> | undefined {
    return this.recording?.meeting === meeting ? this.parts?.live.retry() : undefined;
  }

  /** Resolves when all that was said is stored, or is left on disk because there is no model. */
  async stop(): Promise<void> {
    this.session?.stop.abort();
    await this.session?.done;
  }

  private async record(
    source: AudioSource,
    capture: Recording['capture'],
    stop: AbortSignal,
    onStarted: (recording: Recording) => void,
  ): Promise<void> {
    const { context } = this;
    const { store, facts } = this.library();
    // The end of the session fires this too.
    stop.addEventListener('abort', () => store.database.setCapturing(false));
    if (minutesOfRoom(this.home) === 0) throw new Error(noRoomMessage(this.home));
    // The page sends audio only once it knows that the recording has started.
    const events = capture === 'page' ? source(stop) : await untilAudio(source(stop));
    let summary: MeetingSummary;
    try {
      const now = new Date();
      store.database.setCapturing(!stop.aborted);
      await store.database.whenWritable((reason) =>
        context.emit({
          type: 'notice',
          message: `${reason} Close it: until then the audio waits in memory.`,
        }),
      );
      summary = store.createMeeting({ title: titleOf(now), startedAt: now.toISOString() });
    } catch (error) {
      await events[Symbol.asyncIterator]().return?.();
      throw error;
    }
    const meeting = summary.id;
    context.speech.scheduler.yieldsOften = true;
    this.update({ meeting, phase: 'recording', capture, paused: false, system: null });
    context.emit({ type: 'meeting', summary });
    context.emit({ type: 'listening', meeting });
    onStarted(this.recording!);

    context.speech.ready().then(
      () => {
        const message = languageFault(context);
        if (message) context.emit({ type: 'warning', meeting, message });
        return facts.warm();
      },
      () => {},
    );
    try {
      await this.transcribe(summary, events, stop);
      const { title } = await facts.handlers.getNotes({ id: meeting });
      // A title that the user gave meanwhile stays.
      if (title && store.getSummary(meeting).title === summary.title) store.renameMeeting(meeting, title);
      store.finishMeeting(meeting);
    } catch (error) {
      const message = `${messageOf(error)} The audio is stored: "earmark meetings recover" or the next start finishes the meeting.`;
      context.emit({ type: 'error', meeting, message });
      store.releaseMeeting(meeting);
    }
    context.emit({ type: 'meeting', summary: store.getSummary(meeting) });
  }

  private async transcribe(
    summary: MeetingSummary,
    events: AsyncIterable<SourceEvent>,
    stop: AbortSignal,
  ): Promise<void> {
    const { context } = this;
    const meeting = summary.id;
    const live = new LiveMeeting(context, this.library(), summary);
    await live.openMicrophone(this.recording!.capture === 'file' ? 'file' : 'microphone');
    const system = new SystemFeed(live, stop, {
      onState: (state) => this.change({ system: state }),
      onFault: (message) => context.emit({ type: 'warning', meeting, about: 'system-audio', message }),
    });
    this.parts = { live, system };
    this.apply();
    const vitals = this.watch(live, meeting);
    try {
      try {
        for await (const event of events) {
          if (event.type === 'audio') {
            live.hear('microphone', event.samples);
            vitals.hear(event.samples.length);
            continue;
          }
          // The page has said so itself.
          const about = event.gap && this.recording!.capture === 'page' && { about: 'gap' as const };
          context.emit({ type: 'warning', meeting, message: event.message, ...about });
          if (event.gap) live.markGap(event.gap.reason, event.gap.samples);
        }
      } finally {
        this.parts = undefined;
        vitals.close();
        this.library().store.database.setCapturing(false);
        await system.close();
        live.drain();
      }
    } catch (error) {
      context.emit({ type: 'error', meeting, message: messageOf(error) });
    }
    this.change({ phase: 'finishing', paused: false });
    await live.finish();
  }

  private watch(live: LiveMeeting, meeting: string): Vitals {
    const { context, home } = this;
    return new Vitals(home, {
      channels: () => (this.recording!.system ? 2 : 1),
      position: () => live.position,
      onStall: (isStalled) => {
        this.change({ isStalled });
        const message = 'No audio is arriving. The recording goes on as soon as some does.';
        if (isStalled) context.emit({ type: 'warning', meeting, about: 'no-input', message });
      },
      onLowDisk: (diskMinutes) => {
        const message = `The disk that holds ${home} has room for ${diskMinutes} more min of audio. Free some space, or the recording stops then.`;
        if (this.recording!.diskMinutes === undefined)
          context.emit({ type: 'warning', meeting, about: 'disk', message });
        this.change({ diskMinutes });
      },
      onFullDisk: () => {
        if (this.session!.stop.signal.aborted) return;
        const message = `The recording was stopped, and all of it is kept. ${noRoomMessage(home)}`;
        context.emit({ type: 'error', meeting, message });
        this.session!.stop.abort();
      },
      onSlept: (seconds, atSample) => {
        const message = `The computer slept for ${clockTime(seconds)}.`;
        context.emit({ type: 'warning', meeting, about: 'gap', message });
        live.markGap(message, 0, atSample);
      },
    });
  }

  /** The user may pause, or switch system audio on, before the channels are open. */
  private apply(): void {
    this.parts?.live.setPaused(this.recording!.paused);
    this.parts?.system.use(this.systemInput);
  }

  private change(changes: Partial<Recording>): void {
    this.update({ ...this.recording!, ...changes });
  }

  private end(): void {
    const meeting = this.recording?.meeting;
    this.session = undefined;
    this.context.speech.scheduler.yieldsOften = false;
    this.update(null);
    if (meeting) this.context.emit({ type: 'stopped', meeting });
  }

  private update(recording: Recording | null): void {
    this.recording = recording;
    this.onChange();
  }
}
