import { diffAccess } from '../../access/diff.js';
import { weakenings } from '../../access/protections.js';
import type { GroupName } from '../../model/evaluation.js';
import { equal } from '../../model/json.js';
import { lazy } from '../../model/memo.js';
import type { AccessChange, Weakening } from '../../model/plan.js';
import { draftOf, objectsOf, type State } from '../../model/state.js';
import type { TargetManifests } from '../../project/manifests.js';
import type { Target } from '../../project/project.js';
import { ignoredBy } from '../../reconcile/ownership.js';
import { upgradedBaseline } from '../../reconcile/upgrade.js';
import { evaluate } from '../evaluate.js';
import { desiredFor } from '../validate.js';

export interface Undeclared {
  /** Sensitive access gained since the baseline, through objects or settings that no manifest declares. */
  readonly undeclared: readonly AccessChange[];
  /** Protections that were weakened there. */
  readonly weakened: readonly Weakening[];
}

export const nothingUndeclared: Undeclared = { undeclared: [], weakened: [] };

export const hasUndeclared = ({ undeclared, weakened }: Undeclared): boolean =>
  undeclared.length + weakened.length > 0;

/**
 * What applying the manifests would not put right: what they make of the present state, less what
 * they make of the baseline. Whatever field it came by, it shows.
 */
export function undeclaredChanges(
  target: Target,
  loaded: TargetManifests,
  baseline: State,
  state: State,
): Undeclared {
  const { next, declared } = desiredFor(target, { ...loaded, state });
  const earlier = desiredFor(target, {
    ...loaded,
    state: upgradedBaseline(target.system, baseline, state),
    blind: true,
  }).next;
  const ignored = ignoredBy(target.config);
  const facts = (target.system.editableFacts ?? []).map((fact) => [fact, earlier.facts[fact]] as const);
  const expected = draftOf({ ...next, facts: { ...next.facts, ...Object.fromEntries(facts) } });
  const changed: GroupName[] = [];
  for (const { name: kind, lists = {}, people } of target.system.kinds) {
    for (const [name, resource] of objectsOf(next, kind)) {
      if (ignored(kind, name)) continue;
      const old = objectsOf(earlier, kind).get(name)?.spec;
      const isDeclared = declared.get(kind)?.has(name);
      // A declared list is exact, or is additive so that something else may fill it.
      const kept = isDeclared ? Object.keys(lists).map((list) => [list, resource.spec[list]] as const) : [];
      if (old) expected.put(kind, { ...resource, spec: { ...old, ...Object.fromEntries(kept) } });
      else if (!people && !isDeclared) expected.remove(kind, name);
      if (!people && !equal(old, resource.spec)) changed.push({ kind, name });
    }
    // A deletion can give access too, where the object held someone back.
    for (const [name, resource] of people ? [] : objectsOf(earlier, kind))
      if (!objectsOf(next, kind).has(name) && !ignored(kind, name)) expected.put(kind, resource);
  }
  const before = { state: expected, evaluation: evaluate(target, expected, next) };
  const after = { state: next, evaluation: evaluate(target, next, expected) };
  const access = diffAccess(before.evaluation, after.evaluation, { nextMembers: 'of templates' });

  const existed = lazy(() => new Set(evaluate(target, earlier).people()));
  // A field that only one side has was not read on the other, and a new account has moved from nowhere.
  const wasRead = ({ kind, name, field }: Weakening): boolean =>
    [expected, next].every(
      (side) => objectsOf(side, kind).get(name)?.spec[field.split('.')[0] ?? ''] !== undefined,
    );
  const weakened = weakenings(target.system, before, after, changed).flatMap((one) => {
    const subjects = one.subjects?.filter((subject) => existed().has(subject));
    if (!subjects) return wasRead(one) ? one : [];
    return subjects.length > 0 ? { ...one, subjects } : [];
  });
  return { undeclared: access.filter(({ change, sensitive }) => change === 'gain' && sensitive), weakened };
}
