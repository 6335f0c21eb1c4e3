import { Agent, ProxyAgent, type Dispatcher } from 'undici';
import type { ConnectionOptions } from '../model/backend.js';
import { readAuthorities } from './authorities.js';
import { HttpFailure } from './failures.js';

/** The way to one server: directly or through a proxy, with the target's trust settings. */
export interface Route {
  readonly dispatcher: Dispatcher;
  readonly proxied: boolean;
}

type RouteOptions = Pick<ConnectionOptions, 'env'> & { config: Partial<ConnectionOptions['config']> };

function bypasses(noProxy: string, server: URL): boolean {
  return noProxy
    .toLowerCase()
    .split(/[\s,]+/)
    .some((entry) => {
      const name = entry.replace(/^\*?\./, '');
      const forms = [server.hostname, `${server.hostname}:${server.port || '443'}`];
      return (
        entry === '*' || (name !== '' && forms.some((form) => form === name || form.endsWith(`.${name}`)))
      );
    });
}

/** undici's own agent for these variables falls back on `process.env`, and refuses a bare `host:port`. */
function proxyFor({ config, env }: RouteOptions, server: URL): string | undefined {
  if (config.proxy === 'none') return undefined;
  const bypassed = bypasses(env.no_proxy || env.NO_PROXY || '', server);
  const address = config.proxy ?? (bypassed ? undefined : env.https_proxy || env.HTTPS_PROXY);
  if (!address) return undefined;
  return address.includes('://') ? address : `http://${address}`;
}

export function openRoute(options: RouteOptions, server: URL, timeout: number): Route {
  const { caFile, verifyCertificate = true } = options.config;
  const tls = {
    ca: caFile === undefined ? undefined : readAuthorities(caFile),
    // Lets caFile hold the server's own certificate, or an intermediate, without the root above it.
    allowPartialTrustChain: caFile !== undefined,
    rejectUnauthorized: verifyCertificate,
    timeout,
  };
  // One timer covers each whole exchange, so undici's are off.
  const timers = { headersTimeout: 0, bodyTimeout: 0 };
  const uri = proxyFor(options, server);
  if (uri === undefined) return { dispatcher: new Agent({ ...timers, connect: tls }), proxied: false };
  try {
    return {
      dispatcher: new ProxyAgent({ ...timers, uri, requestTls: tls, proxyTls: { timeout } }),
      proxied: true,
    };
  } catch {
    // The address is not repeated: it may hold a password.
    const detail = "the proxy's address is not valid. Write it as http://proxy.example.com:3128.";
    throw new HttpFailure('reach', detail, options.config.proxy === undefined ? 'HTTPS_PROXY' : 'proxy');
  }
}
