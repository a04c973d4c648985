import { OVERLAP_SAMPLES } from '../asr/chunk-joiner';
import { ChannelRunner, type RunnerEvent, type RunnerOptions } from '../asr/runner';
import { samplesFromSeconds, secondsFromSamples } from '../contract/clock';
import type { Channel } from '../contract/meeting';
import type { MeetingFacts } from '../facts/service';
import type { Store } from '../store/store';
import { continuousCutter, voiceCutter, type Cutter } from '../vad/cutter';
import { packed } from '../vad/packer';
import { sileroJudge } from '../vad/silero';
import type { EngineContext } from './context';

/** How much stored audio the model hears at once. Longer gives more context, and costs more for each second. */
const PACKED_SAMPLES = samplesFromSeconds(18);
const CONTINUOUS_CHUNK_SAMPLES = { live: samplesFromSeconds(12), stored: samplesFromSeconds(24) };

export type ChannelOptions = Pick<RunnerOptions, 'channel' | 'audio' | 'startSample' | 'pace' | 'onEvent'> & {
  /** Where the text goes, if it is stored as it comes. */
  store?: Store;
  scheduler?: RunnerOptions['scheduler'];
};

/** A runner with the cutter that the settings ask for. */
export async function openChannel(context: EngineContext, options: ChannelOptions): Promise<ChannelRunner> {
  const { pace, startSample, store } = options;
  const settings = context.settings();
  let cutter: Cutter;
  if (settings.mode === 'continuous') {
    cutter = continuousCutter(CONTINUOUS_CHUNK_SAMPLES[pace], OVERLAP_SAMPLES, startSample);
  } else {
    cutter = voiceCutter(sileroJudge(await context.silero()), settings.vad, startSample);
    if (pace === 'stored') cutter = packed(cutter, PACKED_SAMPLES);
  }
  return new ChannelRunner({
    ...options,
    cutter,
    whenStorable: store && ((onLongWait) => store.database.whenWritable(onLongWait)),
    scheduler: options.scheduler ?? context.speech.scheduler,
    settings: () => ({ ...context.settings(), mode: settings.mode }),
    capabilities: () => context.speech.capabilities,
  });
}

/** Stores what a runner gives, and only then announces it. `onDone` runs in the transaction that stores it. */
export function storing(
  context: EngineContext,
  store: Store,
  meeting: string,
  channel: Channel,
  facts: Pick<MeetingFacts, 'add'> | undefined,
  onDone: (sample: number) => void = (sample) => store.advance(meeting, channel, sample),
): (event: RunnerEvent) => void {
  let waitingReason: string | undefined;
  return (event) => {
    if (event.type === 'final') {
      store.database.transaction(() => {
        for (const segment of event.segments) store.saveSegment(meeting, segment);
        onDone(event.doneSample);
      });
      for (const segment of event.segments) {
        context.emit({ type: 'segment', meeting, final: true, segment });
        if (segment.text) facts?.add(segment);
      }
    } else if (event.type === 'interim') {
      context.emit({ type: 'segment', meeting, final: false, segment: event.segment });
    } else if (event.type === 'failed') {
      const [start, end] = [
        secondsFromSamples(event.span.startSample),
        secondsFromSamples(event.span.endSample),
      ];
      store.database.transaction(() => {
        onDone(event.span.endSample);
        store.saveFailedSpan(meeting, { channel, start, end, reason: event.reason });
      });
      const message = `The speech from ${start.toFixed(1)} s to ${end.toFixed(1)} s was not transcribed. ${event.reason} Its audio is kept.`;
      context.emit({ type: 'error', meeting, message });
      context.emit({ type: 'meeting', summary: store.getSummary(meeting) });
    } else if (event.type === 'waiting') {
      if (event.reason === waitingReason) return;
      waitingReason = event.reason;
      context.emit({
        type: 'warning',
        meeting,
        message: `${event.reason} The recording goes on, and the text will follow.`,
      });
    } else {
      context.emit({ type: event.type, meeting, channel, time: secondsFromSamples(event.sample) });
    }
  };
}

/** Refuses a language that the model lacks: it would otherwise write in another one, or translate. */
export function languageFault(context: EngineContext): string | undefined {
  const { language } = context.settings();
  const languages = context.speech.capabilities?.languages;
  if (!language || !languages || languages.includes(language)) return undefined;
  const known = languages.length > 30 ? 'a two-letter code such as en, de or ja' : languages.join(', ');
  return `${context.speech.state.model} does not know the language "${language}". It takes ${known}.`;
}
