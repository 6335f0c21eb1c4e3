import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { dirname } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { project, tempFolder } from '../support/project.js';
import { bareEnv, git } from './repositories.js';

/**
 * Serves a bare repository as a forge does: the token `write` may push, and `read` may only fetch. `before` and
 * `after` see each request, may take their time, and may return a status to answer with instead.
 */
export async function forge(remote) {
  const self = { url: '', requests: [], before: undefined, after: undefined };
  const server = createServer(async (request, response) => {
    self.requests.push(request.url);
    const { pathname, search } = new URL(request.url, 'http://127.0.0.1');
    const token = request.headers.authorization?.replace('Bearer ', '');
    if (token !== 'write' && (token !== 'read' || request.url.includes('receive-pack')))
      return response.writeHead(token ? 403 : 401, { 'www-authenticate': 'Basic' }).end();
    const body = await buffer(request);
    const seen = { isPush: request.method === 'POST' && pathname.endsWith('receive-pack') };
    const refusal = await self.before?.(seen);
    if (refusal) return response.writeHead(refusal).end();
    const env = {
      ...bareEnv,
      PATH: process.env.PATH,
      GIT_PROJECT_ROOT: dirname(remote),
      GIT_HTTP_EXPORT_ALL: '1',
      GIT_PROTOCOL: request.headers['git-protocol'],
      REMOTE_USER: token,
      REQUEST_METHOD: request.method,
      PATH_INFO: pathname,
      QUERY_STRING: search.slice(1),
      CONTENT_TYPE: request.headers['content-type'],
      HTTP_CONTENT_ENCODING: request.headers['content-encoding'],
    };
    const backend = spawn('git', ['http-backend'], { env });
    backend.stdin.on('error', () => {}).end(body);
    const reply = await buffer(backend.stdout);
    const loss = await self.after?.(seen);
    if (loss) return response.writeHead(loss).end();
    const end = reply.indexOf('\r\n\r\n');
    const type = /Content-Type: (.*)/.exec(reply.toString('latin1', 0, end))[1];
    response.writeHead(200, { 'content-type': type }).end(reply.subarray(end + 4));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  self.url = `http://127.0.0.1:${server.address().port}/site.git`;
  return self;
}

/** As actions/checkout leaves it: one commit, no branch, no identity, and the token in the local settings. */
export function checkout(remote, url, token, env = {}) {
  const dir = tempFolder();
  git(dir, 'init');
  git(dir, 'fetch', '--no-tags', '--depth=1', `file://${remote}`, '+main:refs/remotes/origin/main');
  git(dir, 'checkout', '--detach', 'origin/main');
  git(dir, 'remote', 'add', 'origin', url);
  if (token) git(dir, 'config', `http.${url}.extraheader`, `AUTHORIZATION: Bearer ${token}`);
  return project({}, { ...bareEnv, ...env }, dir);
}
