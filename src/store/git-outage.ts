import { setTimeout as sleep } from 'node:timers/promises';
import type { Git, GitResult } from './git-command.js';
import type { Effort } from './store.js';

/** A remote that says no. Any other failure may be an outage, which has no one wording. */
const refusal =
  /authentication failed|could not read (username|password)|permission( to .*)? denied|returned error: 40[134]\b|HTTP 40[134]\b|declined|not allowed|repository.* not found|host key verification failed|certificate/i;

interface Circumstances extends Effort {
  /** The remote has taken a push from this process, so a refusal more likely means that its own checks are down. */
  readonly wasAccepted?: boolean;
}

function patienceMs(complaint: string, { insist, wasAccepted }: Circumstances): number {
  if (refusal.test(complaint)) return wasAccepted ? 5000 : 300;
  return insist ? 60_000 : 20_000;
}

const longestPauseMs = 2000;

/** For one piece of work: given each failure, pauses and says whether to try again. */
export function patienceFor(git: Git, circumstances: Circumstances): (complaint: string) => Promise<boolean> {
  const { signal, insist } = circumstances;
  const start = performance.now();
  let failures = 0;
  return async (complaint) => {
    const left = Math.min(patienceMs(complaint, circumstances), git.timeoutMs) - (performance.now() - start);
    // One connection that hangs uses up all patience, and the next may well work.
    if (left <= 0 && !(insist && failures === 0)) return false;
    const pause = Math.max(0, Math.min(100 * 1.5 ** failures++, longestPauseMs, left));
    // The next command reports that it was given up.
    await sleep(pause, undefined, { signal }).catch(() => {});
    return true;
  };
}

/** Runs a command that talks to a remote and is safe to repeat, waiting out an outage of some seconds. */
export async function patiently(
  git: Git,
  args: readonly string[],
  effort: Circumstances = {},
): Promise<GitResult> {
  const again = patienceFor(git, effort);
  for (;;) {
    const result = await git(args, '', effort.signal);
    if (result.ok || !(await again(result.complaint))) return result;
  }
}
