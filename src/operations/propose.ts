import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fallbackIdentity, outputOf } from '../forges/checkout.js';
import type { Draft } from '../forges/forge.js';
import { RingfenceError } from '../model/problems.js';
import { gitIn, type Git } from '../store/git-command.js';
import { patiently } from '../store/git-outage.js';
import type { CiJob } from './reviewing/job.js';

export interface ProposeOptions {
  /** The branch that holds the edits. ringfence overwrites it. */
  readonly branch: string;
  readonly title: string;
  readonly render: (job: CiJob, title: string, files: readonly string[]) => Draft;
}

export interface ProposeResult {
  readonly action: 'opened' | 'updated' | 'unchanged' | 'closed' | 'none';
  readonly url?: string;
  readonly files: readonly string[];
}

/** Ends the message of a commit that ringfence may replace. */
const trailer = 'Proposed-by: ringfence';

const ask = async (git: Git, ...args: string[]): Promise<string> =>
  outputOf(await git(args), 'propose the edits');

/** A commit of the tracked files as they are on disk. The checkout's own index and branch stay as they are. */
async function commitOfEdits({ root, env }: CiJob, title: string): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), 'ringfence-'));
  try {
    const git = gitIn(root, { ...env, GIT_INDEX_FILE: join(folder, 'index') });
    await ask(git, 'read-tree', 'HEAD');
    await ask(git, 'add', '--update');
    const known = (await git(['-c', 'user.useConfigOnly=true', 'var', 'GIT_AUTHOR_IDENT'])).ok;
    const commit = ['commit-tree', '--no-gpg-sign', '-p', 'HEAD', '-m', title, '-m', trailer];
    return await ask(git, ...(known ? [] : fallbackIdentity), ...commit, await ask(git, 'write-tree'));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** The branch's last commit on the remote, fetched with its parent. */
async function earlierProposal(job: CiJob, git: Git, branch: string): Promise<string | undefined> {
  const listing = await patiently(git, ['ls-remote', '--', 'origin', `refs/heads/${branch}`]);
  if (outputOf(listing, `read the branch "${branch}"`) === '') return undefined;
  const tip = await job.checkout.tipOf(branch);
  if (!(await ask(git, 'log', '-1', '--format=%B', tip)).endsWith(trailer))
    throw new RingfenceError(
      `the branch "${branch}" has a commit that ringfence did not make, so it was left as it is. Merge or delete that branch, and run the job again.`,
    );
  await job.checkout.since(undefined, tip, 1);
  return tip;
}

/** Keeps one request open for as long as a job, such as `sync`, leaves edits in the checkout. */
export async function proposeEdits(
  job: CiJob,
  { branch, title, render }: ProposeOptions,
): Promise<ProposeResult> {
  const base = job.runner.branch();
  const git = gitIn(job.root, job.env);
  if (branch === base || !(await git(['check-ref-format', `refs/heads/${branch}`])).ok)
    throw new RingfenceError(
      `"${branch}" cannot hold the edits. Name a branch of their own, such as ringfence-sync.`,
    );
  const forge = await job.runner.connect(job.wait);
  const commit = await commitOfEdits(job, title);
  const editsIn = (id: string): Promise<string> => ask(git, 'diff-tree', '-r', '--no-commit-id', id);
  const files = (await ask(git, 'diff-tree', '-r', '-z', '--name-only', 'HEAD', commit))
    .split('\0')
    .slice(0, -1);
  const request = await forge.requestFrom(branch);
  if (files.length === 0 && request === undefined) return { action: 'none', files };

  const earlier = await earlierProposal(job, git, branch);
  const thread = request && ({ on: 'request', number: request.number } as const);
  if (thread && files.length === 0) {
    await forge.edit(thread, 'close');
    return { action: 'closed', url: request.url, files };
  }
  // Another push would dismiss the approvals that the same edits already have.
  if (request && earlier && (await editsIn(earlier)) === (await editsIn(commit)))
    return { action: 'unchanged', url: request.url, files };

  const ref = `refs/heads/${branch}`;
  const options = ['--quiet', '--no-verify', `--force-with-lease=${ref}:${earlier ?? ''}`];
  const pushed = await patiently(git, ['push', ...options, '--', 'origin', `${commit}:${ref}`]);
  if (!pushed.ok)
    throw new RingfenceError(
      `cannot push "${branch}": ${pushed.complaint}. The job needs the right to push to it.`,
    );
  const draft = render(job, title, files);
  if (!thread) return { action: 'opened', url: (await forge.openRequest(branch, base, draft)).url, files };
  await forge.edit(thread, { body: draft.body });
  return { action: 'updated', url: request.url, files };
}
