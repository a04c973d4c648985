import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { mkdir, open, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { ModelFile } from '../catalogue';
import { fileBytes } from '../disk';
import { HubError, networkError, requestFile, retrying } from './hub';

export interface RemoteFile {
  repository: string;
  path: string;
  bytes: number;
  /** SHA-256 or Git blob id, in hex. A mirror may state neither. */
  hash: string | undefined;
}

/** Asks the hub for what the catalogue does not know about a file. */
export async function describeFile(
  repository: string,
  file: ModelFile,
  signal?: AbortSignal,
): Promise<RemoteFile> {
  const { path } = file;
  if (file.sha256 && file.bytes) return { repository, path, bytes: file.bytes, hash: file.sha256 };
  const head = await retrying(() => requestFile(repository, path, { method: 'HEAD', signal }), signal);
  await head.body.dump();
  const bytes = Number(head.headers['content-length']);
  if (!Number.isSafeInteger(bytes)) {
    throw new HubError(`the server did not state the size of ${path}. Check HF_ENDPOINT.`, {
      transient: false,
    });
  }
  return { repository, path, bytes, hash: head.hash };
}

async function isIntact(file: RemoteFile, target: string, signal?: AbortSignal): Promise<boolean> {
  if (fileBytes(target) !== file.bytes) return false;
  if (!file.hash) return true;
  const hash =
    file.hash.length === 64 ? createHash('sha256') : createHash('sha1').update(`blob ${file.bytes}\0`);
  for await (const chunk of createReadStream(target, { signal, highWaterMark: 1 << 20 }))
    hash.update(chunk as Buffer);
  return hash.digest('hex') === file.hash;
}

/** Adds to `target` what the hub sends, from where the file ends. */
async function fetchRest(
  file: RemoteFile,
  target: string,
  onBytes: () => void,
  signal?: AbortSignal,
): Promise<void> {
  const fromByte = fileBytes(target);
  const { statusCode, body } = await requestFile(file.repository, file.path, {
    method: 'GET',
    fromByte,
    signal,
  });
  if (statusCode === 416) return body.dump();
  // A server that ignores ranges sends the whole file again.
  const resumed = statusCode === 206;
  let bytes = resumed ? fromByte : 0;
  let output;
  body.on('error', () => {});
  try {
    output = await open(target, resumed ? 'a' : 'w');
    for await (const chunk of body as AsyncIterable<Buffer>) {
      await output.writeFile(chunk);
      bytes += chunk.length;
      if (bytes > file.bytes) break;
      onBytes();
    }
    await output.sync();
  } catch (error) {
    signal?.throwIfAborted();
    throw 'path' in (error as object) || /write|sync/.test((error as NodeJS.ErrnoException).syscall ?? '')
      ? error
      : networkError(error);
  } finally {
    body.destroy();
    await output?.close();
  }
}

/** Leaves `target` whole and verified, going on from any part of it that is there. */
export async function downloadFile(
  file: RemoteFile,
  target: string,
  onBytes: () => void,
  signal?: AbortSignal,
): Promise<void> {
  await mkdir(dirname(target), { recursive: true });
  const startedEarlier = fileBytes(target) > 0;
  if (!startedEarlier || fileBytes(target) < file.bytes) {
    await retrying(
      () => fetchRest(file, target, onBytes, signal),
      signal,
      () => fileBytes(target),
    );
  }
  if (await isIntact(file, target, signal)) return;
  await rm(target, { force: true });
  // The fault may lie in the part from before, so that case gets one clean run.
  if (startedEarlier) return downloadFile(file, target, onBytes, signal);
  throw new HubError(
    `${file.path} arrived damaged (its checksum is wrong) and was discarded. Try again; if it repeats, check the proxy and HF_ENDPOINT.`,
    { transient: false },
  );
}
