import type { Octokit } from '@octokit/rest';
import type { Environment } from '../../model/backend.js';
import { askedOnce, required, unless } from '../failures.js';
import type { Forge, Post, Request, Wait } from '../forge.js';
import { openOctokit } from './api.js';

interface Pull {
  readonly number: number;
  readonly html_url: string;
  readonly merged_at: string | null;
  readonly merge_commit_sha: string | null;
  readonly head: { readonly sha: string };
  readonly base: { readonly ref: string };
}

interface Posted {
  readonly id: number;
  readonly node_id: string;
  readonly body?: string | null;
  readonly user: { readonly login: string } | null;
  readonly html_url: string;
  readonly created_at: string;
  readonly updated_at: string;
}

const requestOf = ({ number, html_url, head, base, merged_at, merge_commit_sha }: Pull): Request => ({
  number,
  url: html_url,
  head: head.sha,
  base: base.ref,
  mergedAt: merged_at ?? undefined,
  landedAs: merge_commit_sha ? [merge_commit_sha] : [],
});

const postOf = ({ id, node_id, body, user, html_url, created_at, updated_at }: Posted): Post => ({
  id,
  node: node_id,
  author: user?.login,
  body: body ?? '',
  url: html_url,
  createdAt: created_at,
  updatedAt: updated_at,
});

const unlessDenied = unless('read-only', 'missing');

async function loginOf(octokit: Octokit): Promise<string> {
  // Only a person's token may ask for /user. An app's, such as that of Actions, has to use GraphQL.
  const user = await octokit.users.getAuthenticated().catch(unlessDenied);
  if (user) return user.data.login;
  const app = await octokit
    .graphql<{ viewer: { login: string } }>('query { viewer { login } }')
    .catch(unlessDenied);
  return app?.viewer.login ?? 'github-actions[bot]';
}

/** Only GraphQL says who edited a comment. */
async function lastEdit(octokit: Octokit, { node: id, updatedAt }: Post): ReturnType<Forge['lastEdit']> {
  type Actor = { __typename: string; login: string } | null;
  const { node } = await octokit.graphql<{
    node: { author: Actor; editor: Actor; lastEditedAt: string | null } | null;
  }>(
    'query($id: ID!) { node(id: $id) { ... on IssueComment { author { __typename login } editor { __typename login } lastEditedAt } } }',
    { id },
  );
  if (node === null) return { at: updatedAt };
  const { author, editor, lastEditedAt: at } = node;
  if (at === null) return undefined;
  return { at, byAuthor: editor?.login === author?.login && editor?.__typename === author?.__typename };
}

export async function githubForge(env: Environment, starter: () => string, wait: Wait): Promise<Forge> {
  const octokit = await openOctokit(env, wait);
  const name = required(env, 'GITHUB_REPOSITORY', 'the repository, as OWNER/NAME', /^[\w.-]+\/[\w.-]+$/);
  const [owner = '', repo = ''] = name.split('/');
  const here = { owner, repo };
  const { issues, pulls, repos, actions } = octokit;
  return {
    // GitHub counts characters, of which there are never more than bytes.
    postLimit: 65_536,
    login: askedOnce(() => loginOf(octokit)),
    request: async (pull_number) => requestOf((await pulls.get({ ...here, pull_number })).data),
    requestsWith: async (commit_sha) =>
      (await repos.listPullRequestsAssociatedWithCommit({ ...here, commit_sha })).data.map(requestOf),
    async recentRequests(base) {
      const query = { base, state: 'closed', sort: 'updated', direction: 'desc', per_page: 100 } as const;
      return (await pulls.list({ ...here, ...query })).data.map(requestOf);
    },
    requestFrom: async (branch) =>
      (await pulls.list({ ...here, state: 'open', head: `${owner}:${branch}` })).data.map(requestOf)[0],
    openRequest: async (head, base, draft) =>
      requestOf((await pulls.create({ ...here, head, base, ...draft })).data),
    comments: async (issue_number) =>
      (await octokit.paginate(issues.listComments, { ...here, issue_number, per_page: 100 })).map(postOf),
    lastEdit: (_, comment) => lastEdit(octokit, comment),
    async saveComment({ number }, body, existing) {
      const { data } = existing
        ? await issues.updateComment({ ...here, comment_id: existing.id, body })
        : await issues.createComment({ ...here, issue_number: number, body });
      return data.html_url;
    },
    async openIssues() {
      const open = await octokit.paginate(issues.listForRepo, { ...here, state: 'open', per_page: 100 });
      return open.filter((one) => !one.pull_request).map((one) => ({ ...postOf(one), id: one.number }));
    },
    openIssue: async (draft) => (await issues.create({ ...here, ...draft })).data.html_url,
    async edit({ on, number }, change) {
      const update = change === 'close' ? ({ state: 'closed' } as const) : change;
      if (on === 'request') await pulls.update({ ...here, pull_number: number, ...update });
      else await issues.update({ ...here, issue_number: number, ...update });
    },
    async starterMayWrite() {
      const level = await repos
        .getCollaboratorPermissionLevel({ ...here, username: starter() })
        .catch(unlessDenied);
      return ['admin', 'write'].includes(level?.data.permission ?? '');
    },
    async runEnded({ forge, repository, id, attempt, url }) {
      const sameServer = url?.startsWith(`${env.GITHUB_SERVER_URL}/`) ?? true;
      if (forge !== 'github' || repository !== name || !sameServer || !/^\d+$/.test(id)) return undefined;
      // A run is only run again once it has ended. This needs no permission, which older workflows lack.
      if (id === env.GITHUB_RUN_ID && attempt && attempt < Number(env.GITHUB_RUN_ATTEMPT)) return true;
      const run = { ...here, run_id: Number(id) };
      const found = await (
        attempt
          ? actions.getWorkflowRunAttempt({ ...run, attempt_number: attempt })
          : actions.getWorkflowRun(run)
      ).catch(unlessDenied);
      return found && found.data.status === 'completed';
    },
  };
}
