import type { Plan, TargetPlan } from '../../model/plan.js';
import { RingfenceError } from '../../model/problems.js';
import type { State } from '../../model/state.js';
import { isStateOf, liveConfig, withBackend, type BackendReader } from '../../project/backend.js';
import { planManifests, soundManifests, type PlanOptions } from '../plan.js';
import type { Planned } from '../planning/review.js';
import type { Project, Target } from '../../project/project.js';
import { secretsSummary } from '../../project/secrets.js';
import type { Writes } from '../../store/store.js';

/**
 * Where an apply gets its plan. The outer function runs before the target is locked, so bad input is
 * refused with nothing written; the inner one runs under the lock. Its `files` are saved as the lock is released.
 */
export type Planner = (
  target: Target,
) => Promise<(backend: BackendReader) => Promise<Planned & { readonly files?: Writes }>>;

export function fromManifests(project: Project, options: PlanOptions): Planner {
  return async (target) => {
    const loaded = await soundManifests(project, target);
    const plan = (backend: BackendReader): Promise<Planned> =>
      planManifests(project, target, backend, loaded, options);
    if (liveConfig(target))
      return async (backend) => ({
        ...(await plan(backend)),
        files: await secretsSummary(project, target, loaded.manifests),
      });
    // A stored state is cheap to read twice, and shows every fault of the manifests before a lock is written.
    const early = await withBackend(project, target, {}, plan);
    return async (backend) => {
      const { fingerprint } = await backend.read(early.plan.scope);
      return fingerprint === early.plan.fingerprint ? early : plan(backend);
    };
  };
}

/** Reads the backend, and refuses if it is no longer the state that the plan was made for. */
export async function readUnchanged(backend: BackendReader, plan: TargetPlan): Promise<State> {
  const reading = await backend.read(plan.scope);
  if (isStateOf(plan, reading)) return reading.state;
  throw new RingfenceError(
    `the plan is stale: "${plan.name}" has changed since it was made. Nothing was applied. Plan again.`,
  );
}

/** The selected targets that a saved plan covers. */
export function targetsIn(project: Project, saved: Plan): Target[] {
  const unknown = saved.targets.find(({ name }) => !Object.hasOwn(project.config.targets, name));
  if (unknown)
    throw new RingfenceError(
      `the plan is for a target "${unknown.name}", which this project does not have. Use the project that made it.`,
    );
  const targets = project.targets.filter((target) => saved.targets.some(({ name }) => name === target.name));
  if (targets.length > 0) return targets;
  throw new RingfenceError(
    `the plan covers only ${saved.targets.map(({ name }) => name).join(', ')}. Leave out --target, or plan again.`,
  );
}
