import { parse } from 'node:path';
import { fileSource } from '../audio/file';
import { samplesFromSeconds, type SampleSpan } from '../contract/clock';
import type { Channel, Meeting } from '../contract/meeting';
import { languageFault, openChannel, storing } from './channel';
import type { EngineContext, Library } from './context';

/** Resolves when the model is ready for stored audio. */
export async function prepareForStored(context: EngineContext): Promise<void> {
  await context.speech.ready();
  const fault = languageFault(context);
  if (fault) throw new Error(fault);
}

/** Transcribes a file as fast as it can. Calls that overlap share their batches. */
export async function transcribeFile(
  context: EngineContext,
  library: Library,
  path: string,
  withFacts: boolean,
): Promise<Meeting> {
  const { store } = library;
  // The model loads while the file is read. If the file turns out to be unreadable, nothing waits for it.
  const prepared = prepareForStored(context);
  let unprepared = false;
  prepared.catch(() => (unprepared = true));

  const summary = store.createMeeting({ title: parse(path).name });
  const meeting = summary.id;
  const facts = withFacts ? library.facts.open(summary) : undefined;
  const journal = store.journal(meeting, 'file');
  const onEvent = storing(context, store, meeting, 'file', facts);
  const runner = await openChannel(context, {
    channel: 'file',
    audio: journal,
    startSample: 0,
    pace: 'stored',
    onEvent,
  });
  try {
    for await (const event of fileSource(path)(new AbortController().signal)) {
      if (unprepared) break;
      if (event.type === 'warning') context.emit({ type: 'warning', meeting, message: event.message });
      else journal.append(event.samples);
      await runner.advance();
    }
    await prepared;
    await runner.finish();
  } catch (error) {
    // The file itself still holds everything, so half a meeting is not worth keeping.
    runner.cancel();
    await facts?.finish();
    store.releaseMeeting(meeting);
    store.deleteMeeting(meeting);
    throw error;
  }
  await facts?.finish();
  context.emit({ type: 'meeting', summary: store.finishMeeting(meeting) });
  return store.getMeeting(meeting);
}

/** Transcribes what a meeting still lacks: its failed spans, and the audio after an interruption. */
export async function finishMeeting(
  context: EngineContext,
  { store, facts: service }: Library,
  id: string,
): Promise<void> {
  if (!store.claimMeeting(id)) throw new Error('This meeting is being recorded or transcribed already.');
  try {
    const meeting = store.getMeeting(id);
    const facts = service.open(meeting);
    const transcribe = async (channel: Channel, span: SampleSpan): Promise<void> => {
      const journal = store.journal(id, channel);
      const audio = { length: Math.min(span.endSample, journal.length), read: journal.read.bind(journal) };
      const onEvent = storing(context, store, id, channel, facts);
      await (
        await openChannel(context, { channel, audio, startSample: span.startSample, pace: 'stored', onEvent })
      ).finish();
    };
    try {
      for (const span of meeting.failedSpans) {
        await context.speech.ready();
        store.removeFailedSpan(id, span);
        const samples = {
          startSample: samplesFromSeconds(span.start),
          endSample: samplesFromSeconds(span.end),
        };
        await transcribe(span.channel, samples).catch((error: unknown) => {
          store.saveFailedSpan(id, span);
          throw error;
        });
      }
      for (const { channel, transcribedSample } of meeting.state === 'finished' ? [] : store.channels(id)) {
        await transcribe(channel, { startSample: transcribedSample, endSample: Infinity });
      }
    } finally {
      await facts.finish();
    }
    if (meeting.state !== 'finished') store.finishMeeting(id);
  } finally {
    store.releaseMeeting(id);
    context.emit({ type: 'meeting', summary: store.getSummary(id) });
  }
}
