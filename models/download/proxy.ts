import { existsSync, readFileSync } from 'node:fs';
import { rootCertificates } from 'node:tls';
import { getProxyForUrl } from 'proxy-from-env';
import { Agent, ProxyAgent, type Dispatcher } from 'undici';

const dispatchers = new Map<string, Dispatcher>();

/** Node reads NODE_EXTRA_CA_CERTS by itself, but older and packaged Electrons do not (electron/electron#41590). */
function trust(extraFile: string): { ca?: string[] } {
  return existsSync(extraFile) ? { ca: [...rootCertificates, readFileSync(extraFile, 'utf8')] } : {};
}

function create(proxy: string, extraFile: string): Dispatcher {
  const tls = trust(extraFile);
  return proxy ? new ProxyAgent({ uri: proxy, requestTls: tls, proxyTls: tls }) : new Agent({ connect: tls });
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
