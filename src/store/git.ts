import { setTimeout as sleep } from 'node:timers/promises';
import type { Environment } from '../model/backend.js';
import { RingfenceError, type Locate } from '../model/problems.js';
import { remoteBranch } from './git-branch.js';
import { gitIn } from './git-command.js';
import type { Blob } from './git-objects.js';
import { TooLarge, limitOf } from './limits.js';
import { storeOf, type Effort, type Store, type View, type Writes } from './store.js';
import { openVersioned } from './versioned.js';

export interface GitStoreOptions {
  /** A folder of the user's repository, whose remotes and credentials are used. */
  readonly root: string;
  readonly env: Environment;
  readonly remote: string;
  readonly branch: string;
  /** Paths start at `store` in ringfence.yaml. */
  readonly locate: Locate;
}

/** The branch at one commit. A file is its text, once that has been read or written. */
interface Tip {
  readonly commit: string | undefined;
  readonly files: Map<string, string | Blob>;
}

const marker = 'ringfence-store.json';
const attempts = 40;

export function gitStore({ root, env, remote, branch, locate }: GitStoreOptions): Store {
  for (const [field, name] of Object.entries({ remote, branch })) {
    // Git's rules for a ref's name. One that starts with a dash would be read as an option.
    if (/^[-+]|[\p{Cc} ~^:?*[\\]|\.\.|@\{|(^|\/)(\.|\/|$)|\.lock(\/|$)|\.$|^(@|HEAD)$/u.test(name))
      throw new RingfenceError(
        `"${name}" cannot be the name of a Git ${field}. Use letters, digits and dashes, and start with a letter.`,
        locate([field]),
      );
  }
  const git = gitIn(root, env);
  const upstream = remoteBranch(git, env, remote, branch);
  const describe = (path: string): string => `${remote}/${branch}:${path}`;
  let last: Tip | undefined;

  function viewOf({ files }: Tip): View {
    async function preload(paths: readonly string[]): Promise<void> {
      const unread = paths.flatMap((path) => {
        const blob = files.get(path);
        return typeof blob !== 'object' || blob.size > limitOf(path) ? [] : [{ ...blob, path }];
      });
      const texts = unread.length > 0 ? await upstream.read(unread) : [];
      for (const [index, { path }] of unread.entries()) files.set(path, texts[index] ?? '');
    }
    async function read(path: string): Promise<string | undefined> {
      await preload([path]);
      const text = files.get(path);
      if (typeof text === 'object') throw new TooLarge(describe(path), limitOf(path));
      return text;
    }
    return { describe, preload, read };
  }

  async function open(commit: string | undefined): Promise<Tip> {
    const tip: Tip = { commit, files: new Map(commit === undefined ? [] : await upstream.list(commit)) };
    const text = await viewOf(tip).read(marker);
    if (text !== undefined)
      openVersioned(text, describe(marker), {
        schema: 'store.json',
        remedy: "Restore it from the branch's history.",
      });
    else if (tip.files.size > 0)
      throw new RingfenceError(
        `the branch "${branch}" holds something other than a ringfence store. Name a new branch, such as ringfence-state.`,
        locate(['branch']),
      );
    return tip;
  }

  async function checkRemote(): Promise<void> {
    const { ok, output, complaint } = await git(['remote']);
    if (/dubious ownership|unsafe repository/.test(complaint))
      throw new RingfenceError(
        `Git does not trust this checkout, because it belongs to another user, as in a container job (${complaint}). If you trust it, run that "git config" command first.`,
      );
    if (!ok)
      throw new RingfenceError(
        `a store on a branch needs a Git repository (${complaint}). Work in a clone, or use "store: { path: .ringfence }".`,
        locate(['branch']),
      );
    if (!output.split('\n').includes(remote))
      throw new RingfenceError(
        `this repository has no remote "${remote}" to keep the store on. Add it with "git remote add ${remote} URL", or name another as store.remote.`,
        locate(['remote']),
      );
  }

  async function refresh(effort: Effort = {}): Promise<Tip> {
    if (last === undefined) await checkRemote();
    const commit = await upstream.fetch(effort);
    if (last !== undefined && commit === last.commit) return last;
    // A branch that the user has yet to push is just as much theirs.
    if (commit === undefined) await open(await upstream.local());
    return (last = await open(commit));
  }

  async function save(
    { commit: parent, files }: Tip,
    writes: Writes,
    reason: string,
    effort: Effort,
  ): Promise<boolean> {
    const all: Writes = files.has(marker) ? writes : new Map([...writes, [marker, '{"formatVersion":1}\n']]);
    const commit = await upstream.commit(parent, all, reason);
    if (!(await upstream.push(parent, commit, effort))) return false;
    last = { commit, files: new Map(files) };
    for (const [path, text] of all) {
      if (text === undefined) last.files.delete(path);
      else last.files.set(path, text);
    }
    return true;
  }

  return storeOf({
    shared: true,
    describe,
    view: async (effort) => viewOf(await refresh(effort)),
    async offline() {
      const commit = await upstream.lastFetched();
      return commit === undefined ? undefined : viewOf(await open(commit));
    },
    async update(reason, edit, effort = {}) {
      // The last tip is usually still the tip, and the push proves it. Any other outcome needs a fresh look.
      const guess = last;
      const guessed = guess && (await edit(viewOf(guess)).catch(() => undefined));
      if (guess && guessed?.size && (await save(guess, guessed, reason, effort))) return;
      for (let attempt = 0; attempt < attempts; attempt++) {
        await sleep(Math.random() * Math.min(attempt * 100, 1000));
        const tip = await refresh(effort);
        const writes = await edit(viewOf(tip));
        if (writes.size === 0 || (await save(tip, writes, reason, effort))) return;
      }
      throw new RingfenceError(
        `other writers moved the branch "${branch}" ${attempts} times in a row. Try again when it is quieter.`,
      );
    },
  });
}
