import type { Change } from '../model/change.js';
import { equal } from '../model/json.js';
import { sortedSet } from '../model/names.js';
import { draftOf, objectsOf, withObjects, type Resource, type State, type Upgrades } from '../model/state.js';
import { kindNamed, type System } from '../model/system.js';
import { diffFields } from './diff.js';

/**
 * A saved state as this release sees it. The stored backend also gains the built-in objects and the names that
 * the factory has gained since. A snapshot does not: only a new read can say what a server has.
 */
export function upgraded(system: System & Upgrades, saved: State): State {
  const state = system.upgrade?.(saved) ?? saved;
  if (state.account !== undefined) return state;
  const factory = system.factory();
  const directory = { ...state.directory };
  for (const [namespace, names] of Object.entries(factory.directory))
    directory[namespace] = sortedSet([...(directory[namespace] ?? []), ...names]);
  const added: [string, Resource][] = [];
  for (const { name: kind } of system.kinds) {
    const present = objectsOf(state, kind);
    const missing = [...objectsOf(factory, kind).values()].filter(
      ({ name, builtIn }) => builtIn && !present.has(name),
    );
    if (missing.length === 0) continue;
    const taken = new Set(
      [...present.values()].flatMap(({ name, installedAs = name }) =>
        [name, installedAs].map((one) => system.key(one, kind)),
      ),
    );
    for (const resource of missing)
      if (!taken.has(system.key(resource.name, kind))) added.push([kind, resource]);
  }
  return withObjects({ ...state, directory, facts: { ...factory.facts, ...state.facts } }, added);
}

/** A change that an earlier release saved or logged, as this one would have planned it. */
export function upgradedChange<C extends Change>(system: System & Upgrades, state: State, change: C): C {
  const { before, after } = system.upgradeSides?.(change, state) ?? {};
  if (before === undefined || after === undefined) return change;
  const fields = diffFields(kindNamed(system, change.kind), before, after);
  return { ...change, action: 'update', before, after, stated: undefined, fields };
}

/**
 * A baseline that the first release saved lacks what that release did not read. An object that it would still read
 * the same has not changed, so it is given as `now` has it. Any later baseline is returned as it is.
 */
export function upgradedBaseline(system: Upgrades, baseline: State, now: State): State {
  const cut = system.asFirstRead?.(baseline);
  if (!cut || !equal(cut.facts, baseline.facts)) return baseline;
  const objects = [...baseline.objects].flatMap(([kind, all]) =>
    [...all.values()].map((one) => [kind, one] as const),
  );
  const isIn = (state: State, [kind, { name, spec }]: (typeof objects)[number]): boolean =>
    equal(objectsOf(state, kind).get(name)?.spec, spec);
  if (!objects.every((one) => isIn(cut, one))) return baseline;
  const [draft, first] = [draftOf(baseline), system.asFirstRead?.(now) ?? now];
  for (const [kind, { name }] of objects.filter((one) => isIn(first, one))) {
    const present = objectsOf(now, kind).get(name);
    if (present) draft.put(kind, present);
  }
  return draft;
}
