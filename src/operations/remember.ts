import { RingfenceError, messageOf } from '../model/problems.js';
import { givenWrites } from '../project/given.js';
import type { Project } from '../project/project.js';
import { Interrupted } from '../reconcile/apply.js';
import type { Writes } from '../store/store.js';
import { waiverWrites } from '../store/waivers.js';
import type { Job } from './applying/execute.js';

/**
 * The files that record what a run gave and waived, to be saved with its unlock. Where they cannot be made, nothing is lost:
 * the next plan finds the run in the log. `error` is what stopped the run.
 */
export async function rememberRun(project: Project, job: Job, run: string, error?: unknown): Promise<Writes> {
  const { target, backend, journal, plan, state } = job;
  const hasFailed = error !== undefined;
  try {
    if (hasFailed) await journal.save(`Record how far the run got on ${target.name}`, []);
    // A step that failed may have been made in part.
    const seen =
      hasFailed && !(error instanceof Interrupted)
        ? await backend.connection?.read(plan.scope).catch(() => undefined)
        : undefined;
    const afterFailure = seen && { run, state: seen };
    const view = await project.store.view();
    const given = await givenWrites(view, target, { state, run, afterFailure });
    return hasFailed ? given : new Map([...given, ...(await waiverWrites(view, plan))]);
  } catch (failure) {
    if (!(failure instanceof RingfenceError)) throw failure;
    const message = `the record of what ringfence gave on "${target.name}" was not updated: ${messageOf(failure)}`;
    if (!hasFailed) project.onWarnings([{ severity: 'warning', message }]);
    return new Map();
  }
}
