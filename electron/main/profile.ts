import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { makePrivateFolder } from '../store/home';

/**
 * Where Chromium keeps its files. Its single-instance lock is one, so there is one window for each data folder.
 * It quits without a word when it cannot make that lock, so a full or read-only folder gets a stand-in.
 */
export function profileFolder(home: string): string {
  const folder = join(home, 'window');
  const probe = join(folder, `probe-${process.pid}`);
  try {
    makePrivateFolder(folder);
    try {
      writeFileSync(probe, 'x', { mode: 0o600 });
    } finally {
      rmSync(probe, { force: true });
    }
    return folder;
  } catch {
    const standIn = mkdtempSync(join(tmpdir(), 'earmark-window-'));
    process.once('exit', () => rmSync(standIn, { recursive: true, force: true }));
    return standIn;
  }
}
