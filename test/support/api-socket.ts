import { once } from 'node:events';
import { WebSocket, type ClientOptions } from 'ws';
import { int16FromFloats } from '../../electron/audio/pcm';
import { Resampler } from '../../electron/audio/resampler';

/** What the server sent, and when. A binary frame has the type `audio`. */
// oxlint-disable-next-line typescript/no-explicit-any
export type Received = { type: string; atMs: number } & Record<string, any>;

/** A client of one of the API's WebSockets. */
export async function openSocket(
  api: { url: string; key: string },
  route: string,
  options: ClientOptions = {},
) {
  const headers = { Authorization: `Bearer ${api.key}` };
  const socket = new WebSocket(`${api.url.replace('http', 'ws')}/${route}`, { headers, ...options });
  const received: Received[] = [];
  socket.on('message', (data: Buffer, isBinary) => {
    const message = isBinary ? { type: 'audio', data } : JSON.parse(data.toString());
    received.push({ ...message, atMs: performance.now() });
  });
  const closed = new Promise<number>((resolve) => socket.on('close', resolve));
  await once(socket, 'open');
  socket.on('error', () => {});
  const all = (type: string) => received.filter((message) => message.type === type);
  return {
    socket,
    received,
    closed,
    all,
    send(...messages: (object | Uint8Array)[]) {
      for (const message of messages)
        socket.send(message instanceof Uint8Array ? message : JSON.stringify(message));
    },
    /** Gives the message of that type and number, when it has come. */
    nth(type: string, count = 1) {
      return new Promise<Received>((resolve, reject) => {
        const look = () => {
          const message = all(type)[count - 1];
          if (!message) return;
          socket.off('message', look);
          resolve(message);
        };
        socket.on('message', look);
        look();
        void closed.then((code) =>
          reject(new Error(`Closed with ${code}: ${JSON.stringify(received.at(-1))}`)),
        );
      });
    },
  };
}

/** Interleaved 16-bit PCM at `rate`, from each channel's samples at 16 kHz. */
export function pcmOf(channels: Float32Array[], rate = 16_000) {
  const sides = channels.map((samples) => int16FromFloats(new Resampler(16_000, rate).push(samples)));
  const pcm = new Int16Array(sides.length * Math.max(...sides.map(({ length }) => length)));
  sides.forEach((side, channel) => side.forEach((sample, at) => (pcm[at * sides.length + channel] = sample)));
  return new Uint8Array(pcm.buffer);
}

export function framesOf(bytes: Uint8Array, size: number) {
  return Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) =>
    bytes.subarray(at * size, (at + 1) * size),
  );
}
