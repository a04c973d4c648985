import type { EngineEvent } from '../../electron/contract/events';
import type { Bridge, Reply, SocketMessage } from '../../electron/contract/messages';

const FIRST_RETRY_MS = 250;
const LAST_RETRY_MS = 3000;

/** The command may or may not have reached the engine. */
export class DisconnectedError extends Error {
  constructor() {
    super('This page has lost its connection to Earmark.');
  }
}

/** The bridge for a browser: a WebSocket to the server that sent the page, opened again whenever it closes. */
export function socketBridge(onConnection: (isOpen: boolean) => void): Bridge {
  const listeners = new Set<(event: EngineEvent) => void>();
  const pending = new Map<number, { resolve(reply: Reply): void; reject(error: Error): void }>();
  let nextId = 0;
  let retryMs = FIRST_RETRY_MS;

  const open = (): WebSocket => {
    const opening = new WebSocket(`ws://${location.host}${location.pathname}socket`);
    opening.addEventListener('open', () => {
      retryMs = FIRST_RETRY_MS;
      onConnection(true);
    });
    opening.addEventListener('message', ({ data }: MessageEvent<string>) => {
      const message = JSON.parse(data) as SocketMessage;
      if ('event' in message) return listeners.forEach((listener) => listener(message.event));
      pending.get(message.id)?.resolve(message);
      pending.delete(message.id);
    });
    opening.addEventListener('close', () => {
      for (const call of pending.values()) call.reject(new DisconnectedError());
      pending.clear();
      onConnection(false);
      setTimeout(() => (socket = open()), retryMs);
      retryMs = Math.min(retryMs * 2, LAST_RETRY_MS);
    });
    return opening;
  };
  let socket = open();

  return {
    call: (name, params) =>
      new Promise((resolve, reject) => {
        if (socket.readyState !== WebSocket.OPEN) return reject(new DisconnectedError());
        const id = nextId++;
        pending.set(id, { resolve, reject });
        socket.send(JSON.stringify({ id, name, params }));
      }),
    subscribe(listener) {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
  };
}
