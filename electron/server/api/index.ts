import type { IncomingMessage, ServerResponse } from 'node:http';
import type { WebSocket } from 'ws';
import { Encoders } from '../../audio/encoders/client';
import type { API_LIMITS } from '../../contract/limits';
import type { Engine } from '../../engine';
import type { WorkerLauncher } from '../../workers/launcher';
import { Capacity } from './capacity';
import { apiError } from './errors';
import { Exchange, JSON_TYPE } from './exchange';
import { serveListening } from './listen-socket';
import { listModels, retrieveModel } from './models';
import { Peer } from './peer';
import { serveSpeaking } from './speak-socket';
import { serveSpeech } from './speech';
import { serveTranscription } from './transcriptions';

/** Enough to fill a batch. More would only share the one model, and all finish late. */
const FILES_AT_ONCE = 4;

export interface Api {
  /** `path` starts with /v1/. */
  answer(path: string, request: IncomingMessage, response: ServerResponse): void;
  /** What serves a WebSocket at that path, if anything does. */
  socketAt(path: string): ((socket: WebSocket) => void) | undefined;
  close(): void;
}

type Route = [method: string, serve: (exchange: Exchange) => Promise<void>];

function decoded(text: string): string {
  return new URLSearchParams(`=${text}`).get('')!;
}

/** The routes under /v1, for requests that the gate has let in. */
export function createApi(engine: Engine, launch: WorkerLauncher, limits: typeof API_LIMITS): Api {
  const encoders = new Encoders(launch);
  const channels = new Capacity(limits.liveChannels, 'live channels');
  const room = {
    engine,
    encoders,
    speakers: new Capacity(limits.speakers, 'speech clients'),
    uploads: new Capacity(limits.files, 'files'),
    turns: new Capacity(FILES_AT_ONCE),
    maxBytes: limits.uploadBytes,
    maxPassages: limits.passages,
  };
  const json = (read: () => Promise<object>): Route => [
    'GET',
    async (exchange) => exchange.send(JSON_TYPE, JSON.stringify(await read())),
  ];
  const routes: Record<string, Route> = {
    '/v1/audio/transcriptions': ['POST', (exchange) => serveTranscription(room, exchange)],
    '/v1/audio/speech': ['POST', (exchange) => serveSpeech(room, exchange)],
    '/v1/models': json(async () => ({ object: 'list', data: await listModels(engine) })),
  };
  const sockets: Record<string, (peer: Peer) => Promise<void>> = {
    '/v1/listen': (peer) => serveListening(engine, channels, peer),
    '/v1/speak': (peer) => serveSpeaking(room, peer),
  };
  /** A base URL may be given with a slash at its end, or without. */
  const tidy = (path: string): string => path.replace(/\/+/g, '/').replace(/\/$/, '');

  return {
    answer(given, request, response) {
      const exchange = new Exchange(request, response, limits.patienceMs);
      const path = tidy(given);
      const model = /^\/v1\/models\/(.+)/.exec(path)?.[1];
      const [method, serve] =
        (model ? json(() => retrieveModel(engine, decoded(model))) : routes[path]) ?? [];
      if (sockets[path]) exchange.refuse(apiError(426, `${path} is a WebSocket.`), { Upgrade: 'websocket' });
      else if (!serve) {
        const known = [...Object.keys(routes), ...Object.keys(sockets)].join(', ');
        exchange.refuse(apiError(404, `Earmark has no ${path.slice(0, 100)}. It serves ${known}.`));
      } else if (request.method !== method)
        exchange.refuse(apiError(405, `${path} takes ${method}.`), { Allow: method });
      else serve(exchange).catch((error: unknown) => exchange.fail(error));
    },
    socketAt(path) {
      const serve = sockets[tidy(path)];
      if (!serve) return undefined;
      return (socket) => {
        const peer = new Peer(socket, limits.patienceMs);
        serve(peer).catch((error: unknown) => peer.fail(error));
      };
    },
    close: () => encoders.close(),
  };
}
