import type { Environment } from '../../model/backend.js';
import { askedOnce, required, unless } from '../failures.js';
import type { Forge, Request, Thread, Wait } from '../forge.js';
import { openApi } from './api.js';
import { lastEdit } from './edits.js';

interface MergeRequest {
  readonly iid: number;
  readonly web_url: string;
  readonly state: string;
  readonly sha: string;
  readonly target_branch: string;
  readonly source_project_id: number;
  readonly target_project_id: number;
  readonly merged_at: string | null;
  readonly updated_at: string;
  readonly merge_commit_sha: string | null;
  readonly squash_commit_sha: string | null;
}

interface Posted {
  readonly author: { readonly username: string } | null;
  readonly created_at: string;
  readonly updated_at: string;
}
type Note = Posted & { readonly id: number; readonly body: string; readonly system: boolean };
type Issue = Posted & { readonly iid: number; readonly description: string | null; readonly web_url: string };

const developer = 30;
const endedStatuses = ['success', 'failed', 'canceled', 'skipped'];
/** A job is shown as cancelled before its runner has heard of it, and has stopped its processes. */
const cancellationMs = 30_000;

const requestOf = (request: MergeRequest): Request => ({
  number: request.iid,
  url: request.web_url,
  head: request.sha,
  base: request.target_branch,
  mergedAt: request.state === 'merged' ? (request.merged_at ?? request.updated_at) : undefined,
  // A fast-forward makes no commit of its own.
  landedAs: [request.merge_commit_sha ?? request.squash_commit_sha ?? request.sha],
});

/** GitLab runs a line that starts with a slash as a quick action, after dropping carriage returns. */
const withoutQuickActions = (text: string): string =>
  text.replaceAll('\r', '').replace(/(?<=^[ \t]*)\//gm, '&#47;');

export function gitlabForge(env: Environment, wait: Wait): Forge {
  const api = openApi(env, wait);
  const id = env.CI_MERGE_REQUEST_PROJECT_ID || required(env, 'CI_PROJECT_ID', "the project's ID");
  const project = `/projects/${encodeURIComponent(id)}`;
  const site = env.CI_MERGE_REQUEST_PROJECT_URL || env.CI_PROJECT_URL || '';
  const pathOf = ({ on, number }: Thread): string =>
    `/${on === 'request' ? 'merge_requests' : 'issues'}/${number}`;
  const noteUrl = (thread: Thread, note: number): string => `${site}/-${pathOf(thread)}#note_${note}`;
  const listed = (query: Record<string, string>): Promise<MergeRequest[]> =>
    api.call('GET', `${project}/merge_requests?${new URLSearchParams(query).toString()}`);
  const unlessDenied = unless('missing', 'read-only', 'refused');

  return {
    // GitLab allows a million characters. This leaves room for the escapes, and keeps the page quick.
    postLimit: 180_000,
    login: askedOnce(async () => (await api.call<{ username: string }>('GET', '/user')).username),
    request: async (number) => requestOf(await api.call('GET', `${project}/merge_requests/${number}`)),
    requestsWith: async (commit) =>
      (await api.call<MergeRequest[]>('GET', `${project}/repository/commits/${commit}/merge_requests`)).map(
        requestOf,
      ),
    recentRequests: async (target_branch) =>
      (await listed({ state: 'merged', target_branch, order_by: 'updated_at', per_page: '100' })).map(
        requestOf,
      ),
    requestFrom: async (source_branch) =>
      (await listed({ state: 'opened', source_branch }))
        .filter((request) => request.source_project_id === request.target_project_id)
        .map(requestOf)[0],
    async openRequest(source_branch, target_branch, { title, body }) {
      const request = { source_branch, target_branch, title, description: withoutQuickActions(body) };
      return requestOf(await api.call('POST', `${project}/merge_requests`, request));
    },
    async comments(number) {
      const notes = await api.all<Note>(`${project}/merge_requests/${number}/notes?sort=asc`);
      return notes
        .filter(({ system }) => !system)
        .map(({ id, author, body, created_at, updated_at }) => ({
          id,
          node: `gid://gitlab/Note/${id}`,
          author: author?.username,
          body,
          url: noteUrl({ on: 'request', number }, id),
          createdAt: created_at,
          updatedAt: updated_at,
        }));
    },
    lastEdit: (request, comment) => lastEdit(api, env.CI_PROJECT_PATH, request, comment),
    async saveComment(thread, text, existing) {
      const path = `${project}${pathOf(thread)}/notes${existing ? `/${existing.id}` : ''}`;
      const note = await api.call<Note>(existing ? 'PUT' : 'POST', path, { body: withoutQuickActions(text) });
      return noteUrl(thread, note.id);
    },
    openIssues: async () =>
      (await api.all<Issue>(`${project}/issues?state=opened&scope=created_by_me`)).map((issue) => ({
        id: issue.iid,
        node: '',
        author: issue.author?.username,
        body: issue.description ?? '',
        url: issue.web_url,
        createdAt: issue.created_at,
        updatedAt: issue.updated_at,
      })),
    async openIssue({ title, body }) {
      // Guests can read other issues, though not the repository.
      const issue = { title, description: withoutQuickActions(body), confidential: true };
      return (await api.call<Issue>('POST', `${project}/issues`, issue)).web_url;
    },
    async edit(thread, change) {
      const update =
        change === 'close' ? { state_event: 'close' } : { description: withoutQuickActions(change.body) };
      await api.call('PUT', project + pathOf(thread), update);
    },
    async starterMayWrite() {
      const user = required(env, 'GITLAB_USER_ID', 'the ID of who approves', /^\d+$/);
      const member = await api
        .call<{ access_level: number }>('GET', `${project}/members/all/${user}`)
        .catch(unless('missing'));
      return (member?.access_level ?? 0) >= developer;
    },
    async runEnded({ forge, repository, id: job, url }) {
      const sameServer = url === undefined || url.startsWith(`${env.CI_SERVER_URL ?? site}/`);
      if (forge !== 'gitlab' || repository !== id || !sameServer || !/^\d+$/.test(job)) return undefined;
      const found = await api
        .call<{ status: string; finished_at: string | null }>('GET', `${project}/jobs/${job}`)
        .catch(unlessDenied);
      if (found?.status === 'canceled') {
        const left = Date.parse(found.finished_at ?? '') + cancellationMs - Date.now();
        if (left > 0) await wait(Math.min(left, cancellationMs));
      }
      return found && endedStatuses.includes(found.status);
    },
  };
}
