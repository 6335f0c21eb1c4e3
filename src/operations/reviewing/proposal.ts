import type { Plan, TargetPlan } from '../../model/plan.js';
import { RingfenceError, hasErrors, type Diagnostic } from '../../model/problems.js';
import type { State } from '../../model/state.js';
import { liveConfig } from '../../project/backend.js';
import { forEachTarget, type Project, type Target } from '../../project/project.js';
import { readPlanFile } from '../../store/plan-file.js';
import { snapshotPath } from '../../store/state-file.js';
import { targetsIn } from '../applying/planners.js';
import { planTarget, soundManifests, type PlanOptions } from '../plan.js';
import { validateProject } from '../validate.js';
import { lastApplied } from './applied.js';
import { storeFault, type CiJob } from './job.js';
import { beyond } from './outline.js';
import { planFrom, quietly, unlessFaulty } from './replan.js';
import { outlineIn } from './review.js';

export interface Proposed {
  readonly project: Project;
  readonly plan: Plan;
  /** Where earlier merges are not yet applied: what the request does once they are. */
  readonly afterEarlier: readonly TargetPlan[];
  /** Those of them that have something that `plan` does not show. */
  readonly further: readonly TargetPlan[];
  /** Live targets that have no snapshot to plan against. They were only validated. */
  readonly unplanned: readonly string[];
  readonly warnings: readonly Diagnostic[];
}

function storeWarnings(job: CiJob, project: Project): Diagnostic[] {
  const fault = storeFault(job, project);
  const warnings = fault ? [{ severity: 'warning' as const, ...fault }] : [];
  project.onWarnings(warnings);
  return warnings;
}

/** The states that the checked-out manifests would leave, for the targets that they would change. */
async function statesAhead(
  job: CiJob,
  project: Project,
  targets: readonly Target[],
): Promise<Map<Target, State>> {
  const states = new Map<Target, State>();
  const base = await job.open().catch(unlessFaulty);
  for (const target of targets) {
    const old = base?.targets.find(({ name, system }) => name === target.name && system === target.system);
    if (base === undefined || old === undefined) continue;
    const quiet = quietly({ ...base, store: project.store });
    const planned = await planTarget(quiet, old, { snapshot: true }).catch(unlessFaulty);
    if (planned?.plan.changes.length) states.set(target, planned.next);
  }
  return states;
}

/** The revert of a merge that is still waiting changes nothing today, and takes it all back tomorrow. */
async function plansAfterEarlier(
  job: CiJob,
  project: Project,
  plan: Plan,
  base: string,
): Promise<TargetPlan[]> {
  const store = await project.store.view();
  const behind = new Map<Target, TargetPlan>();
  for (const target of project.targets) {
    const now = plan.targets.find(({ name }) => name === target.name);
    if (now && (await lastApplied(store, target.name))?.commit !== base) behind.set(target, now);
  }
  if (behind.size === 0) return [];
  const states = await job.checkout.at(base, () => statesAhead(job, project, [...behind.keys()]));
  const plans: TargetPlan[] = [];
  for (const [target, now] of behind) {
    const state = states.get(target);
    const later =
      state && (await planFrom(project, target, now, state, soundManifests(quietly(project), target)));
    if (later) plans.push(later);
  }
  return plans;
}

/** Plans the checkout. `base` is the tip of the branch that it has been merged with, if that is known. */
export async function proposeCheckout(
  job: CiJob,
  { snapshot }: PlanOptions,
  base?: string,
): Promise<Proposed> {
  const project = await job.open();
  const store = await project.store.view();
  const unplanned: string[] = [];
  const plans = await forEachTarget(project.targets, async (target) => {
    // A target's first request must be able to pass, although nothing has read its server yet.
    const blind = snapshot && liveConfig(target) && !(await store.read(snapshotPath(target.name)));
    if (!blind) return [(await planTarget(project, target, { snapshot })).plan];
    const diagnostics = await validateProject({ ...project, targets: [target] });
    if (hasErrors(diagnostics)) throw new RingfenceError(diagnostics);
    project.onWarnings(diagnostics);
    unplanned.push(target.name);
    return [];
  });
  const plan: Plan = { formatVersion: 1, targets: plans.flat() };
  const afterEarlier = base === undefined ? [] : await plansAfterEarlier(job, project, plan, base);
  const further = afterEarlier.filter((later) => {
    const shown = plan.targets.flatMap((now) => (now.name === later.name ? outlineIn(project, now) : []));
    return beyond(outlineIn(project, later), shown).length > 0;
  });
  return { project, plan, afterEarlier, further, unplanned, warnings: storeWarnings(job, project) };
}

export async function proposeSaved(job: CiJob, file: string): Promise<Proposed> {
  const project = await job.open();
  const saved = readPlanFile(file);
  const names = targetsIn(project, saved).map(({ name }) => name);
  const plan: Plan = { formatVersion: 1, targets: saved.targets.filter(({ name }) => names.includes(name)) };
  return {
    project,
    plan,
    afterEarlier: [],
    further: [],
    unplanned: [],
    warnings: storeWarnings(job, project),
  };
}
