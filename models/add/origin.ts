import { statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { HubError, networkError, requestFile, retrying } from '../download/hub';
import { repositoryOf } from './repository';

const MAX_TEXT_BYTES = 5e6;

/** A repository or a folder that may hold a model. */
export interface Origin {
  /** "owner/name", or an absolute path. */
  source: string;
  name: string;
  /** Undefined when there is no such file. */
  size(path: string): Promise<number | undefined>;
  read(path: string): Promise<string>;
}

function folderOrigin(folder: string): Origin {
  return {
    source: folder,
    name: basename(folder),
    size: async (path) => statSync(join(folder, path), { throwIfNoEntry: false })?.size,
    read: (path) => readFile(join(folder, path), 'utf8'),
  };
}

function hubOrigin(repository: string, signal?: AbortSignal): Origin {
  const ask = (method: 'GET' | 'HEAD', path: string): Promise<{ bytes: number; text: string }> =>
    retrying(async () => {
      const { headers, body } = await requestFile(repository, path, { method, signal });
      const text = await body.text().catch((error: unknown) => Promise.reject(networkError(error)));
      return { bytes: Number(headers['content-length'] ?? 0), text };
    }, signal);
  return {
    source: repository,
    name: basename(repository),
    read: async (path) => (await ask('GET', path)).text,
    async size(path) {
      try {
        return (await ask('HEAD', path)).bytes;
      } catch (error) {
        if (error instanceof HubError && error.details.status === 404) return undefined;
        throw error;
      }
    },
  };
}

/** Takes a folder, "owner/name", or the address of a model's page on the hub. */
export function openOrigin(source: string, signal?: AbortSignal): Origin {
  const stats = statSync(source, { throwIfNoEntry: false });
  if (stats?.isDirectory()) return folderOrigin(resolve(source));
  const repository = repositoryOf(source);
  if (!stats && repository) return hubOrigin(repository, signal);
  throw new Error(
    `${source} is neither a folder nor a repository such as openai/whisper-medium. Name the folder that holds the model's files.`,
  );
}

/** Empty for a file that is not there. */
export async function readText(origin: Origin, path: string): Promise<string> {
  const bytes = await origin.size(path);
  if (bytes === undefined) return '';
  if (bytes > MAX_TEXT_BYTES)
    throw new Error(`${path} in ${origin.source} is too large to be what its name says.`);
  return (await origin.read(path)).replace(/^\uFEFF/, '');
}

export async function readJson(origin: Origin, path: string): Promise<Record<string, unknown>> {
  const text = await readText(origin, path);
  try {
    return (text ? JSON.parse(text) : undefined) ?? {};
  } catch {
    throw new Error(`${path} in ${origin.source} is not valid JSON. Correct it, or export the model again.`);
  }
}
