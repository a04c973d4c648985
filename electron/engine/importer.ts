import { randomUUID } from 'node:crypto';
import { stat } from 'node:fs/promises';
import { basename, extname, parse } from 'node:path';
import { isRecording } from '../audio/file';
import { samplesFromSeconds } from '../contract/clock';
import { messageOf } from '../contract/errors';
import { RECORDING_EXTENSIONS, type FileImport } from '../contract/library';
import { TEXT_LIMITS } from '../contract/limits';
import type { MeetingSummary } from '../contract/meeting';
import { FactBook, isUsers } from '../facts/book';
import { whenOf } from '../facts/transcript';
import { markDeleted, writeTypedNotes } from '../store/library';
import type { EngineContext, Library } from './context';
import { transcribeFile, type FileOptions } from './stored-audio';

export interface ImportOptions {
  /** The file's own name, where the path is that of a copy. */
  name?: string;
  /** In milliseconds since 1970. Default: the path's own time. */
  modifiedMs?: number;
  /** The day of the meeting, YYYY-MM-DD. Default: a transcript's own, or when the file was last changed. */
  date?: string;
}

function localStart(day: string): string {
  return new Date(`${day}T00:00`).toISOString();
}

async function importTranscript(
  { store, facts }: Library,
  path: string,
  {
    name,
    date,
    startedAt,
    onStart,
    signal,
  }: ImportOptions & Omit<Required<FileOptions>, 'facts' | 'speakers'>,
): Promise<MeetingSummary> {
  const { readTranscript } = await import('../formats/import');
  const transcript = await readTranscript(path, name);
  if (!transcript.segments.some(({ text }) => text.trim()))
    throw new Error(`${name} has no words to import.`);
  const when = whenOf(transcript, date);
  // The library lists meetings by local time, in which midnight in UTC may be the day before.
  const day = (date ?? transcript.date) && when.startedAt?.slice(0, 10);
  const start = day ? { startedAt: localStart(day) } : { ...when, startedAt: when.startedAt ?? startedAt };
  const title = (transcript.title ?? parse(name).name).slice(0, TEXT_LIMITS.title);
  signal.throwIfAborted();
  const summary = store.database.transaction(() => {
    const { id } = store.createMeeting({ title, ...start });
    store.replaceSegments(id, transcript.segments);
    writeTypedNotes(store.database, id, transcript.typedNotes ?? '');
    // The others are found again.
    const book = new FactBook(store, id, () => {});
    for (const fact of transcript.facts?.filter((each) => isUsers(each) || each.source === 'llm') ?? [])
      book.put(fact);
    store.reopenMeeting(id, samplesFromSeconds(transcript.duration));
    return store.getSummary(id);
  });
  onStart(summary);
  await facts.open(summary).finish();
  if (signal.aborted) {
    store.releaseMeeting(summary.id);
    await store.deleteMeeting(summary.id);
  }
  signal.throwIfAborted();
  return store.finishMeeting(summary.id);
}

/** Brings recordings and transcripts into the library, one at a time and in the order given. */
export class Importer {
  private readonly jobs = new Map<FileImport, AbortController>();
  private last: Promise<MeetingSummary | null> = Promise.resolve(null);

  constructor(
    private readonly context: EngineContext,
    private readonly library: () => Library,
  ) {}

  get imports(): FileImport[] {
    return [...this.jobs.keys()].map((job) => ({ ...job }));
  }

  /** Gives null when it was cancelled, or failed with a `notice` event. */
  add(path: string, options: ImportOptions = {}): Promise<MeetingSummary | null> {
    const job: FileImport = {
      id: randomUUID(),
      name: options.name ?? basename(path),
      meeting: null,
      done: null,
    };
    const stop = new AbortController();
    this.jobs.set(job, stop);
    this.announce();
    return (this.last = this.last.then(async () => {
      try {
        return await this.run(job, path, options, stop.signal);
      } catch (error) {
        if (!stop.signal.aborted) this.context.emit({ type: 'notice', message: messageOf(error) });
        if (job.meeting) this.context.emit({ type: 'deleted', id: job.meeting });
        return null;
      } finally {
        if (this.jobs.delete(job)) this.announce();
      }
    }));
  }

  /** Its meeting is hidden at once, and removed when the models have let go of it. */
  cancel(id: string): void {
    for (const [job, stop] of this.jobs) {
      if (job.id !== id) continue;
      stop.abort();
      this.jobs.delete(job);
      this.announce();
      if (!job.meeting) continue;
      markDeleted(this.library().store.database, job.meeting, new Date());
      this.context.emit({ type: 'deleted', id: job.meeting });
    }
  }

  private async run(
    job: FileImport,
    path: string,
    { name = path, date, modifiedMs }: ImportOptions,
    signal: AbortSignal,
  ): Promise<MeetingSummary> {
    signal.throwIfAborted();
    const isAudio =
      RECORDING_EXTENSIONS.includes(extname(name).slice(1).toLowerCase()) || (await isRecording(path, name));
    const changedMs = modifiedMs ?? (await stat(path).catch(() => undefined))?.mtimeMs;
    const options = {
      name,
      signal,
      startedAt: date
        ? localStart(date)
        : new Date(Math.min(changedMs || Infinity, Date.now())).toISOString(),
      onStart: (summary: MeetingSummary): void => {
        signal.throwIfAborted();
        job.meeting = summary.id;
        this.context.emit({ type: 'meeting', summary });
        this.announce();
      },
      onProgress: (done: number): void => {
        const isNews = job.done === null || done - job.done >= 0.005;
        if (isNews) job.done = done;
        if (isNews) this.announce();
      },
    };
    if (!isAudio) {
      const summary = await importTranscript(this.library(), path, { ...options, date });
      this.context.emit({ type: 'meeting', summary });
      return summary;
    }
    const { id } = await transcribeFile(this.context, this.library(), path, { ...options, facts: true });
    return this.library().store.getSummary(id);
  }

  private announce(): void {
    this.context.emit({ type: 'imports', imports: this.imports });
  }
}
