import { diffAccess } from '../../access/diff.js';
import type { AccessChange } from '../../model/plan.js';
import { draftOf, objectsOf, type State } from '../../model/state.js';
import type { TargetManifests } from '../../project/manifests.js';
import type { Target } from '../../project/project.js';
import { ignoredBy } from '../../reconcile/ownership.js';
import { evaluate } from '../evaluate.js';
import { desiredFor } from '../validate.js';

/**
 * Sensitive access that applying the manifests would not take back: what they make of the present state, less what
 * they make of the baseline. Whatever field it came by, it shows.
 */
export function undeclaredGains(
  target: Target,
  loaded: TargetManifests,
  baseline: State,
  state: State,
): AccessChange[] {
  const { next, declared } = desiredFor(target, { ...loaded, state });
  const earlier = desiredFor(target, { ...loaded, state: baseline, blind: true }).next;
  const ignored = ignoredBy(target.config);
  const expected = draftOf(next);
  for (const { name: kind, lists = {}, people } of target.system.kinds) {
    for (const [name, resource] of objectsOf(next, kind)) {
      if (ignored(kind, name)) continue;
      const old = objectsOf(earlier, kind).get(name)?.spec;
      const isDeclared = declared.get(kind)?.has(name);
      // A declared list is exact, or is additive so that something else may fill it.
      const kept = isDeclared ? Object.keys(lists).map((list) => [list, resource.spec[list]] as const) : [];
      if (old) expected.put(kind, { ...resource, spec: { ...old, ...Object.fromEntries(kept) } });
      else if (!people && !isDeclared) expected.remove(kind, name);
    }
  }
  const access = diffAccess(evaluate(target, expected, next), evaluate(target, next, expected));
  return access.filter(({ change, sensitive }) => change === 'gain' && sensitive);
}
