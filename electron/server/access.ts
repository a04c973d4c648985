import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { rateLimit, TOO_FAST } from './rate';

/** A request that is not let in is answered with this status and these headers. */
export type Admission =
  { path: string } | { status: number; error: string; headers?: Record<string, string> };

const TICKET_MS = 120_000;

const newSecret = (): string => randomBytes(24).toString('base64url');
const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
const isSame = (a: string, b: string): boolean => timingSafeEqual(digest(a), digest(b));

function chosenToken(): string {
  const token = process.env.EARMARK_TOKEN?.trim();
  if (!token) return newSecret();
  if (/^[\w~-][\w.~-]{15,199}$/.test(token)) return token;
  throw new Error(
    'EARMARK_TOKEN must be 16 to 200 letters, digits, hyphens or underscores. Leave it unset to get a random one.',
  );
}

/** Decides who may use the local server. */
export class Gate {
  private readonly mayPass = rateLimit();
  private ticket: { secret: string; untilMs: number } | undefined;

  constructor(readonly token = chosenToken()) {}

  /** A path that leads to the page once, and soon. Unlike the token, it may stand on a command line. */
  newTicket(): string {
    this.ticket = { secret: newSecret(), untilMs: performance.now() + TICKET_MS };
    return `/${this.ticket.secret}`;
  }

  /**
   * Lets in a request or a WebSocket that has the token, as `Authorization: Bearer` or at the start of its path,
   * and returns the path without token and query. A cookie would not do: browsers send it to every port of the host.
   */
  admit({ headers, url = '', socket }: IncomingMessage): Admission {
    // A web site can point its own name at 127.0.0.1, but it cannot choose the Host or Origin header.
    const hosts = ['127.0.0.1', 'localhost'].map(
      (name) => new URL(`http://${name}:${socket.localPort}`).host,
    );
    if (!hosts.includes(headers.host?.toLowerCase() ?? '')) {
      return { status: 403, error: 'Earmark answers only at 127.0.0.1 and localhost.' };
    }
    if (headers.origin !== undefined && headers.origin !== `http://${headers.host}`) {
      return { status: 403, error: 'Earmark does not answer other web sites.' };
    }

    const [whole = '', first = '', rest = ''] = /^\/([^/?]*)([^?]*)/.exec(url) ?? [];
    const bearer = /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1] ?? '';
    const path = isSame(first, this.token) ? rest : isSame(bearer, this.token) ? whole : undefined;
    if (path === undefined) return this.redeem(first);
    // Only those who have the token are counted, so nobody else can use up their share.
    return this.mayPass() ? { path } : { status: 429, error: TOO_FAST, headers: { 'Retry-After': '1' } };
  }

  private redeem(secret: string): Admission {
    if (this.ticket && performance.now() < this.ticket.untilMs && isSame(secret, this.ticket.secret)) {
      this.ticket = undefined;
      return { status: 303, error: 'The page is elsewhere.', headers: { Location: `/${this.token}/` } };
    }
    return {
      status: 401,
      error:
        'This request lacks the token. Open the address that Earmark printed when it started, or send the token as "Authorization: Bearer TOKEN".',
      headers: { 'WWW-Authenticate': 'Bearer' },
    };
  }
}
