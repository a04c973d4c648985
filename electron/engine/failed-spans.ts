import { samplesFromSeconds, secondsFromSamples } from '../contract/clock';
import type { MeetingFacts } from '../facts/service';
import type { Store } from '../store/store';
import { openChannel, storing } from './channel';
import type { EngineContext } from './context';

/** Transcribes a claimed meeting's failed spans again. Each shrinks as its text is stored, so a crash loses none. */
export async function retryFailedSpans(
  context: EngineContext,
  store: Store,
  meeting: string,
  facts: Pick<MeetingFacts, 'add'>,
): Promise<void> {
  for (const span of store.getMeeting(meeting).failedSpans) {
    await context.speech.ready();
    const { channel } = span;
    const journal = store.journal(meeting, channel);
    const length = Math.min(samplesFromSeconds(span.end), journal.length);
    const startSample = samplesFromSeconds(span.start);
    let doneSample = startSample;
    const shrink = (sample: number): void => {
      if (sample <= doneSample) return;
      store.removeFailedSpan(meeting, { channel, start: secondsFromSamples(doneSample) });
      doneSample = sample;
      if (sample < length) store.saveFailedSpan(meeting, { ...span, start: secondsFromSamples(sample) });
    };
    const onEvent = storing(context, store, meeting, channel, facts, shrink);
    const audio = { length, read: journal.read.bind(journal) };
    await (
      await openChannel(context, { channel, audio, startSample, pace: 'stored', store, onEvent })
    ).finish();
    shrink(Math.max(length, startSample + 1));
    context.emit({ type: 'meeting', summary: store.getSummary(meeting) });
  }
}
