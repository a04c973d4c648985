import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import envPaths from 'env-paths';
import { CATALOGUE, inCatalogue, type ModelEntry, type ModelFile } from './catalogue';

/** Written last into a model's folder: its entry, with the size of each file. */
export const MANIFEST_FILE = 'earmark-model.json';

export function modelsFolder(): string {
  return resolve(process.env.EARMARK_MODELS || join(envPaths('earmark', { suffix: '' }).cache, 'models'));
}

/** An id is a folder's name. Names that start with a dot are kept for the cache's own use. */
export function isModelId(id: string): boolean {
  return /^[\p{L}\p{N}][\p{L}\p{M}\p{N}._-]{0,99}$/u.test(id);
}

export function modelFolder(id: string): string {
  if (!isModelId(id)) throw unknownModel(id);
  return join(modelsFolder(), id);
}

function readManifest(id: string): ModelEntry | undefined {
  try {
    const entry = JSON.parse(readFileSync(join(modelFolder(id), MANIFEST_FILE), 'utf8')) as ModelEntry;
    // A model's folder may have been copied here from elsewhere, and these paths are moved and written to.
    const staysInside = ({ path }: ModelFile): boolean =>
      path.split('/').every((part) => /^\w[\w.-]*$/.test(part));
    return entry.id === id && entry.files.every(staysInside) ? entry : undefined;
  } catch {
    return undefined;
  }
}

/** False too when a cache cleaner has removed or cut a file, or the catalogue now names other files. */
export function isInstalled(id: string): boolean {
  const installed = readManifest(id)?.files;
  if (!installed) return false;
  const sizeOf = (path: string): number | undefined =>
    statSync(join(modelFolder(id), path), { throwIfNoEntry: false })?.size;
  return (CATALOGUE.find((known) => known.id === id)?.files ?? installed).every(({ path, bytes }) => {
    const size = sizeOf(path);
    return size !== undefined && size === (bytes ?? installed.find((file) => file.path === path)?.bytes);
  });
}

/** The catalogue, then the models that the user added. */
export function modelEntries(): ModelEntry[] {
  const names = existsSync(modelsFolder()) ? readdirSync(modelsFolder()).sort() : [];
  const added = names.filter((name) => !inCatalogue(name));
  return [...CATALOGUE, ...added.flatMap((id) => readManifest(id) ?? [])];
}

export function modelEntry(id: string): ModelEntry {
  const entry = CATALOGUE.find((known) => known.id === id) ?? readManifest(id);
  if (!entry) throw unknownModel(id);
  return entry;
}

function unknownModel(id: string): Error {
  return new Error(`There is no model "${id}". Run "earmark models list" to see the models.`);
}
