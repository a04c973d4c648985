import * as z from 'zod';
import { samplesFromSeconds } from '../contract/clock';
import { messageOf } from '../contract/errors';
import type { Meeting, MeetingSummary } from '../contract/meeting';
import type { Transcript } from '../formats/import';
import { openMemoryStore, type Store } from '../store/store';
import { createFactsService, type FactsService, type FactsServiceOptions } from './service';

export interface TranscriptOptions extends Omit<FactsServiceOptions, 'store'> {
  /** The day of the meeting, YYYY-MM-DD. By default the transcript's own, or else today. */
  date?: string;
  /** Has the language model in the settings read it too. If that fails, the instant facts stay. */
  review?: boolean;
}

/** A day with no time of its own starts at midnight, so that a long transcript stays within it. */
export function whenOf(transcript: Transcript, given?: string): { startedAt?: string; timeZone?: string } {
  const date = given ?? transcript.date?.replace(/(?<=^\d{4}-\d\d-\d\d)[T ].*/, '');
  if (date && !z.iso.date().safeParse(date).success) {
    throw new Error(
      `The transcript's date, "${date.slice(0, 40)}", is not YYYY-MM-DD. Give the day with --date.`,
    );
  }
  if (date) return { startedAt: `${date}T00:00:00.000Z`, timeZone: 'UTC' };
  const { startedAt, timeZone } = transcript;
  return { startedAt: startedAt && new Date(startedAt).toISOString(), timeZone };
}

/** Stores a transcript as a meeting, with its instant facts. */
export async function storeTranscript(
  store: Store,
  service: FactsService,
  transcript: Transcript,
  date?: string,
): Promise<MeetingSummary> {
  const { segments, title = 'Transcript' } = transcript;
  const summary = store.createMeeting({ title, ...whenOf(transcript, date) });
  if (segments.some(({ text }) => text.trim())) {
    const meeting = service.open(summary);
    store.replaceSegments(summary.id, segments);
    for (const segment of segments) meeting.add(segment);
    await meeting.finish();
  }
  return store.finishMeeting(summary.id, samplesFromSeconds(transcript.duration));
}

/** Finds the facts of an imported transcript by the path that a live meeting takes, and stores nothing. */
export async function extractFacts(
  transcript: Transcript,
  { date, review, ...options }: TranscriptOptions,
): Promise<Meeting> {
  const store = openMemoryStore();
  const service = createFactsService({ ...options, store });
  try {
    const { segments, duration } = transcript;
    const summary = await storeTranscript(store, service, transcript, date);
    if (review && segments.some(({ text }) => text.trim())) {
      await service.handlers.reviewMeeting(summary).catch((error: unknown) => {
        options.emit({ type: 'error', meeting: summary.id, message: messageOf(error) });
      });
    }
    const { facts } = store.getMeeting(summary.id);
    const title = transcript.title ?? (await service.handlers.getNotes(summary)).title ?? 'Transcript';
    return {
      ...summary,
      id: transcript.id ?? summary.id,
      title,
      duration,
      state: 'finished',
      segments,
      facts,
      failedSpans: [],
    };
  } finally {
    service.close();
    store.close();
  }
}
