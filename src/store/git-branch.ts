import type { Environment } from '../model/backend.js';
import { RingfenceError } from '../model/problems.js';
import type { Git } from './git-command.js';
import { gitObjects, type GitObjects } from './git-objects.js';
import { patienceFor, patiently } from './git-outage.js';
import type { Effort } from './store.js';

/** One branch of a remote. Commits are named by their ids. */
export interface RemoteBranch extends GitObjects {
  /** Its last commit, fetched. Undefined only when the remote says that there is no such branch. */
  fetch(effort: Effort): Promise<string | undefined>;
  /** The later of what ringfence and the user last fetched. */
  lastFetched(): Promise<string | undefined>;
  /** The user's own branch of that name. */
  local(): Promise<string | undefined>;
  /** False when another writer moved the branch from `parent` first. */
  push(parent: string | undefined, commit: string, effort: Effort): Promise<boolean>;
}

const fetchOptions = [
  '--quiet',
  '--no-tags',
  '--no-prune',
  '--no-filter',
  '--no-write-fetch-head',
  '--no-recurse-submodules',
  '--refmap=',
];
const pushOptions = ['--quiet', '--no-verify', '--no-signed', '--no-follow-tags', '--recurse-submodules=no'];

export function remoteBranch(git: Git, env: Environment, remote: string, branch: string): RemoteBranch {
  const head = `refs/heads/${branch}`;
  const fetched = `refs/ringfence/remotes/${remote}/${branch}`;
  const failure = (verb: string, complaint: string, fix: string): RingfenceError =>
    new RingfenceError(`cannot ${verb} the store, branch "${branch}" of "${remote}": ${complaint}. ${fix}`);
  let wasAccepted = false;

  async function remotely(args: readonly string[], effort: Effort): Promise<string> {
    const { ok, output, complaint } = await patiently(git, args, { ...effort, wasAccepted });
    if (ok) return output;
    throw failure(
      'read',
      complaint,
      `Check that "git fetch ${remote}" works here without asking for anything.`,
    );
  }
  const resolve = async (name: string): Promise<string | undefined> =>
    (await git(['rev-parse', '--quiet', '--verify', `${name}^{commit}`])).output.trim() || undefined;
  const leadsTo = async (earlier: string, later: string): Promise<boolean> =>
    (await git(['merge-base', '--is-ancestor', earlier, later])).ok;

  async function fetch(effort: Effort): Promise<string | undefined> {
    const listing = await remotely(['ls-remote', '--', remote, head], effort);
    const line = listing.split('\n').find((candidate) => candidate.endsWith(`\t${head}`));
    const [tip, known] = [line?.split('\t')[0], await resolve(fetched)];
    if (tip === known) return tip;
    if (tip === undefined) return void (await git(['update-ref', '-d', fetched]));

    // A shallow checkout is spared the store's history; a full clone must not become shallow.
    const shallow =
      known === undefined &&
      (await resolve(tip)) === undefined &&
      (await git(['rev-parse', '--is-shallow-repository'])).output.trim() === 'true';
    const depth = shallow ? ['--depth=1'] : [];
    await remotely(['fetch', ...fetchOptions, ...depth, '--', remote, `+${head}:${fetched}`], effort);
    return resolve(fetched);
  }

  async function push(parent: string | undefined, commit: string, effort: Effort): Promise<boolean> {
    const lease = `--force-with-lease=${head}:${parent ?? ''}`;
    const again = patienceFor(git, { ...effort, wasAccepted });
    for (;;) {
      const { ok, complaint } = await git(
        ['push', ...pushOptions, lease, '--', remote, `${commit}:${head}`],
        '',
        effort.signal,
      );
      if (ok) {
        wasAccepted = true;
        await git(['update-ref', fetched, commit]);
        return true;
      }
      const tip = await fetch(effort);
      // The push may have arrived although its answer did not.
      if (tip !== parent) return tip !== undefined && leadsTo(commit, tip);
      if (!(await again(complaint)))
        throw failure(
          'write to',
          complaint,
          "This command needs the right to push to that branch. Where a rule checks committers, set Git's user.name and user.email.",
        );
    }
  }

  return {
    ...gitObjects(git, env, (complaint) =>
      failure('use', complaint, 'Check this repository with "git fsck", and that you may write to it.'),
    ),
    fetch,
    push,
    async lastFetched() {
      const [ours, theirs] = [await resolve(fetched), await resolve(`refs/remotes/${remote}/${branch}`)];
      return ours && theirs && (await leadsTo(ours, theirs)) ? theirs : (ours ?? theirs);
    },
    local: () => resolve(head),
  };
}
