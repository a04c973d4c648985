import type { RawData, WebSocket } from 'ws';
import * as z from 'zod';
import { MESSAGE_LIMITS } from '../contract/limits';
import type { SocketMessage } from '../contract/messages';
import type { Engine } from '../engine';
import { parseJson } from './body';
import { rateLimit, TOO_FAST } from './rate';
import { replyTo } from './reply';

const INVALID_DATA = 1007;

const requestSchema = z.object({ id: z.int(), name: z.string().max(100), params: z.unknown().optional() });

function parseRequest(data: RawData): z.infer<typeof requestSchema> | undefined {
  try {
    return requestSchema.parse(parseJson((data as Buffer).toString()));
  } catch {
    return undefined;
  }
}

/** Carries one client's commands and the engine's events, until the socket closes. */
export function serveSocket(socket: WebSocket, engine: Engine): void {
  const send = (message: SocketMessage): void => {
    if (socket.bufferedAmount > MESSAGE_LIMITS.unsentBytes) socket.terminate();
    else socket.send(JSON.stringify(message));
  };
  const mayPass = rateLimit();
  const unsubscribe = engine.subscribe((event) => send({ event }));
  socket.on('close', unsubscribe);
  // `ws` closes the socket itself, with the code that names the fault.
  socket.on('error', unsubscribe);
  socket.on('message', (data) => {
    const request = parseRequest(data);
    if (!request) return socket.close(INVALID_DATA, 'Send JSON with an id, a name and params.');
    // A recording's audio is never turned away.
    if (request.name !== 'pushAudio' && !mayPass()) return send({ id: request.id, error: TOO_FAST });
    void replyTo(engine, request.name, request.params ?? {}).then((reply) =>
      send({ id: request.id, ...reply }),
    );
  });
}
