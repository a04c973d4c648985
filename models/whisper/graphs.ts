import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';

/** `int8` is for the CPU. `float` runs wholly on a GPU, and equals the reference implementation. */
export type GraphVariant = 'float' | 'int8';

/** Raise this when a change to the builders makes the cached graphs wrong. */
const GRAPH_VERSION = 3;
const ABANDONED_AFTER_MS = 3_600_000;

function removeOutdated(cache: string): void {
  for (const name of readdirSync(cache).filter((entry) => /^(int8|float)-/.test(entry))) {
    const stats = statSync(join(cache, name), { throwIfNoEntry: false });
    const inUse =
      name.endsWith(`-v${GRAPH_VERSION}`) || Date.now() - (stats?.mtimeMs ?? 0) < ABANDONED_AFTER_MS;
    if (!inUse) rmSync(join(cache, name), { recursive: true, force: true });
  }
}

/** Gives the folder of a checkpoint's graphs, after building them if this is their first use. */
export async function whisperGraphs(modelFolder: string, variant: GraphVariant): Promise<string> {
  const cache = join(modelFolder, 'graphs');
  const folder = join(cache, `${variant}-v${GRAPH_VERSION}`);
  if (existsSync(folder)) return folder;
  const { buildGraphs } = await import('./build');
  mkdirSync(cache, { recursive: true });
  removeOutdated(cache);
  const staging = mkdtempSync(`${folder}-`);
  try {
    await buildGraphs(modelFolder, staging, variant);
    renameSync(staging, folder);
  } catch (error) {
    rmSync(staging, { recursive: true, force: true });
    // Another process may have finished the same graphs first.
    if (!existsSync(folder)) throw error;
  }
  return folder;
}
