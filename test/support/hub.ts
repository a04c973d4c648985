import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type RequestListener, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { onTestFinished } from 'vitest';

/** A server on loopback that ends with the test. */
export async function startServer(listener: RequestListener) {
  const server = createServer(listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const stop = () => {
    server.closeAllConnections();
    return new Promise<void>((resolve) => server.close(() => resolve()));
  };
  onTestFinished(stop);
  return { server, stop, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
}

export function sha256(bytes: Buffer): string {
  return createHash('sha256').update(bytes).digest('hex');
}

/** Returns true when it has answered in the hub's place. */
export type Fault = (request: IncomingMessage, response: ServerResponse, bytes: Buffer) => unknown;

const LARGE_BYTES = 10_000;

/**
 * Serves `files`, by "owner/name/path", as the Hugging Face hub does: small ones itself, tagged with
 * their Git blob id, and large ones by a redirect to a storage host that has tags of its own.
 */
export async function startHub(files: Record<string, Buffer>) {
  const hub = {
    /** Applies to downloads of large files. */
    fault: undefined as Fault | undefined,
    requests: [] as { host: 'hub' | 'storage'; request: IncomingMessage }[],
  };
  const find = (request: IncomingMessage) =>
    files[decodeURIComponent(request.url!.slice(1)).replace('/resolve/main', '')];
  const send = (request: IncomingMessage, response: ServerResponse, bytes: Buffer, etag: string) => {
    const from = Number(/\d+/.exec(request.headers.range ?? '0'));
    response.writeHead(from ? 206 : 200, { etag: `"${etag}"`, 'content-length': bytes.length - from });
    response.end(bytes.subarray(from));
  };
  const storage = await startServer((request, response) => {
    hub.requests.push({ host: 'storage', request });
    const bytes = find(request)!;
    if (request.method !== 'GET' || !hub.fault?.(request, response, bytes))
      send(request, response, bytes, 'f'.repeat(64));
  });
  const front = await startServer((request, response) => {
    hub.requests.push({ host: 'hub', request });
    const bytes = find(request);
    if (!bytes) response.writeHead(404).end();
    else if (bytes.length < LARGE_BYTES) {
      send(
        request,
        response,
        bytes,
        createHash('sha1').update(`blob ${bytes.length}\0`).update(bytes).digest('hex'),
      );
    } else
      response
        .writeHead(302, { location: storage.url + request.url, 'x-linked-etag': `"${sha256(bytes)}"` })
        .end();
  });
  return Object.assign(hub, { url: front.url, stop: front.stop });
}
