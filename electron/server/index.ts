import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { pipeline } from 'node:stream/promises';
import { WebSocketServer } from 'ws';
import { messageOf } from '../contract/errors';
import { API_LIMITS, MESSAGE_LIMITS } from '../contract/limits';
import type { Reply } from '../contract/messages';
import type { Engine } from '../engine';
import { nodeLauncher } from '../workers/launcher';
import { Gate } from './access';
import type { Api } from './api';
import { apiError } from './api/errors';
import { audioIdOf, audioReply } from './audio';
import { parseJson, readBody } from './body';
import { readPage, SECURITY_HEADERS } from './page';
import { replyTo } from './reply';
import { serveSocket } from './socket';
import { refuseUpgrade, WebSocketUpgradesOnly } from './upgrade';
import { receiveImport } from './upload';

const COMMAND_PREFIX = '/api/';
const API_PREFIX = '/v1/';

export interface LocalServer {
  /** The page's address, with this run's token in it. */
  url: string;
  /** The base URL for OpenAI's clients, and their key. */
  api: { url: string; key: string };
  /** An address that leads to the page once, and lacks the token. */
  newTicketUrl(): string;
  close(): Promise<void>;
}

function sendReply(response: ServerResponse, status: number, reply: object): void {
  response.writeHead(status, { ...SECURITY_HEADERS, 'Content-Type': 'application/json; charset=utf-8' });
  response.end(JSON.stringify(reply));
}

/** A client of the API expects that API's shape, also from the gate. */
function refusalOf(
  { url = '' }: IncomingMessage,
  { status, error }: { status: number; error: string },
): object {
  return url.includes(API_PREFIX) ? apiError(status, error).body : { error };
}

function sendAudio(engine: Engine, id: string, request: IncomingMessage, response: ServerResponse): void {
  const { status, headers, body } = audioReply(engine, id, request.headers.range);
  // A player hangs up whenever it seeks.
  pipeline(request.method === 'HEAD' ? [] : body, response.writeHead(status, headers)).catch(() => {});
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
    const reply = await replyTo(engine, name, parseJson(body || '{}'));
    return ['error' in reply ? 400 : 200, reply];
  } catch (error) {
    return [400, { error: messageOf(error) }];
  }
}

/** Serves the page, the contract and the API on loopback. Port 0 takes any free one. */
export async function startServer(
  engine: Engine,
  distFolder: string,
  port: number,
  limits = API_LIMITS,
): Promise<LocalServer> {
  const gate = new Gate();
  const { token } = gate;
  const page = readPage(distFolder);
  const options = { noServer: true, maxPayload: MESSAGE_LIMITS.bytes };
  const pageSockets = new WebSocketServer(options);
  // One message at a turn of the event loop, so that a flood of small ones cannot hold up a recording.
  const apiSockets = new WebSocketServer({ ...options, allowSynchronousEvents: false });
  let loaded: Promise<Api> | undefined;
  const api = (): Promise<Api> =>
    (loaded ??= import('./api').then(({ createApi }) => createApi(engine, nodeLauncher(distFolder), limits)));

  const server = createServer({ IncomingMessage: WebSocketUpgradesOnly }, (request, response) => {
    const admission = gate.admit(request);
    if ('error' in admission) {
      for (const [name, value] of Object.entries(admission.headers ?? {})) response.setHeader(name, value);
      return sendReply(response, admission.status, refusalOf(request, admission));
    }
    const { path } = admission;
    const file = page.get(path);
    const audioId = audioIdOf(path);
    if (file) response.writeHead(200, file.headers).end(file.body);
    else if (path.startsWith(API_PREFIX)) void api().then((routes) => routes.answer(path, request, response));
    else if (audioId) sendAudio(engine, audioId, request, response);
    else if (path === '/import')
      void receiveImport(engine, request).then((answer) => sendReply(response, ...answer));
    else if (path === '') response.writeHead(308, { Location: `/${token}/` }).end();
    else if (!path.startsWith(COMMAND_PREFIX)) sendReply(response, 404, { error: 'There is no such page.' });
    else {
      void answerCommand(engine, path.slice(COMMAND_PREFIX.length), request).then((answer) =>
        sendReply(response, ...answer),
      );
    }
  });

  // A long video from a slow drive may take any time to arrive.
  server.requestTimeout = 0;

  server.on('upgrade', (request, stream, head) => {
    stream.on('error', () => {});
    const admission = gate.admit(request);
    if ('error' in admission)
      return refuseUpgrade(stream, admission.status, refusalOf(request, admission), admission.headers);
    if (admission.path === '/socket')
      return pageSockets.handleUpgrade(request, stream, head, (socket) => serveSocket(socket, engine));
    void api().then((routes) => {
      const serve = routes.socketAt(admission.path);
      if (serve) return apiSockets.handleUpgrade(request, stream, head, serve);
      refuseUpgrade(
        stream,
        404,
        refusalOf(request, { status: 404, error: 'There is no WebSocket at that address.' }),
      );
    });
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
    api: { url: `${origin}/v1`, key: token },
    newTicketUrl: () => origin + gate.newTicket(),
    async close() {
      for (const socket of [...pageSockets.clients, ...apiSockets.clients]) socket.terminate();
      server.close();
      server.closeAllConnections();
      await once(server, 'close');
      (await loaded)?.close();
    },
  };
}
