import type { Environment } from '../model/backend.js';
import { lazy } from '../model/memo.js';
import { RingfenceError } from '../model/problems.js';
import { gitIn, type GitResult } from '../store/git-command.js';
import { patiently } from '../store/git-outage.js';

/** A job's clone. What a branch holds comes from Git, which answers alike on every forge. */
export interface Checkout {
  head(): Promise<string>;
  /** The branch's last commit on the remote, fetched. */
  tipOf(branch: string): Promise<string>;
  commit(commit: string): Promise<{ parents: string[]; time: number }>;
  /** The branch's own commits after `base`, newest first. Undefined when `base` is not in its history. */
  since(base: string | undefined, tip: string, most: number): Promise<string[] | undefined>;
  /** Runs `work` with the files of a commit in place, and then puts back those that were there. */
  at<T>(commit: string, work: () => Promise<T>): Promise<T>;
  /** The same, with `head` merged into `base`. Undefined when they conflict. */
  merged<T>(base: string, head: string, work: () => Promise<T>): Promise<T | undefined>;
}

const remote = 'origin';
const farthest = 10_000;
const fetchOptions = [
  '--quiet',
  '--no-tags',
  '--no-write-fetch-head',
  '--no-recurse-submodules',
  '--refmap=',
];

/** For commits that ringfence makes where Git has been told of nobody. */
export const fallbackIdentity = ['-c', 'user.name=ringfence', '-c', 'user.email=ringfence@localhost'];

/** Git's output, or else an error that says what was being done. */
export function outputOf({ ok, output, complaint }: GitResult, doing: string): string {
  if (ok) return output.trim();
  const fix = /dubious ownership/.test(complaint)
    ? 'The checkout belongs to another user, as in a container job. Mark it with "git config --global --add safe.directory".'
    : `The job needs a clone in which "git fetch ${remote}" works. If the remote was away, run the job again.`;
  throw new RingfenceError(`cannot ${doing}: ${complaint}. ${fix}`);
}

export function checkoutIn(root: string, env: Environment): Checkout {
  const git = gitIn(root, env);
  const ask = async (...args: string[]): Promise<string> => outputOf(await git(args), 'use the checkout');
  const holds = async (...args: string[]): Promise<boolean> => (await git(args)).ok;
  const head = (): Promise<string> => ask('rev-parse', '--verify', 'HEAD');
  const isShallow = lazy(async () => (await ask('rev-parse', '--is-shallow-repository')) === 'true');

  /** A full clone must not become shallow, and --unshallow would bring the store's history too. */
  async function fetch(commits: readonly string[], depth: number): Promise<void> {
    const limit = (await isShallow()) ? [`--depth=${depth}`] : [];
    const result = await patiently(git, ['fetch', ...fetchOptions, ...limit, '--', remote, ...commits]);
    outputOf(result, `fetch from "${remote}"`);
  }

  /** Fetches more and more history, until `found`. */
  async function deepen(commits: string[], first: number, found: () => Promise<boolean>): Promise<boolean> {
    for (const depth of [first, farthest]) {
      await fetch(commits, depth);
      if (await found()) return true;
    }
    return false;
  }

  async function commit(id: string): ReturnType<Checkout['commit']> {
    // The commit's own text names its parents even where a shallow clone lacks them.
    const [header = ''] = (await ask('cat-file', 'commit', id)).split('\n\n');
    return {
      parents: header.match(/(?<=^parent )\w+$/gm) ?? [],
      time: Number(/^committer .* (\d+) \S+$/m.exec(header)?.[1]) * 1000,
    };
  }

  async function visiting<T>(id: string, work: () => Promise<T>): Promise<T> {
    const [from = '', name = ''] = (await ask('rev-parse', 'HEAD', '--symbolic-full-name', 'HEAD')).split(
      '\n',
    );
    const moved = await git(['checkout', '--quiet', '--detach', id]);
    if (!moved.ok)
      throw new RingfenceError(
        `cannot check out ${id}: ${moved.complaint}. Let no earlier step of the job change the repository's files.`,
      );
    try {
      return await work();
    } finally {
      await git(['checkout', '--quiet', name === 'HEAD' ? from : name.replace('refs/heads/', ''), '--']);
    }
  }

  return {
    head,
    commit,
    async tipOf(branch) {
      const ref = `refs/heads/${branch}`;
      const listing = await patiently(git, ['ls-remote', '--', remote, ref]);
      const lines = outputOf(listing, `read the branch "${branch}"`).split('\n');
      const tip = lines.find((line) => line.endsWith(`\t${ref}`))?.split('\t')[0];
      if (tip === undefined)
        throw new RingfenceError(`"${remote}" has no branch "${branch}". Run the job on one that exists.`);
      if (!(await holds('cat-file', '-e', tip))) await fetch([tip], 1);
      return tip;
    },
    async since(base, tip, most) {
      if (base === tip) return [];
      const [parent] = (await commit(tip)).parents;
      if (parent === base) return [tip];
      const follows = async (): Promise<boolean> =>
        base === undefined || holds('merge-base', '--is-ancestor', base, tip);
      if (!(await deepen([tip], most + 1, follows))) return undefined;
      const range = base === undefined ? tip : `${base}..${tip}`;
      return (await ask('rev-list', '--first-parent', `--max-count=${most}`, range)).split('\n');
    },
    at: async (id, work) => (id === (await head()) ? work() : visiting(id, work)),
    async merged(base, other, work) {
      if (!(await deepen([base, other], 100, () => holds('merge-base', base, other)))) return undefined;
      return visiting(base, async () => {
        const options = ['--quiet', '--no-ff', '--no-edit', '--no-gpg-sign', '--no-verify-signatures'];
        const result = await git([...fallbackIdentity, 'merge', ...options, other]);
        if (result.ok) return work();
        // Only a conflict leaves a merge to abort.
        if (!(await holds('merge', '--abort'))) outputOf(result, 'merge the target branch');
        return undefined;
      });
    },
  };
}
