import { randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

export type Admission = { path: string } | { status: number; error: string };

export function newToken(): string {
  return randomBytes(24).toString('base64url');
}

/**
 * Lets in a request whose path starts with the token, and returns the rest of that path. A cookie would
 * not do: browsers send it to every port of the host.
 */
export function admit({ headers, url = '', socket }: IncomingMessage, token: string): Admission {
  // A web site can point its own name at 127.0.0.1, but it cannot choose the Host or Origin header.
  const hosts = ['127.0.0.1', 'localhost'].map((name) => new URL(`http://${name}:${socket.localPort}`).host);
  if (!hosts.includes(headers.host ?? '')) {
    return { status: 403, error: 'Earmark answers only at 127.0.0.1 and localhost.' };
  }
  if (headers.origin !== undefined && headers.origin !== `http://${headers.host}`) {
    return { status: 403, error: 'Earmark does not answer other web sites.' };
  }

  const [, given = '', path = ''] = /^\/([^/?]*)([^?]*)/.exec(url) ?? [];
  const [expected, actual] = [Buffer.from(token), Buffer.from(given)];
  if (actual.length !== expected.length || !timingSafeEqual(actual, expected)) {
    return {
      status: 401,
      error:
        'This address lacks the token of this run. Open the address that Earmark printed when it started.',
    };
  }
  return { path };
}
