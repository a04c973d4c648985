import { spawnSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { TestContext } from 'vitest';
import { freeBytes } from '../../models/disk';
import { need } from './needs';
import { scratchFolder } from './scratch';

/** A disk of 40 MB in memory, which ends with the test. */
export function smallDisk(context: TestContext) {
  const folder = scratchFolder();
  const mount = (...args: string[]) => spawnSync('mount', [...args, folder]).status === 0;
  need(context, mount('-t', 'tmpfs', '-o', 'size=40m', 'tmpfs'), 'the right to mount a tmpfs');
  const unmountAtEnd = () => context.onTestFinished(() => void spawnSync('umount', ['--lazy', folder]));
  unmountAtEnd();
  let fillers = 0;
  return {
    home: join(folder, 'home'),
    /** Fills it until that much is free. */
    leave(bytes: number) {
      try {
        writeFileSync(join(folder, `filler-${fillers++}`), Buffer.alloc(freeBytes(folder) - bytes));
      } catch (error) {
        // The program under test has taken some of it meanwhile.
        if ((error as NodeJS.ErrnoException).code !== 'ENOSPC') throw error;
      }
    },
    free() {
      while (fillers > 0) rmSync(join(folder, `filler-${--fillers}`));
    },
    makeReadOnly() {
      need(context, mount('--bind', '-o', 'ro', folder), 'the right to mount a folder read-only');
      unmountAtEnd();
    },
  };
}
