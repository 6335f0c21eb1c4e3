import { describe, expect, test } from 'vitest';
import { parseJson } from '../../src/http/json.js';
import { LostReply } from '../../src/model/backend.js';
import { clientOf, password, serve } from './servers.js';

const basic = `Basic ${Buffer.from(`robot:${password}`).toString('base64')}`;
const status = (code, headers) => (response) => response.writeHead(code, headers).end();
const firstThenOk = (fault) => (response, _, count) => (count === 1 ? fault(response) : response.end('"ok"'));
const json = (reply) => parseJson(reply.body);
const times = (count, request) => Array.from({ length: count }, () => request());

describe('a reply that does not arrive whole', () => {
  const faults = Object.entries({
    'a dropped connection': (response) => response.destroy(),
    'a body cut short': (response) =>
      response.writeHead(200, { 'content-length': 99 }).write('"o', () => response.destroy()),
    'half a document': (response) => response.end('"o'),
    'a gateway time-out': status(504),
    silence: () => {},
  });

  test.each(faults)('after %s, a read is repeated', async (_, fault) => {
    const server = await serve(firstThenOk(fault));
    expect(await clientOf(server, { timeoutSeconds: 2 }).read(json)).toBe('ok');
  });

  test.each(faults)('after %s, a write is never sent again', async (_, fault) => {
    const server = await serve(firstThenOk(fault));
    await expect(clientOf(server, { timeoutSeconds: 2 }).write(json)).rejects.toThrow(LostReply);
    expect(server.requests).toHaveLength(1);
  });

  test('a write whose connection never opened is tried again, and is no lost reply', async () => {
    const server = await serve();
    await server.stop();
    const client = clientOf(server);
    const error = await client.write().catch((thrown) => thrown);
    expect(error).not.toBeInstanceOf(LostReply);
    expect(error.message).toContain('cannot connect (ECONNREFUSED)');
    expect(client.lines).toHaveLength(3);
  });
});

describe('a busy server', () => {
  test.each([503, 429])('gets the write again after HTTP %i', async (code) => {
    const server = await serve(firstThenOk(status(code)));
    expect(await clientOf(server).write(json)).toBe('ok');
  });

  test('may say so in its own way', async () => {
    const server = await serve(firstThenOk(status(500)));
    expect(await clientOf(server, { rules: { busy: (reply) => reply.status === 500 } }).read(json)).toBe(
      'ok',
    );
  });

  test('is asked a bounded number of times', async () => {
    const server = await serve(status(503));
    await expect(clientOf(server).read()).rejects.toThrow('the server is busy (HTTP 503)');
    expect(server.requests).toHaveLength(3);
  });

  test('is waited for no longer than 30 s, and closing ends the wait', async () => {
    const client = clientOf(await serve(status(503, { 'retry-after': 86400 })));
    const reading = client.read().catch(() => 'stopped');
    await expect.poll(() => client.lines.join('\n'), { timeout: 20_000 }).toContain('Waiting 30 s');
    await client.close();
    expect(await reading).toBe('stopped');
  });
});

describe('logging in', () => {
  async function cookieServer(lapsedStatus) {
    const seen = { logins: 0, valid: '', open: 0, mostOpen: 0 };
    const server = await serve((response, { headers }) => {
      if (headers.cookie === undefined) {
        seen.valid = `SSO=token${++seen.logins}`;
        response.setHeader('set-cookie', [
          `${seen.valid}; Path=/; Secure; Expires=Thu, 01 Jan 1970 00:00:10 GMT; Max-Age=600`,
          'OLD=x; Max-Age=0',
          'GONE=x; Expires=Thu, 01-Jan-1970 00:00:10 GMT; Path=/',
          'PAST=x; expires=Thu, 01 Jan 1970 00:00:10 GMT',
        ]);
      } else if (headers.cookie !== seen.valid) response.statusCode = lapsedStatus;
      seen.mostOpen = Math.max(seen.mostOpen, ++seen.open);
      setTimeout(() => response.end(String(response.statusCode), () => seen.open--), 20);
    });
    return Object.assign(seen, server);
  }

  test('a cookie replaces Basic, and a lapsed one costs one fresh login', async () => {
    const server = await cookieServer(404);
    const client = clientOf(server, { rules: { cookies: 'instead', lapsedStatuses: [401, 404] } });
    await client.read();
    await client.read();
    server.valid = '';
    expect(await client.write()).toBe('200');
    const sent = server.requests.map(({ headers }) => headers.authorization ?? headers.cookie);
    expect(sent).toEqual([basic, 'SSO=token1', 'SSO=token1', basic]);
  });

  test('requests made together share one login, before and after a lapse, and keep to the limit', async () => {
    const server = await cookieServer(401);
    const client = clientOf(server, { rules: { cookies: 'with' } });
    await Promise.all(times(9, client.read));
    expect(server.logins).toBe(1);
    server.valid = '';
    expect(new Set(await Promise.all(times(9, client.read)))).toEqual(new Set(['200']));
    expect(server.logins).toBe(2);
    expect(server.mostOpen).toBeLessThanOrEqual(3);
    expect(server.requests.every(({ headers }) => headers.authorization === basic)).toBe(true);
  });

  test('a refused login is the last request', async () => {
    const server = await serve(status(401));
    const results = await Promise.allSettled(times(5, clientOf(server).read));
    for (const { reason } of results) expect(reason.message).toContain('refused the login');
    expect(server.requests).toHaveLength(1);
  });

  test('401 for a write, after a read that worked, gets the hint of the backend', async () => {
    const server = await serve((response, { method }) => status(method === 'GET' ? 200 : 401)(response));
    const client = clientOf(server, { rules: { writeRefusedHint: 'The account is read-only.' } });
    await client.read();
    await expect(client.write()).rejects.toThrow('refused a write (HTTP 401). The account is read-only.');
  });

  test('the trace holds no password, cookie or body', async () => {
    const client = clientOf(await cookieServer(401), { rules: { cookies: 'with' } });
    await client.write();
    await client.write();
    expect(client.lines).toEqual(
      times(2, () => expect.stringMatching(/^POST \/thing: HTTP 200, 3 characters, \d+ ms$/)),
    );
  });
});

describe('redirects', () => {
  test('to another address are not followed', async () => {
    const other = await serve();
    const server = await serve(status(307, { location: `${other.url}/thing` }), { pems: other.pems });
    await expect(clientOf(server).read()).rejects.toThrow('credentials are never sent to another address');
    expect(other.requests).toEqual([]);
  });

  test('on the same server are followed, with the body', async () => {
    const server = await serve(firstThenOk(status(308, { location: '/thing/' })));
    await clientOf(server).write();
    expect(server.requests[1]).toMatchObject({ url: '/thing/', body: 'pin=2468' });
  });

  test('never repeat a write that may have been made, and never loop', async () => {
    const server = await serve(status(302, { location: '/thing' }));
    await expect(clientOf(server).write()).rejects.toThrow('redirect (HTTP 302)');
    expect(server.requests).toHaveLength(1);
    await expect(clientOf(server).read()).rejects.toThrow('redirect (HTTP 302)');
  });
});

describe('a reply above 64 MiB', () => {
  test('is refused at its announced length', async () => {
    const server = await serve((response) =>
      response.writeHead(200, { 'content-length': 2 ** 30 }).flushHeaders(),
    );
    await expect(clientOf(server).read()).rejects.toThrow('larger than 64 MiB');
    expect(server.requests).toHaveLength(1);
  });

  test('is refused while it streams', async () => {
    const chunk = Buffer.alloc(2 ** 20);
    const pour = (response) => response.write(chunk, (error) => error || pour(response));
    await expect(clientOf(await serve(pour)).read()).rejects.toThrow('larger than 64 MiB');
  });
});
