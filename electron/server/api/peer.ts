import { EventEmitter, once } from 'node:events';
import type { WebSocket } from 'ws';
import { Refusal } from '../../contract/errors';
import { parseJson } from '../body';
import { apiErrorOf } from './errors';

/** With this much received and not yet dealt with, the socket is not read. */
const UNREAD = { bytes: 256 * 1024, messages: 256 };
/** With this much waiting to go out, `send` waits. */
const UNSENT_BYTES = 64 * 1024;
/** Audio runs this far ahead of what the client has read: 12 s of the default voice. */
const UNCONFIRMED_BYTES = 512 * 1024;
/** Some clients take no frame above a megabyte. */
const FRAME_BYTES = 64 * 1024;
const BEATS_OF_PATIENCE = 3;

const CLOSE_CODES: Record<number, number> = { 413: 1009, 429: 1013, 500: 1011 };
const [NORMAL, POLICY_VIOLATION] = [1000, 1008];

/** One client of a WebSocket route, with heartbeats and backpressure in both directions. */
export class Peer {
  private readonly stop = new AbortController();
  /** Aborts when the socket closes, or starts to. */
  readonly signal = this.stop.signal;
  private readonly changes = new EventEmitter();
  private readonly unread: { data: Buffer; isBinary: boolean }[] = [];
  private unreadBytes = 0;
  private sentBytes = 0;
  private confirmedBytes = 0;
  private silentBeats = 0;

  constructor(
    private readonly socket: WebSocket,
    readonly patienceMs: number,
  ) {
    const heart = setInterval(() => this.beat(), patienceMs / BEATS_OF_PATIENCE);
    this.signal.addEventListener('abort', () => clearInterval(heart));
    // `ws` closes the socket itself after an error, with the code that names the fault.
    for (const name of ['close', 'error']) socket.on(name, () => this.stop.abort());
    socket.on('message', (data: Buffer, isBinary) => {
      if (this.signal.aborted) return;
      this.unread.push({ data, isBinary });
      this.unreadBytes += data.length;
      this.onHeard();
    });
    // A client answers a ping when it has read up to it, and sends its payload back.
    socket.on('pong', (payload) => {
      this.confirmedBytes = Math.max(this.confirmedBytes, Number(payload.toString()) || 0);
      this.onHeard();
    });
  }

  /** The value in a text frame, or all the binary frames that wait in a row. Rejects when the socket closes. */
  async receive(): Promise<unknown> {
    await this.until(() => this.unread.length > 0);
    const { isBinary } = this.unread[0]!;
    const textAt = this.unread.findIndex((frame) => !frame.isBinary);
    const frames = this.unread.splice(0, textAt < 0 ? Infinity : Math.max(1, textAt));
    const data = Buffer.concat(frames.map((frame) => frame.data));
    this.unreadBytes -= data.length;
    this.setFlow();
    return isBinary ? data : parseJson(data.toString());
  }

  /** Queues the message at once, and resolves when there is room for the next. */
  send(message: object, signal = this.signal): Promise<void> {
    this.socket.send(JSON.stringify(message), () => this.changes.emit('change'));
    return this.until(() => this.socket.bufferedAmount < UNSENT_BYTES, signal);
  }

  /** The system's buffers would take minutes of audio, so this goes by what the client has really read. */
  async sendAudio(bytes: Uint8Array, signal: AbortSignal): Promise<void> {
    for (let at = 0; at < bytes.length; at += FRAME_BYTES) {
      signal.throwIfAborted();
      const frame = bytes.subarray(at, at + FRAME_BYTES);
      this.socket.send(frame, () => this.changes.emit('change'));
      this.sentBytes += frame.length;
      this.socket.ping(String(this.sentBytes));
      const hasRoom = (): boolean =>
        Math.max(this.sentBytes - this.confirmedBytes, this.socket.bufferedAmount) < UNCONFIRMED_BYTES;
      await this.until(hasRoom, signal);
    }
  }

  close(code = NORMAL): void {
    this.stop.abort();
    // The client's own close frame has to be read.
    this.socket.resume();
    this.socket.close(code);
  }

  /** Says why, and closes. */
  fail(error: unknown): void {
    if (this.signal.aborted) return;
    const { status, body } = apiErrorOf(error);
    const { message, code, param } = body.error;
    this.socket.send(JSON.stringify({ type: 'error', fatal: true, code, param, message }));
    this.close(CLOSE_CODES[status] ?? POLICY_VIOLATION);
  }

  private async until(holds: () => boolean, signal = this.signal): Promise<void> {
    signal.throwIfAborted();
    while (!holds()) await once(this.changes, 'change', { signal });
  }

  private onHeard(): void {
    this.silentBeats = 0;
    this.setFlow();
    this.changes.emit('change');
  }

  private setFlow(): void {
    const isFull = this.unreadBytes > UNREAD.bytes || this.unread.length > UNREAD.messages;
    if (isFull) this.socket.pause();
    else if (this.socket.isPaused) this.socket.resume();
  }

  private beat(): void {
    // While the socket is not read, the silence is ours, unless the cause is that the client reads nothing.
    const isExcused = this.socket.isPaused && this.socket.bufferedAmount < UNSENT_BYTES;
    if (isExcused || ++this.silentBeats <= BEATS_OF_PATIENCE) return this.socket.ping(String(this.sentBytes));
    this.fail(new Refusal(`The client did not answer a ping for ${this.patienceMs / 1000} s.`, 'timeout'));
    this.socket.terminate();
  }
}
