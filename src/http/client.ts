import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import { LostReply, type ConnectionOptions } from '../model/backend.js';
import { exchange, type Outgoing, type Reply } from './exchange.js';
import { GarbledReply, HttpFailure } from './failures.js';
import { createLogin, type LoginRules, type Purpose } from './login.js';
import { openRoute, type Route } from './route.js';

export type { Reply };

export interface ClientRules extends LoginRules {
  /** How many requests may be under way at once. */
  readonly concurrency: number;
  /** Recognises a reply, beyond 503 and 429, that means "nothing was done; ask again later". */
  readonly busy?: (reply: Reply) => boolean;
}

export interface Request extends Purpose {
  readonly method: 'GET' | 'POST' | 'PUT' | 'DELETE';
  /** Follows the backend's `url`. It starts with `/`, and is already percent-encoded. */
  readonly path: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string;
  /** The operation's name, for `--verbose`. Headers and bodies are never shown, as they hold secrets. */
  readonly label?: string;
}

export interface HttpClient {
  /**
   * Passes the reply to `decode`, whatever its status, except for 401, redirects, and a busy or unreachable
   * server: those are handled or thrown here. `decode` may throw `GarbledReply`.
   */
  send<T>(request: Request, decode: (reply: Reply) => T): Promise<T>;
  close(): Promise<void>;
}

const firstPause = 100;
const longestPause = 30_000;
const maxRedirects = 3;

function pauseBefore(retry: number, reply: Reply | undefined): number {
  const header = String(reply?.headers['retry-after']);
  const asked = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
  return Math.min(Math.max(firstPause * 4 ** retry, asked || 0), longestPause);
}

/** Reads no file and opens no connection until the first request. */
export function createClient(options: ConnectionOptions, rules: ClientRules): HttpClient {
  const { config, trace, progress } = options;
  if (!URL.canParse(config.url))
    throw new HttpFailure('reach', "the backend's url is not valid.", config.url);
  const server = new URL(config.url);
  const timeout = (config.timeoutSeconds ?? 60) * 1000;
  const retries = config.retries ?? 4;
  const limit = pLimit(rules.concurrency);
  const withLogin = createLogin(options, rules);
  const closing = new AbortController();
  let route: Route | undefined;

  async function traced(outgoing: Outgoing, label: string | undefined): Promise<Reply> {
    closing.signal.throwIfAborted();
    route ??= openRoute(options, server, timeout);
    const line = [outgoing.method, outgoing.url.pathname + outgoing.url.search, label].join(' ').trim();
    const started = Date.now();
    try {
      const reply = await exchange(route, outgoing, timeout);
      trace(`${line}: HTTP ${reply.status}, ${reply.body.length} characters, ${Date.now() - started} ms`);
      return reply;
    } catch (error) {
      if (error instanceof HttpFailure) trace(`${line}: ${error.detail}`);
      throw error;
    }
  }

  async function followed(request: Request): Promise<Reply> {
    const { method, path, headers, body, write, label } = request;
    let url = new URL(server.origin + server.pathname.replace(/\/+$/, '') + path);
    for (let redirects = 0; ; redirects++) {
      const send = (credentials: Record<string, string>): Promise<Reply> =>
        traced({ url, method, body, headers: { ...headers, ...credentials } }, label);
      const reply = await withLogin(send, request);
      if (![301, 302, 303, 307, 308].includes(reply.status)) return reply;
      const location = String(reply.headers.location ?? '');
      const next = URL.canParse(location, url.href) ? new URL(location, url) : url;
      // Only 307 and 308 promise that the server has not acted on the request.
      const repeatable = !write || reply.status >= 307;
      if (next.origin === server.origin && repeatable && redirects < maxRedirects) {
        url = next;
        continue;
      }
      const [subject, why] =
        next.origin === server.origin
          ? [server.host, 'which ringfence could not follow']
          : [`${server.host} (to ${next.origin})`, 'and credentials are never sent to another address'];
      const detail = `the server answered with a redirect (HTTP ${reply.status}), ${why}. Put the API's final address in the backend's url.`;
      throw new HttpFailure('reach', detail, subject);
    }
  }

  async function retried<T>(request: Request, decode: (reply: Reply) => T): Promise<T> {
    for (let retry = 0; ; retry++) {
      let reply: Reply | undefined;
      let failure: HttpFailure;
      try {
        reply = await followed(request);
        const { status } = reply;
        if (status === 502 || status === 504) {
          throw new HttpFailure(
            'reply',
            `a gateway got no reply from the server (HTTP ${status}).`,
            server.host,
            true,
          );
        }
        if (status !== 503 && status !== 429 && !rules.busy?.(reply)) return decode(reply);
        const detail = `the server is busy (HTTP ${status}). Try again later, or raise the backend's retries.`;
        failure = new HttpFailure('reach', detail, server.host, true);
      } catch (error) {
        if (error instanceof GarbledReply)
          failure = new HttpFailure('reply', error.message, server.host, true);
        else if (error instanceof HttpFailure) failure = error;
        else throw error;
      }
      if (request.write && failure.stage === 'reply') throw new LostReply(failure.message);
      if (!failure.transient || retry >= retries) throw failure;
      const pause = pauseBefore(retry, reply);
      if (pause >= 1000) progress(`Waiting ${Math.round(pause / 1000)} s before asking ${server.host} again`);
      await sleep(pause, undefined, { signal: closing.signal });
    }
  }

  return {
    send: (request, decode) => limit(() => retried(request, decode)),
    async close() {
      closing.abort();
      await route?.dispatcher.destroy();
    },
  };
}
