import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

/** An empty folder that is removed after the test. Its name has the characters that break careless code. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'earmark Zoë 会議 '));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
