import type { ConnectionOptions } from '../model/backend.js';
import type { Reply } from './exchange.js';
import { HttpFailure } from './failures.js';

export interface LoginRules {
  /** Whether the server's cookies go back `instead` of HTTP Basic, or `with` it. Left out, they are dropped. */
  readonly cookies?: 'instead' | 'with';
  /** With `instead`: the cookie that stands for the login. Default: any. */
  readonly loginCookie?: string;
  /** What a lapsed cookie is answered with. Default: 401. */
  readonly lapsedStatuses?: readonly number[];
  /** Ends the message when a write gets 401 from a server that had accepted the login. */
  readonly writeRefusedHint?: string;
}

export interface Purpose {
  /** Whether it may change the server. The method cannot tell: SOAP and JSON-RPC read by POST. */
  readonly write: boolean;
  /** The account may lack the right to it. Once a login has been accepted, its 401 is a reply like any other. */
  readonly optional?: boolean;
}

type Send = (credentials: Record<string, string>) => Promise<Reply>;

/** The servers set three. Any beyond this many are not sent back. */
const mostCookies = 50;

/** Max-Age outranks Expires. Tomcat writes its dates with dashes, which `Date.parse` takes too. */
function isWithdrawn(setCookie: string): boolean {
  const seconds = /;\s*max-age\s*=\s*(-?\d+)/i.exec(setCookie)?.[1];
  if (seconds !== undefined) return Number(seconds) <= 0;
  return Date.parse(/;\s*expires\s*=([^;]*)/i.exec(setCookie)?.[1] ?? '') <= Date.now();
}

/**
 * Adds credentials to requests. Until a login is accepted they go one at a time, and after a refusal none
 * goes at all, because repeated failures lock the account.
 */
export function createLogin(
  { config, password, trace }: ConnectionOptions,
  { cookies, loginCookie, lapsedStatuses = [401], writeRefusedHint }: LoginRules,
): (send: Send, purpose: Purpose) => Promise<Reply> {
  const authorization = `Basic ${Buffer.from(`${config.username}:${password}`).toString('base64')}`;
  let jar: Map<string, string> | undefined;
  let loggingIn: Promise<unknown> | undefined;
  let acceptedOnce = false;
  let refusal: HttpFailure | undefined;

  function checkRefusal({ status }: Reply, { write, optional }: Purpose): void {
    if (status !== 401 || (optional && acceptedOnce)) return;
    const detail =
      write && acceptedOnce && writeRefusedHint !== undefined
        ? `the server accepted the login but refused a write (HTTP 401). ${writeRefusedHint}`
        : "the server refused the login (HTTP 401). Check the backend's username, and the password in the " +
          'variable that passwordEnv names. It was not tried again, as that could lock the account.';
    refusal = new HttpFailure('login', detail, `${config.username} at ${new URL(config.url).host}`);
    throw refusal;
  }

  function keepCookies(into: Map<string, string>, reply: Reply): Map<string, string> {
    for (const line of cookies ? [reply.headers['set-cookie'] ?? []].flat() : []) {
      const [, name, value] = /^\s*([^=;\s]+)=([^;]*)/.exec(line) ?? [];
      if (name === undefined) continue;
      if (!value || isWithdrawn(line)) into.delete(name);
      else if (into.has(name) || into.size < mostCookies) into.set(name, value);
    }
    return into;
  }

  function credentials(held: ReadonlyMap<string, string>): Record<string, string> {
    if (held.size === 0) return { authorization };
    const cookie = Array.from(held, ([name, value]) => `${name}=${value}`).join('; ');
    const enough = cookies === 'instead' && (loginCookie === undefined || held.has(loginCookie));
    return enough ? { cookie } : { cookie, authorization };
  }

  async function logIn(send: Send, purpose: Purpose): Promise<Reply> {
    const reply = await send({ authorization });
    checkRefusal(reply, purpose);
    if (reply.status === 401) return reply;
    const fresh = keepCookies(new Map(), reply);
    // A busy or failing server has said nothing about the password.
    if (reply.status < 300 || (reply.status !== 429 && reply.status < 502 && fresh.size > 0)) {
      [jar, acceptedOnce] = [fresh, true];
    }
    return reply;
  }

  return async (send, purpose) => {
    for (let lapses = 0; ; lapses++) {
      while (loggingIn) await loggingIn;
      if (refusal) throw refusal;
      const held = jar;
      if (!held) {
        const attempt = logIn(send, purpose);
        loggingIn = Promise.allSettled([attempt]).then(() => (loggingIn = undefined));
        return attempt;
      }
      const sent = credentials(held);
      const reply = await send(sent);
      if (sent.cookie === undefined || !lapsedStatuses.includes(reply.status) || lapses > 1) {
        checkRefusal(reply, purpose);
        keepCookies(held, reply);
        return reply;
      }
      trace('The login cookie has lapsed; logging in again.');
      if (jar === held) jar = undefined;
    }
  };
}
