import { existsSync, readFileSync } from 'node:fs';
import * as tls from 'node:tls';
import { getProxyForUrl } from 'proxy-from-env';
import { Agent, ProxyAgent, type Dispatcher } from 'undici';

const dispatchers = new Map<string, Dispatcher>();

/** From Node 22.15. */
const { getCACertificates } = tls as { getCACertificates?: (store: 'system') => string[] };

/**
 * Node reads NODE_EXTRA_CA_CERTS by itself, but older Electrons do not (electron/electron#41590), and the
 * installed app's fuses shut it out. There, a network's own certificate comes from the system's store.
 */
function trust(extraFile: string): { ca?: string[] } {
  const extra = existsSync(extraFile) ? [readFileSync(extraFile, 'utf8')] : [];
  const added = [...extra, ...(getCACertificates?.('system') ?? [])];
  return added.length > 0 ? { ca: [...tls.rootCertificates, ...added] } : {};
}

function create(proxy: string, extraFile: string): Dispatcher {
  const trusted = trust(extraFile);
  if (!proxy) return new Agent({ connect: trusted });
  return new ProxyAgent({ uri: proxy, requestTls: trusted, proxyTls: trusted });
}

/** The way to an address: unless `direct`, by HTTPS_PROXY, HTTP_PROXY and NO_PROXY. */
export function dispatcherFor(url: URL, direct = false): Dispatcher {
  const proxy = direct ? '' : getProxyForUrl(url.href);
  const extraFile = process.env.NODE_EXTRA_CA_CERTS ?? '';
  const key = `${proxy} ${extraFile}`;
  const dispatcher = dispatchers.get(key) ?? create(proxy, extraFile);
  dispatchers.set(key, dispatcher);
  return dispatcher;
}
