import type { Forge } from '../../forges/forge.js';
import type { Project } from '../../project/project.js';
import { endedPart, holderOf, readLock } from '../../store/locks.js';
import { atTip, endedOn, type CiJob } from './job.js';
import { unlessFaulty } from './replan.js';

/** About a quarter of an hour in all. */
const pausesMs = [5, 10, 15, 30, 60, 60, 120, 120, 240, 240].map((seconds) => seconds * 1000);

export interface Turn {
  /** The command whose jobs are waited for. */
  readonly after: 'apply' | 'expire';
  readonly signal?: AbortSignal;
}

/** Says who is in the way. A lock that cannot be read is left for the run to report. */
async function obstacleIn(
  forge: Forge,
  { store, targets }: Project,
  after: string,
): Promise<string | undefined> {
  const view = await store.view();
  for (const { name } of targets) {
    const lock = await readLock(view, name).catch(unlessFaulty);
    if (lock?.ciRun && lock.command === after && !(await endedPart(store, lock, endedOn(forge))))
      return `waiting for the ${after} job, as "${name}" has been locked by ${holderOf(lock)}.`;
  }
  return undefined;
}

/**
 * Like `atTip`, once a job of the other kind has finished. GitHub cannot queue apply and expire jobs
 * together: of two that wait in one concurrency group, it cancels the older.
 */
export async function atTipInTurn<T>(
  forge: Forge,
  job: CiJob,
  { after, signal }: Turn,
  work: (project: Project, tip: string) => Promise<T>,
): Promise<T> {
  for (const [index, pause] of pausesMs.entries()) {
    if (signal?.aborted) break;
    const done = await atTip(job, async (project, tip) => {
      const message = await obstacleIn(forge, project, after);
      if (message === undefined) return { result: await work(project, tip) };
      if (index === 0) project.onWarnings([{ severity: 'warning', message }]);
      return undefined;
    });
    if (done) return done.result;
    await job.wait(pause, signal);
  }
  return atTip(job, work);
}
