// The library. Each function is the operation that the command of its name calls.
import { resolve } from 'node:path';
import { onProject } from './library/project.js';
import type { Plan } from './model/plan.js';
import type { TargetResult } from './operations/apply.js';
import type { ReviewedOptions } from './operations/applying/options.js';
import { applyPlan } from './operations/applying/saved-plan.js';
import { can as answerFor } from './operations/can.js';
import { diagnose } from './operations/doctor.js';
import { findDrift } from './operations/drift.js';
import { expireProject } from './operations/expire.js';
import { importTargets, type Imported } from './operations/import.js';
import { readRuns, verifyLog as verifyChain, type LogOptions, type LogResult } from './operations/log.js';
import { offboardPerson } from './operations/offboard.js';
import { planProject, type PlanOptions } from './operations/plan.js';
import { pullProject } from './operations/pull.js';
import { reviewProject } from './operations/report.js';
import { rollBack } from './operations/rollback.js';
import { scanProject } from './operations/scan.js';
import { showPerson } from './operations/show.js';
import { takeSnapshots } from './operations/snapshot.js';
import { syncTeams } from './operations/sync.js';
import { unlockProject } from './operations/unlock.js';
import { validateProject } from './operations/validate.js';
import { who as holdersOf } from './operations/who.js';
import { planFileOf } from './store/plan-file.js';

export { applyMerged, comment, driftIssue, expireFromTip, propose } from './library/ci.js';
export { load, type Project } from './library/project.js';
export type * from './library/types.js';
export { RingfenceError } from './model/problems.js';
export { startProject as init, updateProject } from './operations/init.js';
export { renderReport } from './output/report/index.js';

/** Every error and warning that shows without network or credentials. */
export const validate = onProject(validateProject);

/** Writes nothing. Bad input throws a `RingfenceError`; a failed policy is in the plan's `violations`. */
export const plan = onProject(async (project, options: PlanOptions = {}): Promise<Plan> =>
  planFileOf(await planProject(project, options)),
);

/** Runs exactly this plan. It throws when the plan is stale, a guard or policy stops it, or a write fails. */
export const apply = onProject(applyPlan);

/** Undoes a run, by default the last that changed something. */
export const rollback = onProject(rollBack);

/** Applies only the removals that end dates cause. */
export const expire = onProject((project, options: ReviewedOptions = {}): Promise<TargetResult[]> =>
  expireProject(project, options),
);

/** Runs the built-in checks. A target that could not be read is in `errors`, and is not thrown. */
export const scan = onProject(scanProject);

/** Whether a person holds a permission, and why. */
export const can = onProject(answerFor);

/** Everyone who holds a permission, and how. */
export const who = onProject(holdersOf);

/** All that a person holds on every target, with what gives it and when it ends. */
export const show = onProject(showPerson);

/** The access review as data. `renderReport` makes the page or the CSV file of it. */
export const report = onProject(reviewProject);

/** Edits the manifests so that a person leaves, and gives the plan that follows. */
export const offboard = onProject(offboardPerson);

/** Rewrites the members of teams that have a source. A failure leaves every file as it was. */
export const sync = onProject(syncTeams);

/** Writes what the backends hold into the manifests, so that the plan is empty. A failure changes no file. */
export const pull = onProject(pullProject);

/** What changed outside Git. It refreshes the snapshots. A target that could not be read is in `errors`. */
export const drift = onProject(findDrift);

/** Writes manifests for what the targets hold. `out` is an absolute path, or starts at the working folder. */
export const importManifests = onProject(
  (
    project,
    { out, force = false }: { readonly out: string; readonly force?: boolean },
  ): Promise<Imported[]> => importTargets(project, resolve(out), force),
);

/** Saves the live targets' state in the store. */
export const snapshot = onProject(takeSnapshots);

/** Tests the live targets, by reading only. */
export const doctor = onProject(diagnose);

/** The audit log's runs that pass the filter, oldest first, and the locks that are held. */
export const log = onProject((project, options: LogOptions = {}): Promise<LogResult> => {
  const isPart = project.targets.length < Object.keys(project.config.targets).length;
  return readRuns(project, {
    targets: isPart ? project.targets.map(({ name }) => name) : undefined,
    ...options,
  });
});

/** Checks the audit log's whole hash chain. A broken one is in the verdict, and is not thrown. */
export const verifyLog = onProject(verifyChain);

/** Clears the locks that dead applies left, and logs that. */
export const unlock = onProject(unlockProject);
