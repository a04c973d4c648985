import { closeSync, existsSync, fsyncSync, openSync, statfsSync, statSync } from 'node:fs';
import { dirname } from 'node:path';

/** The space left on the disk that holds `path`, which need not exist yet. */
export function freeBytes(path: string): number {
  if (!existsSync(path) && dirname(path) !== path) return freeBytes(dirname(path));
  const { bavail, bsize } = statfsSync(path);
  return bavail * bsize;
}

/** Zero for a file that is not there. */
export function fileBytes(path: string): number {
  return statSync(path, { throwIfNoEntry: false })?.size ?? 0;
}

/** Until its folder is synced, a new or renamed file may vanish in a loss of power. */
export function syncFolder(path: string): void {
  let folder;
  try {
    fsyncSync((folder = openSync(path, 'r')));
  } catch {
    // Windows, and some network file systems, cannot sync a folder.
  } finally {
    if (folder !== undefined) closeSync(folder);
  }
}

export function formatBytes(bytes: number): string {
  return bytes >= 1e9 ? `${(bytes / 1e9).toFixed(1)} GB` : `${Math.ceil(bytes / 1e6)} MB`;
}

/** Why a write failed, to follow a folder's name. Undefined for an error that is not the disk's. */
export function diskFault(error: unknown): string | undefined {
  const { code } = error as NodeJS.ErrnoException;
  if (code === 'ENOSPC' || code === 'EDQUOT') return 'is on a full disk';
  if (code === 'EACCES' || code === 'EPERM' || code === 'EROFS') return 'cannot be written to';
  if (code === 'ENOTDIR' || code === 'EEXIST') return 'is not a folder';
  return undefined;
}
