import { Refusal, found, type Route } from '../forge/api.js';
import type { Issue, Post, Pull, Repository } from '../forge/repository.js';

type Scope = 'actions' | 'contents' | 'issues' | 'pull-requests';

export interface Token {
  login: string;
  permissions: Partial<Record<Scope, 'read' | 'write'>>;
}

const isApp = (login: string) => login.endsWith('[bot]');
const denied = () => new Refusal(403, 'Resource not accessible by integration');

function need({ token }, scope: Scope, level: 'read' | 'write') {
  const held = token.permissions[scope];
  if (held !== 'write' && held !== level) throw denied();
}

const needing =
  (scope: Scope, level: 'read' | 'write', answer) =>
  (call, ...parts) => (need(call, scope, level), answer(call, ...parts));

function textOf({ body: { body = '' } }) {
  if ([...body].length > 65_536) throw new Refusal(422, 'Body is too long (maximum is 65536 characters)');
  return body;
}

/** GraphQL names an app without "[bot]", except as the viewer. */
const actor = (login?: string) =>
  login ? { __typename: isApp(login) ? 'Bot' : 'User', login: login.replace('[bot]', '') } : null;

export function routesOf(repository: Repository, site: string): Route[] {
  const { issues, pulls, writers, jobs } = repository;
  // Pull requests are issues too.
  const threads = () => [...issues, ...pulls];
  const scopeOf = (issue: Issue): Scope => ('head' in issue ? 'pull-requests' : 'issues');
  const at = (list, number: string) => found(list.find((one) => one.number === Number(number)));
  const holderOf = (id: number) =>
    found(threads().find(({ comments }) => comments.some((post) => post.id === id)));
  const commentAt = (id: number) => holderOf(id).comments.find((post) => post.id === id);

  const postJson = ({ id, body, author, created, updated }: Post) => ({
    id,
    node_id: `IC_${id}`,
    body,
    user: { login: author, type: isApp(author) ? 'Bot' : 'User' },
    html_url: `${site}/comments/${id}`,
    created_at: created,
    updated_at: updated,
  });
  const issueJson = (issue: Issue) => ({
    ...postJson(issue),
    ...{ number: issue.number, title: issue.title, state: issue.state },
    html_url: `${site}/issues/${issue.number}`,
    pull_request: 'head' in issue ? {} : undefined,
  });
  const pullJson = ({ number, state, head, base, mergedAt, landed }: Pull) => ({
    number,
    state,
    html_url: `${site}/pull/${number}`,
    merged_at: mergedAt ?? null,
    merge_commit_sha: landed ?? null,
    head: { ref: head, sha: repository.tipOf(head) },
    base: { ref: base },
  });

  function graphql(call) {
    const { query, variables } = call.body;
    if (query.includes('viewer')) return { data: { viewer: { login: call.token.login } } };
    const id = Number(variables.id.replace('IC_', ''));
    need(call, scopeOf(holderOf(id)), 'read');
    const { author, editor, updated } = commentAt(id);
    return {
      data: { node: { author: actor(author), editor: actor(editor), lastEditedAt: editor ? updated : null } },
    };
  }

  function user({ token }) {
    if (isApp(token.login)) throw denied();
    return { login: token.login };
  }

  const listPulls = ({ query }) =>
    pulls
      .filter(({ state }) => state === (query.get('state') ?? 'open'))
      .filter(
        ({ base, head }) =>
          base === (query.get('base') ?? base) && head === (query.get('head')?.split(':')[1] ?? head),
      )
      .map(pullJson)
      .reverse();

  function update(call, kind: string, number: string) {
    const issue = at(kind === 'pulls' ? pulls : threads(), number);
    need(call, scopeOf(issue), 'write');
    if (call.body.body !== undefined) repository.edit(issue, call.token.login, textOf(call));
    issue.state = call.body.state ?? issue.state;
    return issueJson(issue);
  }

  function listComments(call, number: string) {
    need(call, scopeOf(at(threads(), number)), 'read');
    return at(threads(), number).comments.map(postJson);
  }

  function addComment(call, number: string) {
    need(call, scopeOf(at(threads(), number)), 'write');
    return postJson(repository.addComment(at(threads(), number), call.token.login, textOf(call)));
  }

  function editComment(call, id: string) {
    need(call, scopeOf(holderOf(Number(id))), 'write');
    return postJson(repository.edit(commentAt(Number(id)), call.token.login, textOf(call)));
  }

  const permission = (_, login) => ({
    permission: writers[login] ? 'write' : login in writers ? 'read' : 'none',
  });
  const attempt = (_, id, number) => ({
    status: found(jobs.get(`${id}/${number}`)).state === 'running' ? 'in_progress' : 'completed',
  });
  const pullsWith = (_, sha) => pulls.filter(({ brought }) => brought.includes(sha)).map(pullJson);
  const openPull = (call) =>
    pullJson(
      repository.openPull(call.body.head, call.body.base, call.token.login, call.body.title, textOf(call)),
    );
  const listIssues = ({ query }) =>
    threads()
      .filter(({ state }) => state === (query.get('state') ?? 'open'))
      .map(issueJson)
      .reverse();
  const openIssue = (call) =>
    issueJson(repository.openIssue(call.token.login, call.body.title, textOf(call)));

  return [
    ['POST', /^\/graphql$/, graphql],
    ['GET', /^\/user$/, user],
    ['GET', /^\/collaborators\/([^/]+)\/permission$/, permission],
    ['GET', /^\/actions\/runs\/(\d+)\/attempts\/(\d+)$/, needing('actions', 'read', attempt)],
    ['GET', /^\/commits\/(\w+)\/pulls$/, needing('pull-requests', 'read', pullsWith)],
    ['GET', /^\/pulls$/, needing('pull-requests', 'read', listPulls)],
    ['POST', /^\/pulls$/, needing('pull-requests', 'write', openPull)],
    ['GET', /^\/pulls\/(\d+)$/, needing('pull-requests', 'read', (_, number) => pullJson(at(pulls, number)))],
    ['GET', /^\/issues$/, needing('issues', 'read', listIssues)],
    ['POST', /^\/issues$/, needing('issues', 'write', openIssue)],
    ['PATCH', /^\/(issues|pulls)\/(\d+)$/, update],
    ['GET', /^\/issues\/(\d+)\/comments$/, listComments],
    ['POST', /^\/issues\/(\d+)\/comments$/, addComment],
    ['PATCH', /^\/issues\/comments\/(\d+)$/, editComment],
  ];
}
