import { randomUUID } from 'node:crypto';
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { makePrivateFolder } from './home';

/** For a browser's copy of a file, while it is imported. The name starts with this process's id. */
export function newUploadPath(home: string): string {
  makePrivateFolder(join(home, 'uploads'));
  return join(home, 'uploads', `${process.pid}-${randomUUID()}`);
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** Removes the copies that a crash left behind, but for those that recovery is `stillReading`. */
export function removeStaleUploads(home: string, stillReading: string[]): void {
  const folder = join(home, 'uploads');
  for (const name of existsSync(folder) ? readdirSync(folder) : []) {
    const path = join(folder, name);
    if (!isRunning(parseInt(name)) && !stillReading.includes(path)) rmSync(path, { force: true });
  }
}
