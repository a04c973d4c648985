import { IncomingMessage, STATUS_CODES } from 'node:http';
import type { Duplex } from 'node:stream';

/**
 * Node takes any `Upgrade` header for a change of protocol. Java's client offers HTTP/2 that way with every
 * request, and expects a plain answer from a server that declines.
 */
export class WebSocketUpgradesOnly extends IncomingMessage {
  declare private isOffered: boolean;

  get upgrade(): boolean {
    return this.isOffered && /websocket/i.test(this.headers.upgrade ?? '');
  }

  set upgrade(isOffered: boolean) {
    this.isOffered = isOffered;
  }
}

export function refuseUpgrade(
  stream: Duplex,
  status: number,
  body: object,
  headers: Record<string, string> = {},
): void {
  const json = JSON.stringify(body);
  const all = {
    ...headers,
    Connection: 'close',
    'Content-Type': 'application/json',
    'Content-Length': Buffer.byteLength(json),
  };
  const lines = Object.entries(all).map(([name, value]) => `${name}: ${value}\r\n`);
  stream.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${lines.join('')}\r\n${json}`, () =>
    stream.destroy(),
  );
}
