import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { isLocked, tryLock, type FileLock } from '../../models/file-lock';
import { Journal, journalSamples } from '../audio/journal';
import type { Channel } from '../contract/meeting';
import { explainHomeError, makePrivateFolder, replaceFile } from './home';

export const COPY_FILE = 'meeting.json';

interface Claim {
  lock: FileLock;
  journals: Map<Channel, Journal>;
}

/** What a meeting has outside the database: its audio, and the claim of whoever transcribes it. */
export abstract class MeetingFolders {
  protected readonly claims = new Map<string, Claim>();

  protected abstract lock(id: string): FileLock | undefined;
  protected abstract openJournal(id: string, channel: Channel): Journal;

  claim(id: string): boolean {
    const lock = this.claims.has(id) ? undefined : this.lock(id);
    if (lock) this.claims.set(id, { lock, journals: new Map() });
    return lock !== undefined;
  }

  isClaimed(id: string): boolean {
    return this.claims.has(id);
  }

  journal(id: string, channel: Channel): Journal {
    const journals = this.claims.get(id)?.journals;
    if (!journals) throw new Error(`The meeting ${id} must be claimed before its audio is opened.`);
    const journal = journals.get(channel) ?? this.openJournal(id, channel);
    journals.set(channel, journal);
    return journal;
  }

  audioSamples(id: string, channel: Channel): number {
    return this.claims.get(id)?.journals.get(channel)?.length ?? 0;
  }

  audioBase(_id: string, _channel: Channel): string | undefined {
    return undefined;
  }

  /** Stores the meeting's text beside its audio. `text` is not asked for where nothing is left behind. */
  writeCopy(_id: string, _text: () => string): void {}

  release(id: string): void {
    const claim = this.claims.get(id);
    this.claims.delete(id);
    for (const journal of claim?.journals.values() ?? []) journal.close();
    claim?.lock.release();
  }

  remove(id: string): void {
    this.release(id);
  }

  close(): void {
    for (const id of this.claims.keys()) this.release(id);
  }
}

export class TemporaryFolders extends MeetingFolders {
  protected lock(): FileLock {
    return { release: () => {} };
  }

  protected openJournal(): Journal {
    return Journal.temporary();
  }
}

export class StoredFolders extends MeetingFolders {
  constructor(private readonly home: string) {
    super();
  }

  override isClaimed(id: string): boolean {
    return super.isClaimed(id) || isLocked(this.path(id, 'lock'));
  }

  override audioSamples(id: string, channel: Channel): number {
    return journalSamples(this.path(id, `${channel}.pcm`));
  }

  override audioBase(id: string, channel: Channel): string {
    return this.path(id, channel);
  }

  override writeCopy(id: string, text: () => string): void {
    makePrivateFolder(this.path(id));
    replaceFile(this.path(id, COPY_FILE), text());
  }

  override remove(id: string): void {
    super.remove(id);
    rmSync(this.path(id), { recursive: true, force: true });
  }

  protected lock(id: string): FileLock | undefined {
    try {
      makePrivateFolder(this.path(id));
      return tryLock(this.path(id, 'lock'));
    } catch (error) {
      throw explainHomeError(error, this.home);
    }
  }

  protected openJournal(id: string, channel: Channel): Journal {
    try {
      return Journal.open(this.path(id, `${channel}.pcm`));
    } catch (error) {
      throw explainHomeError(error, this.home);
    }
  }

  private path(id: string, file = ''): string {
    return join(this.home, 'meetings', id, file);
  }
}
