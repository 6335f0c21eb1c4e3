import type { Octokit } from '@octokit/rest';
import type { Environment } from '../../model/backend.js';
import { messageOf } from '../../model/problems.js';
import { ForgeError, addressIn, pauseIn, required, retrying, type Failure } from '../failures.js';
import type { Wait } from '../forge.js';

const timeoutMs = 60_000;
const mostReplyBytes = 64 * 1024 * 1024;

type Headers = Readonly<Record<string, unknown>>;

function failureOf(status: number | undefined, said: string, headers: Headers): Failure {
  if (status === undefined || status >= 500) return 'passing';
  const throttled = /rate limit/i.test(said) || 'retry-after' in headers;
  if (status === 429 || (throttled && (status === 403 || status === 200))) return 'limited';
  if (status === 403 && /^Resource not accessible by/.test(said)) return 'read-only';
  return status === 404 ? 'missing' : 'refused';
}

function refusal(request: string, message: string, status?: number, headers: Headers = {}): ForgeError {
  const said = message.replace(/ - https?:\S+$|\.$/, '');
  const failure = failureOf(status, said, headers);
  const spent = headers['x-ratelimit-remaining'] === '0' && 'x-ratelimit-reset' in headers;
  const untilReset = spent ? Number(headers['x-ratelimit-reset']) * 1000 - Date.now() || 0 : undefined;
  const advice =
    failure === 'passing'
      ? 'Check GITHUB_API_URL, or run the job again later.'
      : failure === 'refused' && status !== 401
        ? 'Mend that, then run the job again.'
        : 'Check GITHUB_TOKEN, and the permissions of the job.';
  const pauseMs = pauseIn(headers['retry-after']) ?? untilReset;
  return new ForgeError('GitHub', request, { failure, status, said, advice, pauseMs });
}

async function fetcherFor(server: URL, env: Environment): Promise<unknown> {
  const [{ fetch, Response }, { openRoute }] = await Promise.all([
    import('undici'),
    import('../../http/route.js'),
  ]);
  const { dispatcher } = openRoute({ config: {}, env }, server, timeoutMs);
  // Octokit takes a body that it could not read for an empty one, so it is read here.
  const fetcher: typeof fetch = async (url, init) => {
    const reply = await fetch(url, { ...init, dispatcher, signal: AbortSignal.timeout(timeoutMs) });
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of (reply.body ?? []) as AsyncIterable<Uint8Array>) {
      if ((size += chunk.length) > mostReplyBytes) throw new Error('the reply is larger than 64 MiB');
      chunks.push(chunk);
    }
    const { status, statusText, headers } = reply;
    const whole = new Response(size > 0 ? Buffer.concat(chunks) : null, { status, statusText, headers });
    return Object.defineProperty(whole, 'url', { value: reply.url });
  };
  return fetcher;
}

/** A client whose requests are retried, and fail with a `ForgeError`. */
export async function openOctokit(env: Environment, wait: Wait): Promise<Octokit> {
  const auth = required(env, 'GITHUB_TOKEN', 'a token, in a workflow "${{ github.token }}"', /^[!-~]+$/);
  const given = env.GITHUB_API_URL || 'https://api.github.com';
  const baseUrl = addressIn(given, 'GITHUB_API_URL', 'https://HOST/api/v3');
  const { Octokit } = await import('@octokit/rest');
  const silent = (): void => {};
  const octokit = new Octokit({
    auth,
    baseUrl,
    userAgent: 'ringfence',
    log: { debug: silent, info: silent, warn: silent, error: silent },
    request: { fetch: await fetcherFor(new URL(baseUrl), env) },
  });
  octokit.hook.wrap('request', (send, options) => {
    const { method, url } = octokit.request.endpoint.parse(options);
    const [request, isQuery] = [`${method} ${new URL(url).pathname}`, url.endsWith('/graphql')];
    return retrying(wait, method === 'POST' && !isQuery, async () => {
      const reply = await Promise.resolve(send(options)).catch((error: unknown) => {
        const { response } = error as { response?: { status: number; headers: Headers } };
        throw refusal(request, messageOf(error), response?.status, response?.headers);
      });
      // GraphQL reports its errors, rate limits among them, with a status of 200.
      const [error] = (isQuery && (reply.data as { errors?: { message: string }[] }).errors) || [];
      if (error) throw refusal(request, error.message, reply.status, reply.headers);
      return reply;
    });
  });
  return octokit;
}
