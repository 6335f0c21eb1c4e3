import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { Refusal, router } from '../forge/api.js';
import { hostRepository } from '../forge/repository.js';
import { routesOf, type Token } from './routes.js';

const bot = 'github-actions[bot]';

/** Enough of GitHub's API for one repository, laid out as on GitHub Enterprise Server. */
export async function startGitHub(gitDir: string) {
  const name = 'acme/phones';
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const repository = hostRepository(gitDir, { sharedNumbers: true });
  const tokens = new Map<string, Token>();
  const api = router(routesOf(repository, `${origin}/${name}`), {
    prefix: new RegExp(`^/api(/v3/repos/${name}|/v3(?=/user$)|(?=/graphql$))`),
    pageSize: 30,
    tokenOf({ authorization }) {
      const token = tokens.get(authorization?.split(' ')[1]);
      if (token === undefined) throw new Refusal(401, 'Bad credentials');
      return token;
    },
  });

  server.on('request', async (request, response) => {
    const sent = await text(request).catch(() => '');
    const { status, headers, body } = api.answer(
      request.method,
      new URL(request.url, origin),
      request.headers,
      sent,
    );
    response.writeHead(status, headers).end(body);
  });

  return {
    ...repository,
    ...api,
    name,
    bot,
    origin,
    apiUrl: `${origin}/api/v3`,
    issueToken(permissions: Token['permissions'], login = bot) {
      const token = randomUUID();
      tokens.set(token, { login, permissions });
      return token;
    },
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };
}
