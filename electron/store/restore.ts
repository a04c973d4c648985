import {
  closeSync,
  existsSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  renameSync,
  statSync,
} from 'node:fs';
import { join } from 'node:path';
import { fileBytes, syncFolder } from '../../models/disk';
import { isLocked, tryLock } from '../../models/file-lock';
import { journalSamples } from '../audio/journal';
import type { LibraryFault } from '../contract/library';
import type { Channel } from '../contract/meeting';
import { CHANNELS, insertCopy, parseCopy, type MeetingCopy } from './copies';
import { UnusableDatabaseError } from './database-errors';
import { explainHomeError } from './home';
import { COPY_FILE } from './meeting-folders';
import { DATABASE_FILE, openStore, type Store } from './store';

const OGG_PAGE_BYTES = 65_307;
const OPUS_RATE = 48_000;

function folderIds(home: string): string[] {
  const folder = join(home, 'meetings');
  return (existsSync(folder) ? readdirSync(folder) : []).filter((name) => /^[0-9a-f]{12}$/.test(name));
}

/** Reads the whole database. Throws for a failure that a new database would not cure, such as a full disk. */
export function findFault(home: string): LibraryFault | null {
  let store: Store | undefined;
  try {
    (store = openStore(home)).database.check();
    return null;
  } catch (error) {
    if (error instanceof UnusableDatabaseError) return error.fault;
    throw error;
  } finally {
    store?.close();
  }
}

export function requireIdle(home: string): void {
  if (folderIds(home).some((id) => isLocked(join(home, 'meetings', id, 'lock'))))
    throw new Error('A meeting is being recorded or transcribed. Stop that first.');
}

/** The driver keeps a closed database's file open until its statements are collected, and Windows renames no open file. */
export async function closeDroppedConnections(): Promise<void> {
  const session = new (await import('node:inspector')).Session();
  session.connect();
  await new Promise((resolve) => session.post('HeapProfiler.collectGarbage', resolve));
  // Finalisers run on a later turn.
  await new Promise(setImmediate);
  session.disconnect();
}

/** Renames the database with its log, so that the next start makes a new one. Gives the new path. */
export function setDatabaseAside(home: string): string {
  const path = join(home, DATABASE_FILE);
  const aside = `${path}.set-aside-${new Date().toISOString().replace(/[-:.]/g, '')}`;
  try {
    // The log goes first: beside a new database it would be taken for that one's.
    for (const part of ['-wal', '-shm', ''])
      if (existsSync(path + part)) renameSync(path + part, aside + part);
  } catch (error) {
    throw explainHomeError(error, home);
  }
  syncFolder(home);
  return aside;
}

/** RFC 7845, section 4: the last page of an Ogg Opus file has the count of all samples so far. */
function archiveSeconds(path: string): number {
  if (!existsSync(path)) return 0;
  const tail = Buffer.alloc(Math.min(OGG_PAGE_BYTES, fileBytes(path)));
  const file = openSync(path, 'r');
  readSync(file, tail, 0, tail.length, fileBytes(path) - tail.length);
  closeSync(file);
  const page = tail.subarray(0, -9).lastIndexOf('OggS\0');
  return page < 0 ? 0 : Math.max(0, Number(tail.readBigInt64LE(page + 6))) / OPUS_RATE;
}

/** For a folder whose copy is missing or damaged: a meeting that is all still to be transcribed. */
function copyOfAudio(folder: string, id: string, channels: Channel[]): MeetingCopy {
  const duration = Math.max(...channels.map((channel) => archiveSeconds(join(folder, `${channel}.opus`))));
  const { birthtimeMs, mtimeMs } = statSync(folder);
  const startedAt = new Date(Math.min(birthtimeMs || Infinity, mtimeMs)).toISOString();
  const timeZone = Intl.DateTimeFormat().resolvedOptions().timeZone ?? 'UTC';
  const summary = { id, title: 'Restored meeting', startedAt, timeZone, duration };
  return {
    meeting: { ...summary, state: 'interrupted', segments: [], facts: [], failedSpans: [] },
    channels: [],
    speakerNames: [],
    // Only a finished meeting's audio is compressed.
    finishedAt: duration > 0 ? new Date().toISOString() : null,
  };
}

function adopt(store: Store, folder: string, id: string): boolean {
  const heard = CHANNELS.filter(
    (channel) =>
      journalSamples(join(folder, `${channel}.pcm`)) > 0 || existsSync(join(folder, `${channel}.opus`)),
  );
  // A channel may have been opened since the copy was made.
  const insert = (copy: MeetingCopy): void => {
    const channels = [...copy.channels, ...heard.map((channel) => ({ channel, transcribedSample: 0 }))];
    insertCopy(store, id, { ...copy, channels });
  };
  try {
    insert(parseCopy(readFileSync(join(folder, COPY_FILE), 'utf8')));
  } catch {
    if (heard.length === 0) return false;
    insert(copyOfAudio(folder, id, heard));
    // It may still be of use to the user, and a new copy is about to be written.
    if (existsSync(join(folder, COPY_FILE)))
      renameSync(join(folder, COPY_FILE), join(folder, 'meeting.damaged.json'));
  }
  return true;
}

/** Lists again each meeting that has a folder and is not in the database. Gives their ids. */
export function adoptFolders(store: Store, home: string): string[] {
  const isListed = (id: string): boolean =>
    store.database.get('SELECT 1 FROM meetings WHERE id = ?', id) !== undefined;
  return folderIds(home).filter((id) => {
    const folder = join(home, 'meetings', id);
    // A new meeting is claimed before it is listed.
    const lock = isListed(id) ? undefined : tryLock(join(folder, 'lock'));
    try {
      return lock !== undefined && !isListed(id) && adopt(store, folder, id);
    } finally {
      lock?.release();
    }
  });
}
