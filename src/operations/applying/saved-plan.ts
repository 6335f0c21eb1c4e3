import { routesOf } from '../../model/people.js';
import type { Plan, TargetPlan } from '../../model/plan.js';
import { RingfenceError, hasErrors } from '../../model/problems.js';
import { liveConfig, type BackendReader } from '../../project/backend.js';
import { readManifests, type TargetManifests } from '../../project/manifests.js';
import type { Project, Target } from '../../project/project.js';
import { secretsSummary } from '../../project/secrets.js';
import { withChanges } from '../../reconcile/diff.js';
import { renamesIn } from '../../reconcile/renames.js';
import { checkedPlan, isSealed } from '../../store/plan-file.js';
import { runPlans, type TargetResult } from '../apply.js';
import { refuseObstacles } from '../planning/obstacles.js';
import { review, type Planned } from '../planning/review.js';
import { desiredFor } from '../validate.js';
import type { ReviewedOptions } from './options.js';
import { readUnchanged, targetsIn, type Planner } from './planners.js';
import { asSent, checkedChanges, startOfPlan } from './saved-changes.js';

/** They hold the policies. A plan that is just as it was made does without those that cannot be read. */
async function manifestsFor(
  project: Project,
  target: Target,
  sealed: boolean,
): Promise<TargetManifests | undefined> {
  let loaded: TargetManifests | undefined;
  try {
    loaded = await readManifests(project, target);
    if (hasErrors(loaded.diagnostics)) throw new RingfenceError(loaded.diagnostics);
  } catch (error) {
    if (!(error instanceof RingfenceError && sealed)) throw error;
    const message = `not all manifests of "${target.name}" can be read, so the policies in those were not checked again. See "ringfence validate".`;
    project.onWarnings([{ severity: 'warning', message }]);
  }
  return loaded;
}

function together<T>(derived: readonly T[], saved: readonly T[], keyOf: (item: T) => string): T[] {
  const known = new Set(derived.map(keyOf));
  return [...derived, ...saved.filter((item) => !known.has(keyOf(item)))];
}

/** Takes only the changes from a plan. Their effect, guards and violations are worked out again, and can only grow. */
async function reviewedAgain(
  project: Project,
  target: Target,
  backend: BackendReader,
  plan: TargetPlan,
  loaded: TargetManifests | undefined,
  sealed: boolean,
): Promise<Planned> {
  const { system } = target;
  const state = await readUnchanged(backend, plan);
  const managed = desiredFor(target, { ...loaded, manifests: loaded?.manifests ?? [], state });
  const current = startOfPlan(system, state, plan, managed.declared);
  const changes = checkedChanges(system, current, plan);
  await refuseObstacles(target, backend, changes);
  const made = backend.source === 'stored' ? changes : asSent(system, changes);
  const next = withChanges(
    system,
    current,
    made.map((change) => ({ ...change, previousName: undefined })),
  );
  const { plan: derived } = review(
    // The plan has its warnings already, and the backend's refusals are found with the others.
    { ...project, onWarnings: () => {} },
    target,
    { ...backend, check: undefined },
    {
      reading: { state, fingerprint: plan.fingerprint },
      scope: plan.scope,
      policies: loaded?.policies ?? [],
      // The manifests may have moved on since the plan was made.
      foreignPolicies: sealed,
      routes: loaded && routesOf(loaded.people),
      desired: { ...managed, current, next, renames: renamesIn(changes), diagnostics: [] },
    },
  );
  // That guard weighs removals against what the manifests manage.
  const isKnown = loaded !== undefined && !hasErrors(loaded.diagnostics);
  const guards = derived.guards.filter(({ guard }) => isKnown || guard !== 'mass-removal');
  const { source, warnings, unmanaged } = plan;
  return {
    state,
    next,
    plan: {
      ...plan,
      ...derived,
      ...{ source, changes, warnings, unmanaged },
      findings: plan.findings ?? derived.findings,
      guards: together(guards, plan.guards, ({ guard }) => guard),
      violations: together(derived.violations, plan.violations, ({ policy }) => policy),
    },
  };
}

function fromSavedPlan(project: Project, saved: Plan): Planner {
  const sealed = isSealed(saved);
  return async (target) => {
    const loaded = await manifestsFor(project, target, sealed);
    return async (backend) => {
      const plan = saved.targets.find(({ name }) => name === target.name);
      if (plan?.system !== target.system.name || plan.url !== liveConfig(target)?.url) {
        throw new RingfenceError(
          `the plan is stale: it was made for another backend than "${target.name}" has now. Plan again.`,
        );
      }
      const planned = await reviewedAgain(project, target, backend, plan, loaded, sealed);
      return { ...planned, files: await secretsSummary(project, target, loaded?.manifests ?? []) };
    };
  };
}

/** Makes exactly this plan's changes. It throws when the plan is stale, a guard or policy stops it, or a write fails. */
export async function applyPlan(
  project: Project,
  given: Plan,
  { allow, signal, origin, onApplied, onStopped, onPlan }: Omit<ReviewedOptions, 'confirm'> = {},
): Promise<TargetResult[]> {
  const plan = checkedPlan(given);
  const options = { allow, signal, origin, onApplied, onStopped, onPlan };
  return runPlans(project, targetsIn(project, plan), fromSavedPlan(project, plan), options);
}
