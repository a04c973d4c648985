import { constants, copyFile } from 'node:fs/promises';
import { isAbsolute, join } from 'node:path';
import { SERVER_MODEL, type DownloadProgress } from '../../electron/contract/models';
import { isModelId, modelEntries } from '../cache';
import { CATALOGUE, type ModelEntry, type ModelFile } from '../catalogue';
import { fileBytes } from '../disk';
import { downloadModel } from '../download';
import { HubError } from '../download/hub';
import { installModel, removeModel } from '../install';
import { installStaged, requireSpace, type InstallOptions } from '../staging';
import { identify } from './identify';
import { openOrigin, type Origin } from './origin';

export interface AddOptions extends Pick<InstallOptions, 'signal'> {
  /** Default: the name of the repository or folder. */
  id?: string;
  onProgress?: (id: string, progress: DownloadProgress) => void;
}

function chooseId(origin: Origin, asked: string | undefined): string {
  const tidy = (name: string): string =>
    name
      .replace(/[^\p{L}\p{M}\p{N}._-]+/gu, '-')
      .replace(/^[._-]+|[.-]+$/g, '')
      .slice(0, 90);
  // Some disks ignore case.
  const isFree = (id: string): boolean =>
    id !== SERVER_MODEL &&
    modelEntries().every(
      (entry) => entry.id.toLowerCase() !== id.toLowerCase() || entry.source === origin.source,
    );
  const candidates = asked === undefined ? [tidy(origin.name), `${tidy(origin.name)}-added`] : [asked];
  const id = candidates.find((candidate) => isModelId(candidate) && isFree(candidate));
  if (id !== undefined) return id;
  throw new Error(
    `The id "${candidates[0]}" is taken or cannot be used. Choose one of letters, digits, dots and dashes with --id.`,
  );
}

/** The model is copied, so that it outlives the folder, which may be on a drive that is pulled out. */
async function copyModel(entry: ModelEntry, folder: string, options: InstallOptions): Promise<ModelFile[]> {
  requireSpace(entry, entry.bytes, 0);
  const borrowed = entry.files.filter((file) => file.source);
  if (borrowed.length > 0) await downloadModel({ ...entry, files: borrowed }, folder, options);
  for (const { path } of entry.files.filter((file) => !file.source)) {
    options.signal?.throwIfAborted();
    await copyFile(join(entry.source, path), join(folder, path), constants.COPYFILE_FICLONE);
  }
  return entry.files.map((file) => ({ ...file, bytes: fileBytes(join(folder, file.path)) }));
}

/** Installs a speech model from a repository on the hub or a folder, and gives its id. */
export async function addModel(
  source: string,
  { id: asked, signal, onProgress }: AddOptions = {},
): Promise<string> {
  const origin = openOrigin(source, signal);
  const known = CATALOGUE.find((entry) => entry.source.toLowerCase() === origin.source.toLowerCase());
  const id = known?.id ?? chooseId(origin, asked);
  const options: InstallOptions = { signal, onProgress: (progress) => onProgress?.(id, progress) };
  if (known) return installModel(id, options).then(() => id);

  const contents = await identify(origin).catch((error: unknown) => {
    throw error instanceof HubError ? new Error(`Could not add ${origin.source}: ${error.message}`) : error;
  });
  const bytes = contents.files.reduce((sum, file) => sum + (file.bytes ?? 0), 0);
  const entry: ModelEntry = {
    id,
    kind: 'speech',
    name: origin.name,
    source: origin.source,
    bytes,
    ...contents,
  };
  const local = isAbsolute(origin.source);
  // A folder that is added again may hold newer weights.
  if (local && modelEntries().some((installed) => installed.id === id)) await removeModel(id);
  await installStaged(entry, options, (folder) =>
    (local ? copyModel : downloadModel)(entry, folder, options),
  );
  return id;
}
