import { setTimeout as sleep } from 'node:timers/promises';
import type { Git, GitResult } from './git-command.js';
import type { Effort } from './store.js';

/** A remote that says no. Any other failure may be an outage, which has no one wording. */
const refusal =
  /authentication failed|could not read (username|password)|permission( to .*)? denied|returned error: 40[134]\b|HTTP 40[134]\b|declined|not allowed|repository.* not found|host key verification failed|certificate/i;

const patienceMs = {
  outage: { usual: 20_000, insisting: 60_000 },
  // A forge whose own checks are down refuses for a moment, too.
  refusal: { usual: 300, insisting: 5000 },
};
const longestPauseMs = 2000;

/** For one piece of work: given each failure, pauses and says whether to try again. */
export function patienceFor(
  git: Git,
  { signal, insist = false }: Effort = {},
): (complaint: string) => Promise<boolean> {
  const start = performance.now();
  let failures = 0;
  return async (complaint) => {
    const patience =
      patienceMs[refusal.test(complaint) ? 'refusal' : 'outage'][insist ? 'insisting' : 'usual'];
    const left = Math.min(patience, git.timeoutMs) - (performance.now() - start);
    // One connection that hangs uses up all patience, and the next may well work.
    if (left <= 0 && !(insist && failures === 0)) return false;
    const pause = Math.max(0, Math.min(100 * 1.5 ** failures++, longestPauseMs, left));
    // The next command reports that it was given up.
    await sleep(pause, undefined, { signal }).catch(() => {});
    return true;
  };
}

/** Runs a command that talks to a remote and is safe to repeat, waiting out an outage of some seconds. */
export async function patiently(git: Git, args: readonly string[], effort: Effort = {}): Promise<GitResult> {
  const again = patienceFor(git, effort);
  for (;;) {
    const result = await git(args, '', effort.signal);
    if (result.ok || !(await again(result.complaint))) return result;
  }
}
