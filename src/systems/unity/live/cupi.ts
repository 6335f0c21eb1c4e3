import { createClient, type Reply, type Request } from '../../../http/client.js';
import { GarbledReply } from '../../../http/failures.js';
import { parseJson } from '../../../http/json.js';
import { escapeXml } from '../../../http/xml.js';
import type { ConnectionOptions } from '../../../model/backend.js';
import { counted } from '../../../model/names.js';
import { RingfenceError } from '../../../model/problems.js';
import type { Row } from '../wire.js';
import { explanationIn, jsonPage, rowOf, rowsIn, xmlPage, type Page } from './replies.js';

/** The server answered, and did nothing. */
export class Refusal extends RingfenceError {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** JSON fields, or an XML document. */
type Body = Row | string;

/** Paths lie below /vmrest, and are already percent-encoded. */
export interface Cupi {
  get(path: string): Promise<Row>;
  /** Every row, checked against the server's total. */
  list(path: string, format?: 'json' | 'xml'): Promise<Row[]>;
  /** For the import lists, which have no total. `key` tells rows apart. Undefined if the offset is ignored. */
  listByOffset(path: string, key: string): Promise<Row[] | undefined>;
  page(path: string, size: number, number: number): Promise<Page>;
  /** Returns the new object's id. */
  post(path: string, body: Body): Promise<string>;
  /** For a creation whose reply is not documented to name the object. */
  submit(path: string, body: Body): Promise<void>;
  put(path: string, body: Body): Promise<void>;
  /** What is already gone counts as removed. */
  remove(path: string): Promise<void>;
  close(): Promise<void>;
}

/** An element for each field; `inner` is XML that follows them. */
export function xmlOf(name: string, fields: Row, inner = ''): string {
  const elements = Object.entries(fields).map(([key, value]) => `<${key}>${escapeXml(value ?? '')}</${key}>`);
  return `<${name}>${elements.join('')}${inner}</${name}>`;
}

/** Undefined where this release has no such resource, or does not let it be read. */
export async function ifOffered<T>(read: Promise<T>): Promise<T | undefined> {
  try {
    return await read;
  } catch (error) {
    if (error instanceof Refusal && [404, 405].includes(error.status)) return undefined;
    throw error;
  }
}

/** Ten times the largest site. A server that counts more is not asked for them. */
const mostRows = 1_000_000;

function tooLong(name: string): RingfenceError {
  return new RingfenceError(
    `The list /vmrest/${name} is longer than the limit of ${counted(mostRows, 'row')}. Check the backend's url.`,
  );
}

function refusalOf({ method, path }: Request, { status, body }: Reply, holdsSecret: boolean): Refusal {
  // A server may quote the value that it refuses.
  const explanation = holdsSecret ? '' : explanationIn(body).trim().slice(0, 300);
  const isElsewhere = status === 404 && path.includes('/locations/');
  const hint =
    status === 403
      ? ' The account lacks a role or privilege for this.'
      : isElsewhere
        ? " Every server has that: check that the backend's url is Unity Connection's, and has no path."
        : '';
  const said = explanation === '' ? '.' : `: ${explanation.replace(/\.?$/, '.')}`;
  return new Refusal(
    status,
    `the server refused ${method} ${path.replace(/\?.*/, '')} (HTTP ${status})${said}${hint}`,
  );
}

export function openCupi(options: ConnectionOptions): Cupi {
  // The server runs three to five requests at once for all its clients, and throttles logins without a cookie.
  const client = createClient(options, { concurrency: 3, cookies: 'with' });
  const base = /\/vmrest\/*$/.test(options.config.url) ? '' : '/vmrest';

  function send<T>(
    method: Request['method'],
    path: string,
    decode: (reply: Reply) => T,
    body?: Body,
    format = 'json',
  ): Promise<T> {
    const type = body !== undefined && {
      'content-type': `application/${typeof body === 'string' ? 'xml' : 'json'}`,
    };
    const request: Request = {
      method,
      path: `${base}/${path}`,
      headers: { accept: `application/${format}`, ...type },
      body: typeof body === 'object' ? JSON.stringify(body) : body,
      write: method !== 'GET',
    };
    return client.send(request, (reply) => {
      if (reply.status < 300 || (method === 'DELETE' && reply.status === 404)) return decode(reply);
      throw refusalOf(request, reply, typeof body === 'object' && 'Credentials' in body);
    });
  }

  function page(path: string, size: number, number: number, format = 'json'): Promise<Page> {
    const address = `${path}${path.includes('?') ? '&' : '?'}rowsPerPage=${size}&pageNumber=${number}`;
    return send(
      'GET',
      address,
      ({ body }) => (format === 'xml' ? xmlPage(body) : jsonPage(body)),
      undefined,
      format,
    );
  }

  async function list(path: string, format?: string): Promise<Row[]> {
    const { total, rows } = await page(path, options.config.pageSize ?? 1000, 1, format);
    if (rows.length === total) return rows;
    // A server that caps its pages below the size asked for shows its cap in the first one.
    const count = rows.length === 0 ? 0 : Math.ceil(total / rows.length) - 1;
    const name = path.replace(/\?.*/, '');
    if (total > mostRows) throw tooLong(name);
    const later = await Promise.all(
      Array.from({ length: Math.max(count, 0) }, async (_, index) => {
        const next = await page(path, rows.length, index + 2, format);
        options.progress(`Reading ${name}: page ${index + 2} of ${count + 1}`);
        return next;
      }),
    );
    const all = rows.concat(later.flatMap((next) => next.rows));
    const distinct = new Set(all.map((row) => row.ObjectId ?? JSON.stringify(row))).size;
    if (distinct === total && all.length === total && later.every((next) => next.total === total)) return all;
    throw new RingfenceError(
      `The list /vmrest/${name} is incomplete: the server counts ${total} rows and sent ${distinct}. It may have changed while it was read; run the command again.`,
    );
  }

  async function listByOffset(path: string, key: string): Promise<Row[] | undefined> {
    const found = new Map<string | undefined, Row>();
    const limit = Math.min(options.config.pageSize ?? 1000, 2000);
    // A server may cap its pages, so only a page with nothing new is the end.
    for (let known = -1; known < found.size;) {
      known = found.size;
      if (known > mostRows) throw tooLong(path);
      const rows = await send('GET', `${path}?limit=${limit}&offset=${known}`, ({ body }) =>
        body.trim() === '' ? [] : rowsIn(parseJson(body)),
      );
      for (const row of rows) found.set(row[key], row);
      if (found.size === known && rows.length > 1) return undefined;
    }
    return [...found.values()];
  }

  return {
    get: (path) => send('GET', path, ({ body }) => rowOf(parseJson(body))),
    list,
    listByOffset,
    page,
    post(path, body) {
      // The body is the new address as plain text, and only its last segment can be trusted.
      const idIn = ({ headers, body: text }: Reply): string => {
        const id = /\/([\w-]+)\/?\s*$/.exec(String(headers.location ?? text))?.[1];
        if (id === undefined) throw new GarbledReply('the reply does not name the new object.');
        return id;
      };
      return send('POST', path, idIn, body);
    },
    submit: (path, body) => send('POST', path, () => undefined, body),
    put: (path, body) => send('PUT', path, () => undefined, body),
    remove: (path) => send('DELETE', path, () => undefined),
    close: () => client.close(),
  };
}
