import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileBytes } from '../../models/disk';
import type { Journal } from '../audio/journal';
import { samplesFromSeconds, secondsFromSamples } from '../contract/clock';
import type { Fact } from '../contract/facts';
import type { Channel, FailedSpan, Meeting, MeetingSummary, Segment } from '../contract/meeting';
import { copyText } from './copies';
import { Database, IN_MEMORY } from './database';
import { ERASE_STEP_MS, eraseRows } from './erase';
import { readFacts, writeFact } from './facts';
import { readGaps } from './gaps';
import { explainHomeError, homeFolder, makePrivateFolder } from './home';
import { markErased, readTypedNotes } from './library';
import { StoredFolders, TemporaryFolders, type MeetingFolders } from './meeting-folders';
import { MIGRATIONS } from './migrations';
import { readSegments, samplesOf, timesOf, writeSegment, type SpanRow } from './segments';

export const DATABASE_FILE = 'earmark.db';

interface MeetingRow {
  id: string;
  title: string;
  started_at: string;
  time_zone: string;
  duration_samples: number | null;
  finished_at: string | null;
  is_whole: number;
  deleted_at: string | null;
}

/** The meetings in a data folder. Several processes may have it open at once. */
export function openStore(home = homeFolder()): Store {
  try {
    makePrivateFolder(home);
    return new Store(new Database(join(home, DATABASE_FILE)), new StoredFolders(home));
  } catch (error) {
    throw explainHomeError(error, home);
  }
}

/** It changes nothing. A data folder that is not there yet has no meetings. */
export function openStoreToRead(home: string): Store {
  const path = join(home, DATABASE_FILE);
  try {
    if (fileBytes(path) === 0) return openMemoryStore();
    return new Store(new Database(path, MIGRATIONS, true), new StoredFolders(home));
  } catch (error) {
    throw explainHomeError(error, home);
  }
}

/** A store that leaves nothing behind. */
export function openMemoryStore(): Store {
  return new Store(new Database(IN_MEMORY), new TemporaryFolders());
}

export class Store {
  constructor(
    readonly database: Database,
    private readonly folders: MeetingFolders,
  ) {}

  /** The new meeting is claimed by this store. */
  createMeeting(fields: { title: string; startedAt?: string; timeZone?: string }): MeetingSummary {
    const { title, startedAt = new Date().toISOString() } = fields;
    const timeZone = fields.timeZone ?? Intl.DateTimeFormat().resolvedOptions().timeZone ?? 'UTC';
    const id = randomBytes(6).toString('hex');
    // Claimed before it is listed, so that no other process sees it as interrupted.
    this.folders.claim(id);
    try {
      const sql = 'INSERT INTO meetings (id, title, started_at, time_zone) VALUES (?, ?, ?, ?)';
      this.database.run(sql, id, title, startedAt, timeZone);
    } catch (error) {
      this.folders.remove(id);
      throw error;
    }
    return this.getSummary(id);
  }

  /** Takes the sole right to transcribe the meeting. False when it is taken, by this process or another. */
  claimMeeting(id: string): boolean {
    return this.folders.claim(this.row(id).id);
  }

  /** Gives up the claim and closes the journals. A meeting that was not finished is then `interrupted`. */
  releaseMeeting(id: string): void {
    this.folders.release(id);
  }

  /** Marks the meeting as wholly transcribed, and releases it. */
  finishMeeting(id: string, durationSamples = this.lengthOf(this.row(id, 'deleted too'))): MeetingSummary {
    this.database.run(
      'UPDATE meetings SET duration_samples = ?, finished_at = coalesce(finished_at, ?), is_whole = 1 WHERE id = ?',
      durationSamples,
      new Date().toISOString(),
      id,
    );
    this.copy(id);
    this.releaseMeeting(id);
    return this.getSummary(id);
  }

  /** Says that the facts are yet to follow the lines. Until `finishMeeting`, a crash leaves that to recovery. */
  reopenMeeting(id: string, durationSamples: number | null = null): void {
    const sql =
      'UPDATE meetings SET is_whole = 0, duration_samples = coalesce(?, duration_samples) WHERE id = ?';
    this.database.run(sql, durationSamples, id);
  }

  /** Brings the copies in the folders of finished meetings up to date. It never throws. */
  copyChanged(): void {
    try {
      const sql = 'SELECT id FROM meetings WHERE is_whole AND NOT is_copied AND deleted_at IS NULL';
      for (const { id } of this.database.all<{ id: string }>(sql)) if (!this.copy(id)) return;
    } catch {
      // Whatever uses the database reports its faults.
    }
  }

  renameMeeting(id: string, title: string): void {
    this.database.run('UPDATE meetings SET title = ? WHERE id = ?', title, this.row(id).id);
  }

  /** Removes the audio and the text from the disk, with rests in which a recording can go on. */
  async deleteMeeting(id: string): Promise<void> {
    if (!this.folders.claim(this.row(id, 'deleted too').id))
      throw new Error(`The meeting ${id} is being recorded or transcribed. Stop that first.`);
    // First, because that makes room on a full disk.
    this.folders.remove(id);
    markErased(this.database, id);
    for (const _ of eraseRows(this.database, id)) await sleep(ERASE_STEP_MS);
  }

  /** The newest first. */
  listMeetings(): MeetingSummary[] {
    return this.database
      .all<MeetingRow>('SELECT * FROM meetings WHERE deleted_at IS NULL ORDER BY started_at DESC, rowid DESC')
      .map((row) => this.summarise(row));
  }

  hasMeeting(id: string): boolean {
    return this.database.get('SELECT 1 FROM meetings WHERE id = ? AND deleted_at IS NULL', id) !== undefined;
  }

  getSummary(id: string): MeetingSummary {
    return this.summarise(this.row(id));
  }

  getMeeting(id: string): Meeting {
    const typedNotes = readTypedNotes(this.database, id);
    const gaps = readGaps(this.database, id);
    return this.database.snapshot(() => ({
      ...this.getSummary(id),
      segments: readSegments(this.database, id),
      facts: readFacts(this.database, id),
      failedSpans: this.database
        .all<SpanRow & Pick<FailedSpan, 'channel' | 'reason'>>(
          'SELECT * FROM failed_spans WHERE meeting = ? ORDER BY start_sample',
          id,
        )
        .map((row) => ({ channel: row.channel, ...timesOf(row), reason: row.reason })),
      ...(gaps.length > 0 && { gaps }),
      ...(typedNotes && { typedNotes }),
    }));
  }

  /** A channel's audio, made on first use. It stays open until the claim on the meeting ends. */
  journal(id: string, channel: Channel): Journal {
    if (!this.channels(this.row(id).id).some((known) => known.channel === channel)) {
      this.advance(id, channel, 0);
      this.copy(id);
    }
    return this.folders.journal(id, channel);
  }

  /** The path of a channel's audio, less the extension. A store that leaves nothing behind has none. */
  audioBase(id: string, channel: Channel): string | undefined {
    return this.folders.audioBase(this.row(id).id, channel);
  }

  /** Each channel that has a journal, with the sample up to which it is transcribed. */
  channels(id: string): { channel: Channel; transcribedSample: number }[] {
    return this.database.all(
      'SELECT channel, transcribed_sample AS transcribedSample FROM channels WHERE meeting = ?',
      id,
    );
  }

  /** Records that the channel is dealt with up to a sample. The mark never moves back. */
  advance(id: string, channel: Channel, transcribedSample: number): void {
    this.database.run(
      `INSERT INTO channels VALUES (?, ?, ?)
       ON CONFLICT DO UPDATE SET transcribed_sample = max(transcribed_sample, excluded.transcribed_sample)`,
      id,
      channel,
      transcribedSample,
    );
  }

  /** Replaces the segment with the same id, or with no text withdraws it. */
  saveSegment(id: string, segment: Segment): void {
    this.database.transaction(() => writeSegment(this.database, id, segment));
  }

  /** Swaps the whole transcript, and its failed spans. Facts stay. */
  replaceSegments(id: string, segments: Segment[], failedSpans: FailedSpan[] = []): void {
    this.database.transaction(() => {
      this.database.run('DELETE FROM segments WHERE meeting = ?', id);
      this.database.run('DELETE FROM failed_spans WHERE meeting = ?', id);
      for (const segment of segments) writeSegment(this.database, id, segment);
      for (const span of failedSpans) this.saveFailedSpan(id, span);
    });
  }

  saveFailedSpan(id: string, span: FailedSpan): void {
    const sql = 'INSERT OR REPLACE INTO failed_spans VALUES (?, ?, ?, ?, ?)';
    this.database.run(sql, id, span.channel, ...samplesOf(span), span.reason);
  }

  removeFailedSpan(id: string, span: Pick<FailedSpan, 'channel' | 'start'>): void {
    this.database.run(
      'DELETE FROM failed_spans WHERE meeting = ? AND channel = ? AND start_sample = ?',
      id,
      span.channel,
      samplesFromSeconds(span.start),
    );
  }

  saveFact(id: string, fact: Fact): void {
    this.database.transaction(() => writeFact(this.database, id, fact));
  }

  close(): void {
    if (this.database.hasWritten) this.copyChanged();
    this.folders.close();
    this.database.close();
  }

  /** Only an id that passed through here may name a folder. */
  private row(id: string, deletedToo?: 'deleted too'): MeetingRow {
    const row = this.database.get<MeetingRow>('SELECT * FROM meetings WHERE id = ?', id);
    if (!row || (row.deleted_at && !deletedToo))
      throw new Error(`There is no meeting "${id}". Run "earmark meetings list" to see the meetings.`);
    return row;
  }

  /** A copy that fails stays out of date, and is tried again. The lock keeps a change from slipping in between. */
  private copy(id: string): boolean {
    try {
      this.database.transaction(() => {
        this.folders.writeCopy(id, () => copyText(this, id, this.row(id).finished_at));
        this.database.run('UPDATE meetings SET is_copied = 1 WHERE id = ?', id);
      });
      return true;
    } catch {
      return false;
    }
  }

  private lengthOf({ id, duration_samples }: MeetingRow): number {
    if (duration_samples !== null) return duration_samples;
    return Math.max(0, ...this.channels(id).map(({ channel }) => this.folders.audioSamples(id, channel)));
  }

  private summarise(row: MeetingRow): MeetingSummary {
    const { id, title, started_at, time_zone, is_whole } = row;
    const unfinished = (): 'recording' | 'interrupted' =>
      this.folders.isClaimed(id) ? 'recording' : 'interrupted';
    return {
      id,
      title,
      startedAt: started_at,
      timeZone: time_zone,
      duration: secondsFromSamples(this.lengthOf(row)),
      state: is_whole ? 'finished' : unfinished(),
    };
  }
}
