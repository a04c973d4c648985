// A meeting's text as meeting.json, beside its audio. It is the database's backup, and is deleted with the meeting.
import * as z from 'zod';
import { samplesFromSeconds } from '../contract/clock';
import type { Notes } from '../contract/facts';
import type { Channel, Meeting } from '../contract/meeting';
import type { NamedSpan } from '../speakers/names';
import { readNotes, writeNotes } from './facts';
import { writeGap } from './gaps';
import { writeTypedNotes } from './library';
import { samplesOf } from './segments';
import { readNamedSpans } from './speakers';
import type { Store } from './store';

export interface MeetingCopy {
  meeting: Meeting;
  channels: { channel: Channel; transcribedSample: number }[];
  speakerNames: NamedSpan[];
  notes?: Notes | undefined;
  finishedAt: string | null;
}

export const CHANNELS = ['microphone', 'system', 'file'] as const;

/** What names a file or must parse as a time. The database's own types check the rest. */
const copySchema = z.object({
  meeting: z.object({ startedAt: z.iso.datetime({ offset: true }) }),
  channels: z.array(z.object({ channel: z.enum(CHANNELS) })),
});

export function copyText(store: Store, id: string, finishedAt: string | null): string {
  const { database } = store;
  return JSON.stringify({
    meeting: store.getMeeting(id),
    channels: store.channels(id),
    speakerNames: readNamedSpans(database, id),
    notes: readNotes(database, id),
    finishedAt,
  } satisfies MeetingCopy);
}

export function parseCopy(text: string): MeetingCopy {
  const copy = JSON.parse(text) as MeetingCopy;
  copySchema.parse(copy);
  return copy;
}

/** Puts a meeting that the database lacks into it, whole or not at all. */
export function insertCopy(store: Store, id: string, copy: MeetingCopy): void {
  const { database } = store;
  const { meeting, channels, speakerNames, notes, finishedAt } = copy;
  database.transaction(() => {
    database.run(
      'INSERT INTO meetings (id, title, started_at, time_zone, duration_samples, finished_at, is_whole) VALUES (?, ?, ?, ?, ?, ?, ?)',
      id,
      meeting.title,
      meeting.startedAt,
      meeting.timeZone,
      finishedAt === null && channels.length > 0 ? null : samplesFromSeconds(meeting.duration),
      finishedAt,
      meeting.state === 'finished' ? 1 : 0,
    );
    for (const { channel, transcribedSample } of channels) store.advance(id, channel, transcribedSample);
    store.replaceSegments(id, meeting.segments, meeting.failedSpans);
    for (const fact of meeting.facts) store.saveFact(id, fact);
    for (const gap of meeting.gaps ?? []) writeGap(database, id, gap);
    for (const span of speakerNames) {
      const sql = 'INSERT INTO speaker_names VALUES (?, ?, ?, ?, ?, ?)';
      database.run(sql, id, span.channel, ...samplesOf(span), span.name, span.naming);
    }
    writeTypedNotes(database, id, meeting.typedNotes ?? '');
    if (notes) writeNotes(database, id, notes);
  });
}
