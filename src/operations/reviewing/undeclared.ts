import { diffAccess } from '../../access/diff.js';
import { equal, type Json } from '../../model/json.js';
import type { Kind } from '../../model/kind.js';
import type { AccessChange } from '../../model/plan.js';
import type { Schema } from '../../model/schema.js';
import { draftOf, objectsOf, type Spec, type State } from '../../model/state.js';
import type { TargetManifests } from '../../project/manifests.js';
import type { Target } from '../../project/project.js';
import { entryCount, withGrants, without } from '../../reconcile/lists.js';
import { ignoredBy } from '../../reconcile/ownership.js';
import { evaluate } from '../evaluate.js';
import { desiredFor } from '../validate.js';

type Field = [name: string, value: Json | undefined];

const gives = (schema: Schema): boolean =>
  schema.class === undefined ? Object.values(schema.properties ?? {}).some(gives) : schema.class === 'gives';

/** An object's lists, without the entries that they have gained since `old`. */
function trimmedLists({ lists = {} }: Kind, old: Spec | undefined, spec: Spec): Field[] {
  return Object.entries(lists).flatMap(([field, rule]): Field[] => {
    // Entries that move between lists also do so when a manifest takes them.
    if (rule.moves) return [];
    const gained = without(rule, withGrants(rule, old?.[field], spec[field]), old?.[field]);
    return entryCount(gained) > 0 ? [[field, without(rule, spec[field], gained)]] : [];
  });
}

/** The other fields that say what an object gives. One that is read on demand may be missing from a baseline. */
function givingSettings({ schema, lists = {}, onDemand = [] }: Kind): string[] {
  return Object.entries(schema.properties ?? {})
    .filter(([field, rule]) => gives(rule) && !(field in lists) && !onDemand.includes(field))
    .map(([field]) => field);
}

/** Compares the state that the manifests ask for with itself, less what undeclared objects have gained. */
export function undeclaredGains(
  target: Target,
  loaded: TargetManifests,
  baseline: State,
  state: State,
): AccessChange[] {
  const { current, next, declared } = desiredFor(target, { ...loaded, state });
  // `current` follows the manifests' renames, which are no gain.
  const before = desiredFor(target, { ...loaded, state: baseline, blind: true }).current;
  const ignored = ignoredBy(target.config);
  const expected = draftOf(next);
  for (const kind of target.system.kinds) {
    const settings = givingSettings(kind);
    for (const [name, resource] of objectsOf(next, kind.name)) {
      if (declared.get(kind.name)?.has(name) || ignored(kind.name, name)) continue;
      const [old, found] = [before, current].map((side) => objectsOf(side, kind.name).get(name)?.spec);
      const restored = [
        ...trimmedLists(kind, old, resource.spec),
        ...settings.flatMap((field): Field[] =>
          old && !equal(old[field], found?.[field]) ? [[field, old[field]]] : [],
        ),
      ];
      if (restored.length > 0)
        expected.put(kind.name, { ...resource, spec: { ...resource.spec, ...Object.fromEntries(restored) } });
    }
  }
  const access = diffAccess(evaluate(target, expected, next), evaluate(target, next, expected));
  return access.filter(({ change, sensitive }) => change === 'gain' && sensitive);
}
