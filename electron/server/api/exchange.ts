import { once } from 'node:events';
import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { untilAborted } from '../../contract/abort';
import { Refusal } from '../../contract/errors';
import { SECURITY_HEADERS } from '../page';
import { apiErrorOf, type ApiError } from './errors';

export const JSON_TYPE = 'application/json; charset=utf-8';
const EVENTS_TYPE = 'text/event-stream; charset=utf-8';

/** One HTTP request of the API, and its reply. */
export class Exchange {
  /** Aborts when the reply is out, or the client has gone. */
  readonly signal: AbortSignal;
  private sendsEvents = false;

  constructor(
    readonly request: IncomingMessage,
    private readonly response: ServerResponse,
    private readonly patienceMs: number,
  ) {
    const stop = new AbortController();
    this.signal = stop.signal;
    response.on('close', () => stop.abort());
    if (response.destroyed) stop.abort();
  }

  /** Waits for work that reads the body, as long as the client goes on sending it. */
  async receiving<Result>(work: Promise<Result>): Promise<Result> {
    const stalled = new Promise<never>((_, reject) => {
      const message = `The request stopped arriving, and was given up after ${this.patienceMs / 1000} s.`;
      this.request.setTimeout(this.patienceMs, () => reject(new Refusal(message, 'timeout')));
    });
    try {
      return await untilAborted(Promise.race([work, stalled]), this.signal);
    } finally {
      this.request.setTimeout(0);
    }
  }

  send(type: string, body: string, headers: OutgoingHttpHeaders = {}, status = 200): void {
    const length = Buffer.byteLength(body);
    this.response.writeHead(status, {
      ...SECURITY_HEADERS,
      ...headers,
      'Content-Type': type,
      'Content-Length': length,
    });
    this.response.end(body);
  }

  /** The first piece starts the reply, so a failure before it still gets its status. Waits for a slow reader. */
  async write(type: string, piece: Uint8Array | string): Promise<void> {
    const { response } = this;
    if (!response.headersSent) response.writeHead(200, { ...SECURITY_HEADERS, 'Content-Type': type });
    if (response.write(piece)) return;
    const timer = setTimeout(() => response.destroy(), this.patienceMs);
    await untilAborted(once(response, 'drain'), this.signal).finally(() => clearTimeout(timer));
  }

  writeEvent(event: object): Promise<void> {
    this.sendsEvents = true;
    return this.write(EVENTS_TYPE, `data: ${JSON.stringify(event)}\n\n`);
  }

  end(): void {
    this.response.end(this.sendsEvents ? 'data: [DONE]\n\n' : undefined);
  }

  refuse({ status, body }: ApiError, headers: OutgoingHttpHeaders = {}): void {
    const { request } = this;
    const extra = { 408: { Connection: 'close' }, 429: { 'Retry-After': '1' } }[status];
    this.send(JSON_TYPE, JSON.stringify(body), { ...extra, ...headers }, status);
    // A client that is cut off in mid-upload reports a broken pipe, and never reads the reason.
    request.unpipe().resume();
    setTimeout(() => request.complete || request.destroy(), this.patienceMs).unref();
  }

  fail(error: unknown): void {
    const { response } = this;
    if (this.signal.aborted) return;
    if (!response.headersSent) this.refuse(apiErrorOf(error));
    else if (this.sendsEvents) response.end(`data: ${JSON.stringify(apiErrorOf(error).body)}\n\n`);
    // Audio that simply ended would pass for whole.
    else response.destroy();
  }
}
