import { once } from 'node:events';
import { parse } from 'node:path';
import { fileSource } from '../audio/file';
import { levelled } from '../audio/leveller';
import { samplesFromSeconds } from '../contract/clock';
import { Refusal } from '../contract/errors';
import type { Meeting, MeetingSummary } from '../contract/meeting';
import { markRead, markUnread } from '../store/unread-files';
import { languageFault, openChannel, storing } from './channel';
import type { EngineContext, Library } from './context';
import { settleSpeakers } from './speakers';

/** Resolves when the model is ready for stored audio. */
export async function prepareForStored(context: EngineContext): Promise<void> {
  await context.speech.ready();
  const fault = languageFault(context);
  if (fault) throw new Refusal(fault, 'invalid_value', 'language');
}

export interface FileOptions {
  facts: boolean;
  /** False leaves the lines without speakers. */
  speakers?: boolean;
  /** The file's own name, where the path is that of a copy. */
  name?: string;
  startedAt?: string;
  /** Cancels the work, and leaves no meeting. */
  signal?: AbortSignal;
  onStart?(summary: MeetingSummary): void;
  /** From 0 to 1. */
  onProgress?(done: number): void;
}

/** Transcribes a file as fast as it can. Calls that overlap share their batches. */
export async function transcribeFile(
  context: EngineContext,
  library: Library,
  path: string,
  options: FileOptions,
): Promise<Meeting> {
  const { store } = library;
  const { name = path, startedAt, signal = new AbortController().signal } = options;
  // The model loads while the file is read. If the file turns out to be unreadable, nothing waits for it.
  const prepared = prepareForStored(context);
  let unprepared = false;
  prepared.catch(() => (unprepared = true));
  const cancelled = once(signal, 'abort');

  const summary = store.database.transaction(() => {
    const created = store.createMeeting({ title: parse(name).name, startedAt });
    markUnread(store.database, created.id, path, name);
    return created;
  });
  const meeting = summary.id;
  const facts = options.facts ? library.facts.open(summary) : undefined;
  const journal = store.journal(meeting, 'file');
  const save = storing(context, store, meeting, 'file', facts);
  let fileSamples = Infinity;
  const onLength = (seconds: number): void => void (fileSamples = samplesFromSeconds(seconds));
  const source = levelled(fileSource(path, { name, worker: context.audio, onLength }));
  const runner = await openChannel(context, {
    channel: 'file',
    audio: journal,
    startSample: 0,
    pace: 'stored',
    store,
    onEvent(event) {
      save(event);
      if (event.type === 'final') options.onProgress?.(Math.min(1, event.doneSample / fileSamples));
    },
  });
  void cancelled.then(() => runner.cancel());
  try {
    for await (const event of source(signal)) {
      if (unprepared) break;
      if (event.type === 'warning') context.emit({ type: 'warning', meeting, message: event.message });
      else {
        if (journal.length === 0) options.onStart?.(summary);
        journal.append(event.samples);
      }
      await runner.advance();
    }
    fileSamples = journal.length;
    if (!unprepared && !signal.aborted) markRead(store.database, meeting);
    await Promise.race([prepared.then(() => runner.finish()), cancelled]);
    const stale =
      options.speakers !== false && (await settleSpeakers(context, library, meeting, signal)).stale;
    await facts?.finish();
    signal.throwIfAborted();
    if (stale && facts) await library.facts.relink(meeting);
  } catch (error) {
    // The file itself still holds everything, so half a meeting is not worth keeping.
    runner.cancel();
    await facts?.finish();
    store.releaseMeeting(meeting);
    await store.deleteMeeting(meeting);
    throw error;
  }
  context.emit({ type: 'meeting', summary: store.finishMeeting(meeting) });
  return store.getMeeting(meeting);
}
