import { fileSource } from '../audio/file';
import { levelled } from '../audio/leveller';
import { messageOf } from '../contract/errors';
import type { Meeting } from '../contract/meeting';
import type { Store } from '../store/store';
import { isUnchanged, markRead, readUnreadFiles, type UnreadFile } from '../store/unread-files';
import { openChannel, storing } from './channel';
import type { EngineContext, Library } from './context';
import { retryFailedSpans } from './failed-spans';
import { markGap } from './gap-marks';
import { expandAudio } from './meeting-audio';
import { settleSpeakers } from './speakers';

export class MeetingInUseError extends Error {}

/** Decoding gives the same samples each time, so it passes over those that the journal has. */
async function readRestOf(context: EngineContext, store: Store, file: UnreadFile): Promise<void> {
  const { meeting, path, name } = file;
  const journal = store.journal(meeting, 'file');
  if (isUnchanged(file)) {
    let skip = journal.length;
    const source = levelled(fileSource(path, { name, worker: context.audio }));
    for await (const event of source(new AbortController().signal)) {
      if (event.type === 'warning') context.emit({ type: 'warning', meeting, message: event.message });
      else {
        journal.append(event.samples.subarray(Math.max(0, skip)));
        skip -= event.samples.length;
      }
    }
  } else {
    const message = `The import of ${name} was cut off here, and that file has been moved or changed. Import it again for the rest.`;
    markGap(context, store, meeting, { startSample: journal.length, endSample: journal.length }, message);
    context.emit({ type: 'warning', meeting, message });
  }
  markRead(store.database, meeting);
}

/** A line is synced at once and its audio within a second, so a loss of power can leave text beyond the audio. */
function padLostAudio(context: EngineContext, store: Store, id: string): void {
  for (const { channel, transcribedSample } of store.channels(id)) {
    const journal = store.journal(id, channel);
    if (journal.length === 0 || journal.length >= transcribedSample) continue;
    const span = { startSample: journal.length, endSample: transcribedSample };
    markGap(context, store, id, span, 'The computer stopped before this audio reached the disk.');
    journal.padTo(transcribedSample);
  }
}

/** As after a crash between a new transcript and the move of the facts to it. */
function hasStrayFacts({ facts, segments }: Meeting): boolean {
  const texts = new Map(segments.map(({ id, text }) => [id, text]));
  return facts.some(({ evidence }) =>
    evidence.some(({ segment, quote }) => !texts.get(segment)?.includes(quote)),
  );
}

async function transcribeRest(context: EngineContext, library: Library, meeting: Meeting): Promise<void> {
  const { store } = library;
  const { id } = meeting;
  const facts = library.facts.open(meeting);
  try {
    await retryFailedSpans(context, store, id, facts);
    for (const { channel, transcribedSample } of meeting.state === 'finished' ? [] : store.channels(id)) {
      const runner = await openChannel(context, {
        channel,
        audio: store.journal(id, channel),
        startSample: transcribedSample,
        pace: 'stored',
        store,
        onEvent: storing(context, store, id, channel, facts),
      });
      await runner.finish();
    }
  } finally {
    await facts.finish();
  }
}

/** Makes up what a meeting still lacks: its failed spans, and the audio, lines and facts after an interruption. */
export async function finishMeeting(context: EngineContext, library: Library, id: string): Promise<void> {
  const { store } = library;
  if (!store.claimMeeting(id))
    throw new MeetingInUseError('This meeting is being recorded or transcribed already.');
  try {
    const meeting = store.getMeeting(id);
    if (meeting.state === 'finished' && meeting.failedSpans.length === 0) return;
    await expandAudio(context.audio, store, id);
    const unread = readUnreadFiles(store.database).find((file) => file.meeting === id);
    if (unread) {
      await readRestOf(context, store, unread).catch((error: unknown) => {
        throw new Error(`The import of ${unread.name} cannot be finished. ${messageOf(error)}`);
      });
    }
    if (meeting.state === 'finished') {
      // With no model, it stays as it is.
      await context.speech.ready();
      store.reopenMeeting(id);
    } else padLostAudio(context, store, id);
    await transcribeRest(context, library, meeting);
    if ((await settleSpeakers(context, library, id)).stale || hasStrayFacts(meeting))
      await library.facts.relink(id);
    store.finishMeeting(id);
  } finally {
    store.releaseMeeting(id);
    context.emit({ type: 'meeting', summary: store.getSummary(id) });
  }
}
