import { execFileSync } from 'node:child_process';

export interface Post {
  id: number;
  body: string;
  author: string;
  editor?: string;
  created: string;
  updated: string;
  /** Written by the forge itself. */
  system?: boolean;
}

export interface Issue extends Post {
  number: number;
  title: string;
  state: 'open' | 'closed';
  comments: Post[];
  confidential?: boolean;
}

export interface Pull extends Issue {
  head: string;
  base: string;
  mergedAt?: string;
  /** The commit that its merge ended in, and all that the merge added to its base. */
  landed?: string;
  brought: string[];
}

/** The issues, pull requests and jobs of one bare Git repository, and what people do to them. */
export function hostRepository(gitDir: string, { sharedNumbers }) {
  const issues: Issue[] = [];
  const pulls: Pull[] = [];
  let [ids, last] = [1000, 0];
  const now = () => new Date((last = Math.max(last + 1, Date.now()))).toISOString();
  const git = (args: string[], input = '') =>
    execFileSync('git', args, {
      cwd: gitDir,
      env: { PATH: process.env.PATH },
      encoding: 'utf8',
      stdio: 'pipe',
      input,
    }).trim();

  function post(author: string, body: string): Post {
    const created = now();
    return { id: ++ids, body, author, created, updated: created };
  }

  function add(list, author: string, title: string, body: string, more = {}) {
    const number = (sharedNumbers ? issues.length + pulls.length : list.length) + 1;
    list.push({ ...post(author, body), number, title, state: 'open', comments: [], ...more });
    return list.at(-1);
  }

  return {
    issues,
    pulls,
    git,
    now,
    tipOf: (branch: string) => git(['rev-parse', `refs/heads/${branch}`]),
    /** By login: whether they may push. */
    writers: { maintainer: true, visitor: false } as Record<string, boolean>,
    /** By ID. Each is `running`, `ended` or `cancelled`. */
    jobs: new Map<string, { state: string; finished?: string }>(),
    openIssue: (author: string, title: string, body: string): Issue => add(issues, author, title, body),
    openPull: (head: string, base = 'main', author = 'author', title = 'A change', body = ''): Pull =>
      add(pulls, author, title, body, { head, base, brought: [] }),
    addComment(thread: Issue, author: string, body: string) {
      thread.comments.push(post(author, body));
      return thread.comments.at(-1);
    },
    edit: (target: Post, editor: string, body: string) =>
      Object.assign(target, { body, editor, updated: now() }),
    markMerged: (pull: Pull, landed: string, brought: string[]) =>
      Object.assign(pull, { state: 'closed', mergedAt: now(), landed, brought }),
  };
}

export type Repository = ReturnType<typeof hostRepository>;
