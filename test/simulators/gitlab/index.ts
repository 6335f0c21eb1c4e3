import { randomUUID } from 'node:crypto';
import { Refusal, router } from '../forge/api.js';
import { hostRepository } from '../forge/repository.js';
import { startServer } from '../server.js';
import { routesOf, userIds, type Token } from './routes.js';

const bot = 'project_7_bot_reporter';

/** Enough of a self-managed GitLab's API for one project, behind a private certificate authority. */
export async function startGitLab(gitDir: string) {
  const [name, projectId] = ['acme/phones', '7'];
  const repository = hostRepository(gitDir, { sharedNumbers: false });
  const tokens = new Map<string, Token>();
  const quickActions: string[] = [];
  const server = await startServer(
    {},
    {
      isWrite: ({ method }) => method !== 'GET',
      handle: ({ method, path, headers, body }) =>
        api.answer(method, new URL(path, server.url), headers, body),
    },
  );
  const api = router(routesOf(repository, `${server.url}/${name}`, quickActions), {
    prefix: new RegExp(`^/api(/v4/projects/${projectId}|/v4(?=/user$)|(?=/graphql$))`),
    pageSize: 20,
    tokenOf(headers) {
      const token = tokens.get(headers['private-token']);
      if (token === undefined) throw new Refusal(401, '401 Unauthorized');
      return token;
    },
  });

  return {
    ...repository,
    ...api,
    name,
    projectId,
    bot,
    userIds,
    /** The lines that were run, and cut from a post. */
    quickActions,
    origin: server.url,
    apiUrl: `${server.url}/api/v4`,
    ca: server.ca,
    close: server.close,
    issueToken({ role = 'reporter', scope = 'api', login = bot } = {}) {
      const token = `glpat-${randomUUID()}`;
      tokens.set(token, { role, scope, login });
      return token;
    },
  };
}
