import { exchange, type Reply } from '../../http/exchange.js';
import { HttpFailure } from '../../http/failures.js';
import { openRoute, type Route } from '../../http/route.js';
import type { Environment } from '../../model/backend.js';
import { isObject } from '../../model/json.js';
import { RingfenceError } from '../../model/problems.js';
import { ForgeError, addressIn, pauseIn, retrying, type Failure, type Refusal } from '../failures.js';
import type { Wait } from '../forge.js';

export interface Api {
  /** `path` starts after /api/v4. */
  call<T>(method: string, path: string, body?: object): Promise<T>;
  /** Every page of a list. `path` has a query. */
  all<T>(path: string): Promise<T[]>;
  query<T>(query: string, variables: object): Promise<T | null | undefined>;
}

const timeoutMs = 60_000;
const mostPages = 200;

const tokenAdvice =
  'Create a project access token with the role Reporter and the scope api (Settings > Access tokens), and save it as the masked CI/CD variable GITLAB_TOKEN. Do not protect it: merge request jobs need it too.';
const trustAdvice =
  "Give the runner the server's authority (tls-ca-file), or name a PEM file in CI_SERVER_TLS_CA_FILE.";

function jsonIn(body: string): unknown {
  try {
    return JSON.parse(body);
  } catch {
    return undefined;
  }
}

function failureOf(status: number, error: unknown): Failure {
  if (status === 429) return 'limited';
  // A success that is not JSON was cut short, or came from something in between.
  if (status >= 500 || status < 300) return 'passing';
  if (status === 403 && error === 'insufficient_scope') return 'read-only';
  return status === 404 ? 'missing' : 'refused';
}

function refusalOf({ status, headers }: Reply, value: unknown): Refusal {
  const { message, error, error_description: description } = isObject(value) ? value : {};
  const words = message ?? description ?? error ?? 'the reply is not what the API sends';
  const failure = failureOf(status, error);
  const advice =
    failure === 'passing' || status < 400
      ? 'Check CI_API_V4_URL, or run the job again later.'
      : [401, 403, 404].includes(status)
        ? 'Check that GITLAB_TOKEN has not expired, and has the scope api and the role that this job needs.'
        : 'Mend that, then run the job again.';
  const said = typeof words === 'string' ? words : JSON.stringify(words);
  return { failure, status, said, advice, pauseMs: pauseIn(headers['retry-after']) };
}

/** The first sentence of such a failure is the fault. The rest is advice about a phone system. */
function unanswered({ stage, detail }: HttpFailure): Refusal {
  const said = detail.split(/\.(?: |$)/)[0] ?? '';
  return stage === 'certificate'
    ? { failure: 'refused', said, advice: trustAdvice }
    : { failure: 'passing', said, advice: 'Check CI_API_V4_URL, or run the job again later.' };
}

function routeTo(server: URL, env: Environment): Route {
  try {
    return openRoute({ config: { caFile: env.CI_SERVER_TLS_CA_FILE || undefined }, env }, server, timeoutMs);
  } catch (error) {
    if (!(error instanceof HttpFailure && error.stage === 'certificate')) throw error;
    throw new RingfenceError(`${error.subject} is not a PEM file that can be read. ${trustAdvice}`);
  }
}

export function openApi(env: Environment, wait: Wait): Api {
  const { GITLAB_TOKEN: token = '', CI_PROJECT_ID: own, CI_MERGE_REQUEST_PROJECT_ID: upstream } = env;
  // A fork's pipeline has the fork's variables.
  const barred = token === '' && Boolean(upstream) && upstream !== own;
  if (!barred && !/^[!-~]+$/.test(token))
    throw new RingfenceError(
      `the environment variable GITLAB_TOKEN holds no token, and a job's own cannot write notes or issues. ${tokenAdvice}`,
    );
  const base = addressIn(env.CI_API_V4_URL ?? '', 'CI_API_V4_URL', 'https://HOST/api/v4');
  const given = env.CI_API_GRAPHQL_URL || base.replace(/v4$/, 'graphql');
  const graphql = addressIn(given, 'CI_API_GRAPHQL_URL', 'https://HOST/api/graphql');
  const route = routeTo(new URL(base), env);
  const headers = { 'private-token': token, 'content-type': 'application/json', 'user-agent': 'ringfence' };

  function send(method: string, address: string, content?: object): Promise<Reply & { value: unknown }> {
    const url = new URL(address);
    const failed = (refusal: Refusal): ForgeError =>
      new ForgeError('GitLab', `${method} ${url.pathname}`, refusal);
    return retrying(wait, method === 'POST' && address !== graphql, async () => {
      if (barred) throw failed({ failure: 'read-only', said: 'a fork has no token', advice: tokenAdvice });
      const body = content && JSON.stringify(content);
      const reply = await exchange(route, { url, method, headers, body }, timeoutMs).catch(
        (error: unknown) => {
          throw error instanceof HttpFailure ? failed(unanswered(error)) : error;
        },
      );
      const value = jsonIn(reply.body);
      if (reply.status >= 300 || typeof value !== 'object' || value === null)
        throw failed(refusalOf(reply, value));
      return { ...reply, value };
    });
  }

  return {
    call: async <T>(method: string, path: string, body?: object) =>
      (await send(method, base + path, body)).value as T,
    async all<T>(path: string) {
      const rows: T[] = [];
      let address = `${base}${path}&per_page=100`;
      for (let page = 0; page < mostPages; page++) {
        const { value, headers } = await send('GET', address);
        rows.push(...(value as T[]));
        // Only the query is taken, so that the token goes to no other address.
        const next = /<[^>?]*(\?[^>]*)>; *rel="next"/.exec(String(headers.link))?.[1];
        if (next === undefined) return rows;
        address = address.replace(/\?.*/, () => next);
      }
      throw new RingfenceError(`GitLab lists more than ${mostPages * 100} entries at ${path}. Remove some.`);
    },
    async query<T>(query: string, variables: object) {
      const { value, status } = await send('POST', graphql, { query, variables });
      const { data, errors: [error] = [] } = value as { data?: T | null; errors?: { message: string }[] };
      if (error === undefined) return data;
      const advice = 'Check CI_API_GRAPHQL_URL.';
      throw new ForgeError('GitLab', 'a query', { failure: 'refused', status, said: error.message, advice });
    },
  };
}
