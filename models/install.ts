import { rm } from 'node:fs/promises';
import { isAbsolute, join } from 'node:path';
import { isInstalled, MANIFEST_FILE, modelEntry, modelFolder } from './cache';
import type { ModelEntry } from './catalogue';
import { installStaged, stagingFolder, tryModelLock, type InstallOptions } from './staging';

export async function installFromHub(entry: ModelEntry, options: InstallOptions = {}): Promise<void> {
  // The HTTP client is slow to load, and most runs have their model already.
  const { downloadModel } = await import('./download');
  await installStaged(entry, options, (folder) => downloadModel(entry, folder, options));
}

/** Resolves with the model's folder, after downloading the model if it is not there. */
export async function installModel(id: string, options: InstallOptions = {}): Promise<string> {
  const entry = modelEntry(id);
  if (isInstalled(id)) return modelFolder(id);
  if (isAbsolute(entry.source)) {
    throw new Error(`Files of ${entry.name} are missing. Add it again from ${entry.source}.`);
  }
  await installFromHub(entry, options);
  return modelFolder(id);
}

/** Removes the model, its graphs and any partial download. */
export async function removeModel(id: string): Promise<void> {
  const { name } = modelEntry(id);
  const lock = tryModelLock(id);
  if (!lock) throw new Error(`${name} is being downloaded. Cancel that first.`);
  try {
    // The manifest goes first, so that a half-removed model is never taken for a whole one.
    await rm(join(modelFolder(id), MANIFEST_FILE), { force: true });
    for (const folder of [modelFolder(id), stagingFolder(id)])
      await rm(folder, { recursive: true, force: true });
  } finally {
    lock.release();
  }
}
