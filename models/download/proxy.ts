import { getProxyForUrl } from 'proxy-from-env';
import { Agent, ProxyAgent, type Dispatcher } from 'undici';

const dispatchers = new Map<string, Dispatcher>();

/** The way to an address, by HTTPS_PROXY, HTTP_PROXY and NO_PROXY. */
export function dispatcherFor(url: URL): Dispatcher {
  const proxy = getProxyForUrl(url.href);
  const dispatcher = dispatchers.get(proxy) ?? (proxy ? new ProxyAgent(proxy) : new Agent());
  dispatchers.set(proxy, dispatcher);
  return dispatcher;
}
