import { setTimeout as sleep } from 'node:timers/promises';
import { getProxyForUrl } from 'proxy-from-env';
import { request, type Dispatcher } from 'undici';
import { messageOf } from '../../electron/contract/errors';
import { dispatcherFor } from './proxy';

const MAX_REDIRECTS = 10;
const ATTEMPTS = 3;
const FIRST_BACKOFF_MS = 300;
const MAX_RETRY_AFTER_MS = 30_000;
const DEFAULT_STALL_SECONDS = 30;

/** A failure of the hub or the network. The message completes "Could not download X: …". */
export class HubError extends Error {
  constructor(
    message: string,
    readonly details: { transient: boolean; status?: number; retryAfterMs?: number },
  ) {
    super(message);
  }
}

export interface HubResponse extends Pick<Dispatcher.ResponseData, 'statusCode' | 'headers' | 'body'> {
  /** The file's SHA-256, or for a small file its Git blob id, where the hub stated one. */
  hash: string | undefined;
}

function endpoint(): URL {
  const address = process.env.HF_ENDPOINT || 'https://huggingface.co';
  if (!/^https?:\/\/[^/]/i.test(address)) {
    throw new HubError(`HF_ENDPOINT must start with https:// or http://, and is "${address}".`, {
      transient: false,
    });
  }
  return new URL(address.replace(/\/*$/, '/'));
}

/** Words for a connection that failed, before or during a body. */
export function networkError(error: unknown, url = endpoint()): HubError {
  const { code = '' } = error as NodeJS.ErrnoException;
  const route = getProxyForUrl(url.href) ? `${url.host} through the proxy` : url.host;
  let cause = `${route} cannot be reached (${code || messageOf(error)}). Check the connection`;
  if (/^UND_ERR_(BODY|HEADERS)_TIMEOUT/.test(code)) cause = `${route} stopped sending. Check the connection`;
  if (/UND_ERR_SOCKET|CONTENT_LENGTH|ECONNRESET/.test(code))
    cause = `the connection to ${route} was cut. Check it`;
  if (/CERT|SELF_SIGNED|VERIFY/.test(code)) {
    cause = `the certificate of ${route} is not trusted (${code}). Name your network's certificate in NODE_EXTRA_CA_CERTS`;
  }
  return new HubError(`${cause}, then try again.`, { transient: true });
}

function refusal(url: URL, file: string, { statusCode: status, headers }: Dispatcher.ResponseData): HubError {
  const transient = status === 408 || status === 429 || status >= 500;
  let cause = `${url.host} failed (HTTP ${status}). Try again later.`;
  if (status === 429) cause = `${url.host} is limiting requests (HTTP 429). Try again in a few minutes.`;
  if (status === 404)
    cause = `${url.host} has no ${file} (HTTP 404). Check the name, and HF_ENDPOINT if it is set.`;
  if (status === 401 || status === 403) {
    cause = `${url.host} refused access to ${file} (HTTP ${status}). Check the name; a private or gated model needs HF_TOKEN.`;
  }
  const retryAfterMs = Number(headers['retry-after']) * 1000 || undefined;
  return new HubError(cause, { transient, status, retryAfterMs });
}

function statedHash({ headers, statusCode }: Dispatcher.ResponseData): string | undefined {
  const tag = headers['x-linked-etag'] ?? (statusCode < 300 ? headers.etag : undefined);
  return /^(?:W\/)?"?([0-9a-f]{64}|[0-9a-f]{40})"?$/.exec(String(tag))?.[1];
}

/** Asks for one file of a repository, through any redirects. Rejects unless the answer is 2xx or 416. */
export async function requestFile(
  repository: string,
  path: string,
  options: { method: 'GET' | 'HEAD'; fromByte?: number; signal?: AbortSignal },
): Promise<HubResponse> {
  const hub = endpoint();
  const stallMs = 1000 * (Number(process.env.HF_HUB_DOWNLOAD_TIMEOUT) || DEFAULT_STALL_SECONDS);
  let url = new URL(`${repository}/resolve/main/${path.split('/').map(encodeURIComponent).join('/')}`, hub);
  let hash: string | undefined;
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    // A storage host gets no token, and its own tags are not hashes of the file.
    const atHub = url.origin === hub.origin;
    const token = atHub ? process.env.HF_TOKEN?.trim() : undefined;
    const response = await request(url, {
      method: options.method,
      signal: options.signal,
      dispatcher: dispatcherFor(url),
      headersTimeout: stallMs,
      bodyTimeout: stallMs,
      headers: {
        'user-agent': 'earmark',
        'accept-encoding': 'identity',
        authorization: token ? `Bearer ${token}` : undefined,
        range: options.fromByte ? `bytes=${options.fromByte}-` : undefined,
      },
    }).catch((error: unknown) => {
      options.signal?.throwIfAborted();
      throw networkError(error, url);
    });
    const { statusCode, headers, body } = response;
    if (atHub) hash ??= statedHash(response);
    if (statusCode < 300 || statusCode === 416) return { statusCode, headers, body, hash };
    await body.dump();
    if (statusCode >= 400 || !headers.location) throw refusal(url, `${repository}/${path}`, response);
    url = new URL(String(headers.location), url);
  }
  throw new HubError(`${hub.host} redirects in a loop. Check HF_ENDPOINT and the proxy.`, {
    transient: false,
  });
}

/** Repeats `work` after a transient failure. An attempt that raises `progress` is not counted. */
export async function retrying<Result>(
  work: () => Promise<Result>,
  signal?: AbortSignal,
  progress: () => number = () => 0,
): Promise<Result> {
  let furthest = progress();
  for (let failures = 0; ;) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof HubError) || !error.details.transient) throw error;
      failures = progress() > furthest ? 1 : failures + 1;
      furthest = Math.max(furthest, progress());
      const waitMs = error.details.retryAfterMs ?? FIRST_BACKOFF_MS * 3 ** (failures - 1);
      if (failures === ATTEMPTS || waitMs > MAX_RETRY_AFTER_MS) throw error;
      await sleep(waitMs, undefined, { signal });
    }
  }
}
