import { statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import type * as z from 'zod';
import { messageOf } from '../../electron/contract/errors';
import { MODEL_LIMITS } from '../../electron/contract/limits';
import { HubError, networkError, requestFile, retrying } from '../download/hub';
import { decodeModelText, parseModelJson, TOO_LARGE } from '../json-file';
import { repositoryOf } from './repository';

/** A repository or a folder that may hold a model. */
export interface Origin {
  /** "owner/name", or an absolute path. */
  source: string;
  name: string;
  /** Undefined when there is no such file. */
  size(path: string): Promise<number | undefined>;
  /** It may stop once it is past the limit for such a file. */
  read(path: string): Promise<Buffer>;
}

function folderOrigin(folder: string): Origin {
  return {
    source: folder,
    name: basename(folder),
    async size(path) {
      const stats = statSync(join(folder, path), { throwIfNoEntry: false });
      return stats?.isFile() ? stats.size : undefined;
    },
    read: (path) => readFile(join(folder, path)),
  };
}

function hubOrigin(repository: string, signal?: AbortSignal): Origin {
  const ask = (method: 'GET' | 'HEAD', path: string): Promise<{ bytes: number; content: Buffer }> =>
    retrying(async () => {
      const { headers, body } = await requestFile(repository, path, { method, signal });
      const chunks: Buffer[] = [];
      try {
        let length = 0;
        for await (const chunk of body as AsyncIterable<Buffer>) {
          chunks.push(chunk);
          if ((length += chunk.length) > MODEL_LIMITS.bytes) break;
        }
      } catch (error) {
        throw networkError(error);
      }
      return { bytes: Number(headers['content-length'] ?? 0), content: Buffer.concat(chunks) };
    }, signal);
  return {
    source: repository,
    name: basename(repository),
    read: async (path) => (await ask('GET', path)).content,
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
  const content = bytes > MODEL_LIMITS.bytes ? undefined : await origin.read(path);
  if (content && content.length <= MODEL_LIMITS.bytes) return decodeModelText(content);
  throw new Error(`${path} in ${origin.source} ${TOO_LARGE}.`);
}

/** A file that is not there reads as an empty object. */
export async function readJson<Value>(
  origin: Origin,
  path: string,
  schema: z.ZodType<Value>,
): Promise<Value> {
  const text = await readText(origin, path);
  try {
    return parseModelJson(text || '{}', schema);
  } catch (error) {
    throw new Error(
      `${path} in ${origin.source} ${messageOf(error)}. Correct it, or export the model again.`,
    );
  }
}
