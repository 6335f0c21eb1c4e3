export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly headers = {},
    readonly value: object = { message },
  ) {
    super(message);
  }
}

export function found<T>(value: T | undefined): T {
  if (value === undefined) throw new Refusal(404, 'Not Found');
  return value;
}

export type Route = [method: string, path: RegExp, answer: (call, ...parts: string[]) => unknown];

/** What the two APIs share: routes, pages, a record of requests, and failures on demand. */
export function router(routes: Route[], { prefix, pageSize, tokenOf }) {
  const requests: string[] = [];
  const failures = [];

  function pageOf(rows: unknown[], url: URL) {
    const size = Math.min(Number(url.searchParams.get('per_page') ?? pageSize), 100);
    const page = Number(url.searchParams.get('page') ?? 1);
    url.searchParams.set('page', String(page + 1));
    const headers = page * size < rows.length ? { link: `<${url.href}>; rel="next"` } : {};
    return { status: 200, headers, value: rows.slice((page - 1) * size, page * size) };
  }

  function route(method: string, url: URL, headers, body: string) {
    if (!prefix.test(url.pathname)) throw new Refusal(404, 'Not Found');
    const path = decodeURIComponent(url.pathname.replace(prefix, ''));
    requests.push(`${method} ${path}`);
    const failure = failures.find(({ request, times }) => times > 0 && request.test(`${method} ${path}`));
    if (failure && failure.times--) {
      if (failure.status === 200) return { status: 200, headers: {}, value: failure.message };
      throw new Refusal(failure.status, failure.message, failure.headers);
    }
    const token = tokenOf(headers);
    const [, pattern, answer] = found(
      routes.find(([verb, pattern]) => verb === method && pattern.test(path)),
    );
    const value = answer(
      { token, query: url.searchParams, body: JSON.parse(body || '{}') },
      ...pattern.exec(path).slice(1),
    );
    if (Array.isArray(value)) return pageOf(value, url);
    return { status: method === 'POST' && path !== '/graphql' ? 201 : 200, headers: {}, value };
  }

  return {
    /** Like `GET /issues/1/comments`. */
    requests,
    /** With a status of 200, `message` is the whole reply. */
    fail: (request: RegExp, status: number, message, times = Infinity, headers = {}) =>
      void failures.push({ request, status, message, times, headers }),
    recover: () => void failures.splice(0),
    answer(method: string, url: URL, headers, body: string) {
      let reply;
      try {
        reply = route(method, url, headers, body);
      } catch (error) {
        if (!(error instanceof Refusal)) console.error('The simulator itself failed:', error);
        reply = error instanceof Refusal ? error : new Refusal(500, error.message);
      }
      return {
        status: reply.status,
        headers: { 'content-type': 'application/json', ...reply.headers },
        body: JSON.stringify(reply.value),
      };
    },
  };
}
