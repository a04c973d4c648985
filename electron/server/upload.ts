import { createWriteStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { formatBytes, freeBytes } from '../../models/disk';
import { whileThereIsRoom } from '../audio/file/room';
import { messageOf } from '../contract/errors';
import { AUDIO_LIMITS } from '../contract/limits';
import type { Reply } from '../contract/messages';
import type { Engine } from '../engine';
import { oneLine } from '../formats/export';

const MAX_NAME_LENGTH = 255;

/** A browser cannot name a file's path, so it sends the file. The reply comes when the import is in the queue. */
export async function receiveImport(engine: Engine, request: IncomingMessage): Promise<[number, Reply]> {
  if (request.method !== 'POST') return [405, { error: 'Send a file with POST.' }];
  const query = new URL(request.url ?? '', 'http://localhost').searchParams;
  const name = oneLine(query.get('name') ?? '').slice(-MAX_NAME_LENGTH);
  if (!name) return [400, { error: 'Give the name of the file, as in import?name=call.mp3.' }];
  let path: string | undefined;
  const discard = (): Promise<void> => (path ? rm(path, { force: true }).catch(() => {}) : Promise.resolve());
  try {
    path = engine.uploadPath();
    const bytes = Number(request.headers['content-length']);
    if (bytes > freeBytes(path) - AUDIO_LIMITS.spareBytes)
      throw new Error(`the disk has no room for its ${formatBytes(bytes)}`);
    await pipeline(whileThereIsRoom(request, path), createWriteStream(path, { mode: 0o600 }));
  } catch (error) {
    await discard();
    return [400, { error: `${name} could not be copied into the data folder: ${messageOf(error)}.` }];
  }
  const modifiedMs = Math.max(0, Number(query.get('modified')) || 0);
  void engine.importFile(path, { name, modifiedMs }).then(discard);
  return [202, { result: null }];
}
