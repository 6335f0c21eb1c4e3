import { connect as connectPlain, isIP, type Socket } from 'node:net';
import { connect as connectTls, type ConnectionOptions } from 'node:tls';
import { Client, PagedResultsControl, SearchResponse, type Entry, type SearchOptions } from 'ldapts';
import type { DirectoryConfig } from '../generated/config.js';
import { readAuthorities } from '../http/authorities.js';
import { RingfenceError } from '../model/problems.js';
import { Refusal, failureOf, lost } from './failures.js';
import { limits } from './limits.js';

export interface Login {
  /** Its `caFile` is absolute. */
  readonly config: DirectoryConfig;
  /** Never empty: a server takes that for an anonymous sign-in, and may then show every group as empty. */
  readonly password: string;
  readonly trace: (message: string) => void;
  readonly limits?: Partial<Record<'waitSeconds' | 'replyBytes' | 'pages', number>>;
}

export interface Connection {
  /** All of the entries, or an error. A server's refusal is a `Refusal`. */
  search(base: string, options: SearchOptions): Promise<Entry[]>;
  close(): Promise<void>;
}

interface Sending {
  _send(request: unknown): Promise<unknown>;
}

/** ldapts stops at an empty page even when the server has more, and has no public way to see that. */
function pageToTheEnd(client: Client, most: number): void {
  const sending = client as unknown as Sending;
  const send = sending._send.bind(client);
  const pages = new WeakMap<object, number>();
  sending._send = async (request: object): Promise<unknown> => {
    const reply = await send(request);
    if (!(reply instanceof SearchResponse)) return reply;
    if (!reply.controls?.some((one) => one instanceof PagedResultsControl && one.value?.cookie?.length))
      return reply;
    const count = (pages.get(request) ?? 0) + 1;
    if (count >= most)
      throw new RingfenceError(
        `a search did not end within the limit of ${most} pages. See the server's log.`,
      );
    pages.set(request, count);
    (reply.searchReferences as unknown[]).push({ uris: [] });
    return reply;
  };
}

/** Signs in, over TLS only. There is one connection: ldapts would open another unencrypted and anonymous. */
export async function signIn({ config, password, trace, ...options }: Login): Promise<Connection> {
  const { waitSeconds, replyBytes, pages } = { ...limits, ...options.limits };
  if (!URL.canParse(config.url))
    throw new RingfenceError('url is not a valid address. Write it like ldaps://dc.example.com.');
  const url = new URL(config.url);
  const host = url.hostname.replace(/^\[|\]$/g, '');
  const isSecure = url.protocol === 'ldaps:';
  const port = Number(url.port || (isSecure ? 636 : 389));
  const tls: ConnectionOptions = {
    host,
    servername: isIP(host) ? undefined : host,
    ca: config.caFile === undefined ? undefined : readAuthorities(config.caFile),
    allowPartialTrustChain: config.caFile !== undefined,
    // Stated, so that no environment variable can turn it off.
    rejectUnauthorized: true,
  };

  const sockets: Socket[] = [];
  const waiting = new Set<(error: RingfenceError) => void>();
  let broken: RingfenceError | undefined;
  let received = 0;
  const abandon = (error: unknown): void => {
    broken ??= failureOf(error, password);
    for (const reject of waiting) reject(broken);
    for (const socket of sockets) socket.destroy();
  };
  const watched = <S extends Socket>(socket: S): S => {
    sockets.push(socket);
    socket.on('error', abandon).on('close', () => abandon(new RingfenceError(lost)));
    return socket.on('data', ({ length }: Buffer) => {
      if ((received += length) > replyBytes)
        abandon(
          new RingfenceError(
            `the server sent more than the limit of ${replyBytes / 2 ** 20} MiB. Name smaller groups.`,
          ),
        );
    });
  };
  const first = <S extends Socket>(open: () => S): S => {
    if (sockets.length > 0) throw broken ?? new RingfenceError(lost);
    return watched(open());
  };
  const client = new Client({
    url: config.url,
    createConnection: () => first(() => connectPlain(port, host)),
    createSecureConnection: (upgrade: unknown) =>
      isSecure
        ? first(() => connectTls({ ...tls, port }))
        : watched(connectTls(upgrade as ConnectionOptions)),
  });
  pageToTheEnd(client, pages);

  /** The wait is for the whole exchange, so that a server which trickles cannot hold the run. */
  const exchange = <T>(what: string, work: () => Promise<T>): Promise<T> =>
    new Promise((resolve, reject) => {
      if (broken) return reject(broken);
      trace(what);
      const late = `the server did not answer within ${waitSeconds} seconds. Check url, and try again.`;
      const timer = setTimeout(() => abandon(new RingfenceError(late)), waitSeconds * 1000);
      const fail = (error: unknown): void => {
        clearTimeout(timer);
        waiting.delete(fail);
        reject(failureOf(error, password));
      };
      waiting.add(fail);
      work().then((value) => {
        clearTimeout(timer);
        waiting.delete(fail);
        resolve(value);
      }, fail);
    });
  const close = async (): Promise<void> => {
    await exchange('unbind', () => client.unbind()).catch(() => undefined);
    abandon(new RingfenceError(lost));
  };

  try {
    if (!isSecure)
      await exchange('StartTLS', () => client.startTLS({ ...tls })).catch((error: unknown) => {
        if (!(error instanceof Refusal)) throw error;
        throw new RingfenceError(
          `the server refused StartTLS (LDAP result ${error.code}), so the password was not sent. Give it a certificate, or use ldaps://.`,
        );
      });
    await exchange(`bind as ${config.bindDn}`, () => client.bind(config.bindDn, password));
  } catch (error) {
    await close();
    throw error;
  }
  return {
    close,
    // Never with `sizeLimit`: ldapts then takes a reply that was cut off for a whole one.
    async search(base, search) {
      const what = `search ${base || 'the root'} ${search.filter?.toString().slice(0, 200) ?? ''}`;
      if (!search.paged) return (await exchange(what, () => client.search(base, search))).searchEntries;
      const found: Entry[][] = [];
      const pager = client.searchPaginated(base, search);
      for (;;) {
        const page = await exchange(what, () => pager.next());
        if (page.done) return found.flat();
        found.push(page.value.searchEntries);
      }
    },
  };
}
