import { once } from 'node:events';
import { createServer, STATUS_CODES, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { pipeline } from 'node:stream/promises';
import { WebSocketServer } from 'ws';
import { messageOf } from '../contract/errors';
import { MESSAGE_LIMITS } from '../contract/limits';
import type { Reply } from '../contract/messages';
import type { Engine } from '../engine';
import { Gate } from './access';
import { audioIdOf, audioReply } from './audio';
import { readPage, SECURITY_HEADERS } from './page';
import { replyTo } from './reply';
import { serveSocket } from './socket';
import { receiveImport } from './upload';

const API_PREFIX = '/api/';

export interface LocalServer {
  /** The page's address, with this run's token in it. */
  url: string;
  /** An address that leads to the page once, and lacks the token. */
  newTicketUrl(): string;
  close(): Promise<void>;
}

function sendReply(response: ServerResponse, status: number, reply: Reply): void {
  response.writeHead(status, { ...SECURITY_HEADERS, 'Content-Type': 'application/json; charset=utf-8' });
  response.end(JSON.stringify(reply));
}

function sendAudio(engine: Engine, id: string, request: IncomingMessage, response: ServerResponse): void {
  const { status, headers, body } = audioReply(engine, id, request.headers.range);
  // A player hangs up whenever it seeks.
  pipeline(request.method === 'HEAD' ? [] : body, response.writeHead(status, headers)).catch(() => {});
}

/** Past the limit it keeps nothing more, and resolves with undefined at once. */
function readBody(request: IncomingMessage): Promise<string | undefined> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let bytes = 0;
    request.on('data', (chunk: Buffer) => {
      bytes += chunk.length;
      if (bytes > MESSAGE_LIMITS.bytes) resolve(undefined);
      else chunks.push(chunk);
    });
    // TextDecoder drops the byte-order mark that Windows tools write.
    request.on('end', () => resolve(new TextDecoder().decode(Buffer.concat(chunks))));
    request.on('error', reject);
  });
}

async function answerCommand(
  engine: Engine,
  name: string,
  request: IncomingMessage,
): Promise<[number, Reply]> {
  if (request.method !== 'POST') return [405, { error: 'Send a command with POST.' }];
  try {
    const body = await readBody(request);
    if (body === undefined)
      return [413, { error: `A command may be ${MESSAGE_LIMITS.bytes} bytes at most.` }];
    const reply = await replyTo(engine, name, JSON.parse(body || '{}'));
    return ['error' in reply ? 400 : 200, reply];
  } catch (error) {
    return [400, { error: `The command's body is not JSON: ${messageOf(error)}` }];
  }
}

/** Serves the page and the contract on loopback. Port 0 takes any free one. */
export async function startServer(engine: Engine, distFolder: string, port: number): Promise<LocalServer> {
  const gate = new Gate();
  const { token } = gate;
  const page = readPage(distFolder);
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MESSAGE_LIMITS.bytes });

  const server = createServer((request, response) => {
    const admission = gate.admit(request);
    if ('error' in admission) {
      for (const [name, value] of Object.entries(admission.headers ?? {})) response.setHeader(name, value);
      return sendReply(response, admission.status, { error: admission.error });
    }
    const { path } = admission;
    const file = page.get(path);
    const audioId = audioIdOf(path);
    if (file) response.writeHead(200, file.headers).end(file.body);
    else if (audioId) sendAudio(engine, audioId, request, response);
    else if (path === '/import')
      void receiveImport(engine, request).then((answer) => sendReply(response, ...answer));
    else if (path === '') response.writeHead(308, { Location: `/${token}/` }).end();
    else if (!path.startsWith(API_PREFIX)) sendReply(response, 404, { error: 'There is no such page.' });
    else {
      void answerCommand(engine, path.slice(API_PREFIX.length), request).then((answer) =>
        sendReply(response, ...answer),
      );
    }
  });

  // A long video from a slow drive may take any time to arrive.
  server.requestTimeout = 0;

  server.on('upgrade', (request, stream, head) => {
    const admission = gate.admit(request);
    if ('path' in admission && admission.path === '/socket') {
      return sockets.handleUpgrade(request, stream, head, (socket) => serveSocket(socket, engine));
    }
    const status = 'status' in admission ? admission.status : 404;
    stream.on('error', () => {});
    stream.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\n\r\n`, () =>
      stream.destroy(),
    );
  });

  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
  } catch (error) {
    const isTaken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    const cause = isTaken ? 'is in use' : `cannot be opened (${messageOf(error)})`;
    throw new Error(`Port ${port} ${cause}. Choose another with --port, or leave it out to take a free one.`);
  }

  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return {
    url: `${origin}/${token}/`,
    newTicketUrl: () => origin + gate.newTicket(),
    async close() {
      for (const socket of sockets.clients) socket.terminate();
      server.close();
      server.closeAllConnections();
      await once(server, 'close');
    },
  };
}
