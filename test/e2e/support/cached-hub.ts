import { createReadStream, existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { modelEntry } from '../../../models/cache';
import { installModel } from '../../../models/install';
import { startServer } from '../../support/hub';

const STALL_AT_BYTES = 60_000_000;

/**
 * A model hub on loopback that serves real models from this computer's cache. It starts `offline`, when it
 * drops every connection. While it is `stalling`, a large file stops part of the way.
 */
export async function startCachedHub(ids: string[]) {
  const folders = new Map<string, string>();
  for (const id of ids) folders.set(modelEntry(id).source, await installModel(id));
  let mode: 'offline' | 'stalling' | 'online' = 'offline';
  const stalled: (() => void)[] = [];

  const { url } = await startServer((request, response) => {
    if (mode === 'offline') return void request.socket.destroy();
    const [repository = '', name = ''] = request.url!.slice(1).split('/resolve/main/');
    const path = join(folders.get(repository) ?? '', name);
    if (!folders.has(repository) || !existsSync(path)) return void response.writeHead(404).end();
    response.writeHead(200, { 'Content-Length': statSync(path).size });
    if (request.method === 'HEAD') return void response.end();
    const sendRest = () => createReadStream(path, { start: STALL_AT_BYTES }).pipe(response);
    createReadStream(path, { end: STALL_AT_BYTES - 1 })
      .on('end', () =>
        mode === 'stalling' && statSync(path).size > STALL_AT_BYTES ? stalled.push(sendRest) : sendRest(),
      )
      .pipe(response, { end: false });
  });
  return {
    env: { HF_ENDPOINT: url, NO_PROXY: '127.0.0.1', HF_TOKEN: '' },
    set(next: typeof mode) {
      mode = next;
      if (mode === 'online') for (const sendRest of stalled.splice(0)) sendRest();
    },
  };
}
