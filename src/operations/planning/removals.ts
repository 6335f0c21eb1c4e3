import type { Manifest } from '../../model/kind.js';
import { entryOf } from '../../model/memo.js';
import type { State } from '../../model/state.js';
import { dueRemovals, type Removals } from '../../people/due.js';
import type { BackendReader } from '../../project/backend.js';
import type { TargetManifests } from '../../project/manifests.js';
import type { Project, Target } from '../../project/project.js';
import type { Desired } from '../../reconcile/desired.js';
import { planManifests } from '../plan.js';
import { desiredFor } from '../validate.js';
import type { Planned } from './review.js';

const nothing: Removals = { manifests: [], withdrawals: [], leavers: [] };

/** Taking access away can break only the rule that enough people hold it. */
function leastPolicies({ policies }: TargetManifests): TargetManifests['policies'] {
  return policies.flatMap(({ spec: { description, permission, object, atLeast, onUnknown }, ...policy }) =>
    atLeast === undefined ? [] : { ...policy, spec: { description, permission, object, atLeast, onUnknown } },
  );
}

/** A plan of some removals and nothing else, whatever else the manifests ask for. */
export async function planRemovals(
  project: Project,
  target: Target,
  backend: BackendReader,
  loaded: TargetManifests,
  removals: Removals,
): Promise<Planned> {
  // The mass-removal guard weighs them against all that the manifests list.
  const managed = new Map<string, Map<string, Manifest>>();
  for (const one of loaded.manifests) entryOf(managed, one.kind, () => new Map()).set(one.name, one);
  const plan = (within: Project, wanted: Removals): Promise<Planned> => {
    const desire = (state: State): Desired => ({
      ...desiredFor(target, { ...dueRemovals(target.system, state, wanted), state, deletes: () => false }),
      managed,
      unmanaged: 0,
    });
    const input = { ...loaded, leavers: wanted.leavers, policies: leastPolicies(loaded) };
    return planManifests(within, target, backend, input, { desire });
  };

  const planned = await plan(project, removals);
  if (planned.plan.violations.length === 0) return planned;
  // A policy that waits for a pending change must not keep access alive meanwhile.
  const before = (await plan({ ...project, onWarnings() {} }, nothing)).plan.violations;
  const violations = planned.plan.violations.filter(
    ({ policy, message }) => !before.some((old) => old.policy === policy && old.message === message),
  );
  return { ...planned, plan: { ...planned.plan, violations } };
}
