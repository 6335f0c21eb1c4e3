import { Refusal, found, type Route } from '../forge/api.js';
import type { Issue, Post, Pull, Repository } from '../forge/repository.js';

export interface Token {
  login: string;
  role: string;
  scope: string;
}

export const userIds = { maintainer: '11', visitor: '12', stranger: '13' };

const statuses = { running: 'running', ended: 'failed', cancelled: 'canceled' };

function writer({ token }, role = undefined) {
  if (token.scope !== 'api') {
    const description = 'The request requires higher privileges than provided by the access token.';
    throw new Refusal(403, '', {}, { error: 'insufficient_scope', error_description: description });
  }
  if (role && token.role !== role) throw new Refusal(403, '403 Forbidden');
  return token.login;
}

export function routesOf(repository: Repository, site: string, quickActions: string[]): Route[] {
  const { issues, pulls, writers, jobs } = repository;
  const at = (kind: string, iid: string) =>
    found((kind === 'issues' ? issues : pulls).find(({ number }) => number === Number(iid)));
  const stateOf = (one) => (one.mergedAt ? 'merged' : one.state === 'open' ? 'opened' : 'closed');

  /** What is kept of a text, once its quick actions have been run. */
  function kept(text = '') {
    if (text.length > 1_000_000) throw new Refusal(400, 'note is too long');
    const run = (line) => (quickActions.push(line.trim()), '');
    return text
      .replaceAll('\r', '')
      .replace(/^\/[a-z_]+.*\n?/gim, run)
      .trimEnd();
  }

  const postJson = ({ id, author, created, updated }: Post) => ({
    id,
    author: { username: author },
    created_at: created,
    updated_at: updated,
  });
  const noteJson = (note: Post) => ({ ...postJson(note), body: note.body, system: note.system ?? false });
  const issueJson = (issue: Issue) => ({
    ...postJson(issue),
    iid: issue.number,
    title: issue.title,
    description: issue.body,
    state: stateOf(issue),
    web_url: `${site}/-/issues/${issue.number}`,
  });
  const requestJson = (pull: Pull) => ({
    ...issueJson(pull),
    web_url: `${site}/-/merge_requests/${pull.number}`,
    sha: repository.tipOf(pull.head),
    source_branch: pull.head,
    target_branch: pull.base,
    source_project_id: 7,
    target_project_id: 7,
    merged_at: pull.mergedAt ?? null,
    merge_commit_sha: pull.landed ?? null,
    squash_commit_sha: null,
  });

  function graphql({ body: { variables } }) {
    const edits = ({ id, editor, updated }: Post) => ({
      id: `gid://gitlab/Note/${id}`,
      lastEditedAt: updated,
      lastEditedBy: editor ? { username: editor } : null,
    });
    const { id, path, iid, after = '0' } = variables;
    if (id) {
      const notes = pulls.flatMap(({ comments }) => comments.map(edits));
      return { data: { note: notes.find((note) => note.id === id) ?? null } };
    }
    if (!site.endsWith(`/${path}`)) return { data: { project: null } };
    const [all, end] = [at('merge_requests', iid).comments, Number(after) + 100];
    const pageInfo = { hasNextPage: end < all.length, endCursor: String(end) };
    const notes = { nodes: all.slice(Number(after), end).map(edits), pageInfo };
    return { data: { project: { mergeRequest: { notes } } } };
  }

  function member(_, id: string) {
    const login = Object.keys(userIds).find((name) => userIds[name] === id);
    return { access_level: found(writers[login]) ? 30 : 20 };
  }

  function job(_, id: string) {
    const { state, finished = null } = found(jobs.get(id));
    return { status: statuses[state], finished_at: finished };
  }

  const listed = (rows, query, fields) =>
    rows.filter((row) => fields.every((field) => row[field] === (query.get(field) ?? row[field]))).reverse();
  const listRequests = ({ query }) =>
    listed(pulls.map(requestJson), query, ['state', 'source_branch', 'target_branch']);
  const listIssues = ({ query, token }) => {
    const mine = issues.filter(
      ({ author }) => query.get('scope') !== 'created_by_me' || author === token.login,
    );
    return listed(mine.map(issueJson), query, ['state']);
  };
  const requestsWith = (_, sha) => pulls.filter(({ brought }) => brought.includes(sha)).map(requestJson);

  function openRequest(call) {
    const { source_branch, target_branch, title, description } = call.body;
    const author = writer(call, 'developer');
    return requestJson(repository.openPull(source_branch, target_branch, author, title, kept(description)));
  }

  function openIssue(call) {
    const { title, description, confidential } = call.body;
    return issueJson(
      Object.assign(repository.openIssue(writer(call), title, kept(description)), { confidential }),
    );
  }

  function update(call, kind: string, iid: string) {
    const [thread, login] = [at(kind, iid), writer(call, kind === 'issues' ? undefined : 'developer')];
    if (call.body.description !== undefined) repository.edit(thread, login, kept(call.body.description));
    if (call.body.state_event === 'close') thread.state = 'closed';
    return issueJson(thread);
  }

  function listNotes({ query }, kind: string, iid: string) {
    const notes = at(kind, iid).comments.map(noteJson);
    return query.get('sort') === 'asc' ? notes : notes.reverse();
  }

  const addNote = (call, kind, iid) =>
    noteJson(repository.addComment(at(kind, iid), writer(call), kept(call.body.body)));

  function editNote(call, kind: string, iid: string, id: string) {
    const note = found(at(kind, iid).comments.find((one) => one.id === Number(id)));
    if (note.author !== writer(call)) throw new Refusal(403, '403 Forbidden');
    return noteJson(repository.edit(note, note.author, kept(call.body.body)));
  }

  return [
    ['POST', /^\/graphql$/, graphql],
    ['GET', /^\/user$/, ({ token }) => ({ username: token.login })],
    ['GET', /^\/members\/all\/(\d+)$/, member],
    ['GET', /^\/jobs\/(\d+)$/, job],
    ['GET', /^\/repository\/commits\/(\w+)\/merge_requests$/, requestsWith],
    ['GET', /^\/merge_requests$/, listRequests],
    ['POST', /^\/merge_requests$/, openRequest],
    ['GET', /^\/merge_requests\/(\d+)$/, (_, iid) => requestJson(at('merge_requests', iid) as Pull)],
    ['GET', /^\/issues$/, listIssues],
    ['POST', /^\/issues$/, openIssue],
    ['PUT', /^\/(issues|merge_requests)\/(\d+)$/, update],
    ['GET', /^\/(issues|merge_requests)\/(\d+)\/notes$/, listNotes],
    ['POST', /^\/(issues|merge_requests)\/(\d+)\/notes$/, addNote],
    ['PUT', /^\/(issues|merge_requests)\/(\d+)\/notes\/(\d+)$/, editNote],
  ];
}
