import { existsSync } from 'node:fs';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { DownloadProgress } from '../electron/contract/models';
import { isInstalled, MANIFEST_FILE, modelFolder, modelsFolder } from './cache';
import type { ModelEntry, ModelFile } from './catalogue';
import { diskFault, fileBytes, formatBytes, freeBytes } from './disk';
import { tryLock, type FileLock } from './file-lock';

export interface InstallOptions {
  onProgress?: (progress: DownloadProgress) => void;
  /** Cancels. What has arrived is kept for the next try. */
  signal?: AbortSignal;
}

const LOCK_POLL_MS = 250;
const SPARE_BYTES = 50e6;
const ANOTHER_FOLDER = 'or set EARMARK_MODELS to another folder';

export function stagingFolder(id: string): string {
  return join(modelsFolder(), '.partial', id);
}

/** Held by whoever installs or removes the model. */
export function tryModelLock(id: string): FileLock | undefined {
  return tryLock(join(modelsFolder(), '.locks', id));
}

export function requireSpace(entry: ModelEntry, totalBytes: number, receivedBytes: number): void {
  // A speech model's graphs are built beside its weights, at up to about the same size.
  const graphBytes = entry.kind === 'speech' ? totalBytes : 0;
  const needed = totalBytes - receivedBytes + graphBytes + SPARE_BYTES;
  const free = freeBytes(modelsFolder());
  if (free >= needed) return;
  throw new Error(
    `${entry.name} needs ${formatBytes(needed)} of disk space, and ${modelsFolder()} has ${formatBytes(free)}. Free some space, ${ANOTHER_FOLDER}.`,
  );
}

/** Waits for another process that installs the same model, and shows its progress meanwhile. */
async function waitForLock(entry: ModelEntry, { onProgress, signal }: InstallOptions): Promise<FileLock> {
  for (;;) {
    signal?.throwIfAborted();
    const lock = tryModelLock(entry.id);
    if (lock) return lock;
    const staged = entry.files.reduce(
      (sum, file) => sum + fileBytes(join(stagingFolder(entry.id), file.path)),
      0,
    );
    onProgress?.({ receivedBytes: Math.min(staged, entry.bytes), totalBytes: entry.bytes });
    await sleep(LOCK_POLL_MS, undefined, { signal });
  }
}

/** What is left of a damaged install is checked like any other partial download. */
async function salvage(entry: ModelEntry): Promise<void> {
  for (const { path } of entry.files) {
    const [from, to] = [join(modelFolder(entry.id), path), join(stagingFolder(entry.id), path)];
    if (!existsSync(from)) continue;
    await mkdir(dirname(to), { recursive: true });
    await rename(from, to);
  }
  await rm(modelFolder(entry.id), { recursive: true, force: true });
}

/** Has `fill` write the model's files into a staging folder, then moves that into place in one step. */
export async function installStaged(
  entry: ModelEntry,
  options: InstallOptions,
  fill: (folder: string) => Promise<ModelFile[]>,
): Promise<void> {
  let lock: FileLock | undefined;
  try {
    const staging = stagingFolder(entry.id);
    await mkdir(dirname(staging), { recursive: true });
    lock = await waitForLock(entry, options);
    if (isInstalled(entry.id)) return;
    await mkdir(staging, { recursive: true });
    await salvage(entry);
    const files = await fill(staging);
    const bytes = files.reduce((sum, file) => sum + (file.bytes ?? 0), 0);
    await writeFile(join(staging, MANIFEST_FILE), JSON.stringify({ ...entry, bytes, files }, null, 2));
    await rename(staging, modelFolder(entry.id));
  } catch (error) {
    if (options.signal?.aborted)
      throw new Error(`The download of ${entry.name} was cancelled.`, { cause: error });
    const fault = diskFault(error);
    if (!fault) throw error;
    throw new Error(
      `Could not install ${entry.name}: ${modelsFolder()} ${fault}. Fix that, ${ANOTHER_FOLDER}.`,
      {
        cause: error,
      },
    );
  } finally {
    lock?.release();
  }
}
