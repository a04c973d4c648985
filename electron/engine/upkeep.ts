import { existsSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileBytes } from '../../models/disk';
import { tryLock } from '../../models/file-lock';
import type { ArchivePaths } from '../audio/codecs/archive';
import { AudioWorker } from '../audio/codecs/client';
import { journalSamples } from '../audio/journal';
import { messageOf } from '../contract/errors';
import { readDeleted, readFinished, type FinishedMeeting } from '../store/library';
import type { Store } from '../store/store';
import type { WorkerLauncher } from '../workers/launcher';
import type { EngineContext } from './context';
import { audioPaths, hasAudio } from './meeting-audio';

/** How long a deletion can be undone. The window offers it for less. */
export const UNDO_MS = 30_000;
const DAY_MS = 86_400_000;

/** Speech that is not written down yet exists only in the audio, so that audio stays. */
function isExpired({ finishedAt, hasFailedSpans }: FinishedMeeting, keepDays: number | null): boolean {
  return keepDays !== null && !hasFailedSpans && Date.parse(finishedAt) + keepDays * DAY_MS <= Date.now();
}

export function audioUse(store: Store, keepDays: number | null): { bytes: number; expiring: number } {
  const use = { bytes: 0, expiring: 0 };
  for (const meeting of readFinished(store.database)) {
    const channels = audioPaths(store, meeting.id).filter(hasAudio);
    for (const { journal, archive } of channels) use.bytes += fileBytes(journal) + fileBytes(archive);
    if (channels.length > 0 && isExpired(meeting, keepDays)) use.expiring++;
  }
  return use;
}

/** Removes deleted meetings and expired audio, and compresses the rest. Any step may be cut off, and done again. */
export class Upkeep {
  private readonly worker: AudioWorker;
  /** A meeting that failed is reported once, and tried again at the next start. */
  private readonly failed = new Set<string>();
  private compressing: Promise<void> = Promise.resolve();
  private closed = false;

  constructor(
    private readonly context: Pick<EngineContext, 'settings' | 'emit'>,
    private readonly store: Store,
    launch: WorkerLauncher,
  ) {
    // A process of its own, so that playback never waits behind an hour of encoding.
    this.worker = new AudioWorker(launch);
  }

  /** With `only`, compresses just those meetings. Failures arrive as notices. */
  run(only?: string[]): Promise<void> {
    if (this.closed) return this.compressing;
    this.removeExpired();
    return (this.compressing = this.compressing.then(async () => {
      await this.eraseDeleted();
      for (const { id } of this.closed ? [] : readFinished(this.store.database)) {
        if (this.closed || this.failed.has(id) || only?.includes(id) === false) continue;
        await this.compress(id).catch((error: unknown) => {
          this.report(id, `The audio of meeting ${id} stays uncompressed: ${messageOf(error)}`);
        });
      }
    }));
  }

  async close(): Promise<void> {
    this.closed = true;
    this.worker.close();
    await this.compressing;
  }

  private async eraseDeleted(): Promise<void> {
    const { store } = this;
    const isDue = ({ id, deletedAt }: { id: string; deletedAt: string }): boolean =>
      Date.parse(deletedAt) + UNDO_MS <= Date.now() && !this.failed.has(id);
    for (let due; !this.closed && (due = readDeleted(store.database).find(isDue));) {
      const { id } = due;
      await store.deleteMeeting(id).catch((error: unknown) => {
        this.report(id, `The files of meeting ${id} could not be removed: ${messageOf(error)}`);
      });
    }
  }

  private removeExpired(): void {
    const { store, context } = this;
    const remove = (id: string, work: () => void): void => {
      try {
        work();
      } catch (error) {
        this.report(id, `The files of meeting ${id} could not be removed: ${messageOf(error)}`);
      }
    };
    for (const meeting of readFinished(store.database)) {
      if (!isExpired(meeting, context.settings().keepAudioDays)) continue;
      const files = audioPaths(store, meeting.id).flatMap(({ journal, archive }) => [journal, archive]);
      remove(meeting.id, () => {
        if (this.remove(meeting.id, [...files, ...files.map((file) => `${file}.part`)]))
          context.emit({ type: 'meeting', summary: store.getSummary(meeting.id) });
      });
    }
  }

  private async compress(id: string): Promise<void> {
    for (const paths of audioPaths(this.store, id)) {
      if (journalSamples(paths.journal) === 0) continue;
      if (!existsSync(paths.archive)) await this.writeArchive(paths);
      if (existsSync(paths.archive)) this.remove(id, [paths.journal]);
    }
  }

  /** It does not claim the meeting, which stays free to be deleted or transcribed again. */
  private async writeArchive(paths: ArchivePaths): Promise<void> {
    const lock = tryLock(join(dirname(paths.archive), 'compress.lock'));
    try {
      if (lock && !existsSync(paths.archive)) await this.worker.call('compress', paths);
    } catch (error) {
      if (existsSync(paths.journal)) throw error;
    } finally {
      lock?.release();
    }
  }

  /** Leaves the files of a meeting that is in use for a later run. */
  private remove(id: string, files: string[]): boolean {
    if (!files.some(existsSync) || !this.store.hasMeeting(id) || !this.store.claimMeeting(id)) return false;
    try {
      for (const file of files) rmSync(file, { force: true });
      return true;
    } finally {
      this.store.releaseMeeting(id);
    }
  }

  private report(id: string, message: string): void {
    if (!this.closed && !this.failed.has(id)) this.context.emit({ type: 'notice', message });
    this.failed.add(id);
  }
}
