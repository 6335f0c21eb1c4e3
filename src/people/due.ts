// The part of the manifests' wishes that dates alone cause. Whatever else is pending stays out of it.
import type { Manifest } from '../model/kind.js';
import { entryOf, remembered } from '../model/memo.js';
import { caseless } from '../model/names.js';
import { objectsOf, type State } from '../model/state.js';
import { kindNamed, type System } from '../model/system.js';
import { namesIn } from '../reconcile/people-lists.js';
import { address } from '../reconcile/renames.js';
import { namespacesOf } from '../reconcile/spelling.js';
import type { Withdrawal } from '../reconcile/withdrawals.js';
import type { Resolution } from './resolve.js';

export type Removals = Pick<Resolution, 'manifests' | 'withdrawals' | 'leavers'>;

/** Returns a function that gives the backend's name for a declared object, whose rename may be pending. */
function presentNames(
  system: System,
  state: State,
  manifests: readonly Manifest[],
): (kind: string, name: string) => string | undefined {
  const namespaces = namespacesOf(system, state);
  const renamedIn = remembered((kind: string) => {
    const renamed = manifests.filter((one) => one.kind === kind && one.previousNames.length > 0);
    return new Map(renamed.map(({ name, previousNames }) => [caseless(name), previousNames]));
  });
  return (kind, name) =>
    [name, ...(renamedIn(kind).get(caseless(name)) ?? [])]
      .map((one) => namespaces(kind).find(one))
      .find((found) => found !== undefined && objectsOf(state, kind).has(found));
}

export function dueRemovals(system: System, state: State, resolved: Removals): Removals {
  const present = presentNames(system, state, resolved.manifests);
  const peopleKind = system.kinds.find(({ people }) => people)?.name ?? '';
  const accountOf = (name: string): string => present(peopleKind, name) ?? name;
  const withdrawals = resolved.withdrawals.map((one): Withdrawal => ({
    ...one,
    name: present(one.kind, one.name) ?? one.name,
    entries: (one.entries as readonly string[]).map(accountOf),
  }));

  // A list that one only leaves by moving: whoever is still in it goes to the one that lists them.
  const returning = new Map<string, Map<string, Set<string>>>();
  for (const { kind, name, field, entries } of withdrawals) {
    if (!kindNamed(system, kind).lists?.[field]?.moves) continue;
    const members = new Set(namesIn(objectsOf(state, kind).get(name)?.spec, field).map(caseless));
    for (const key of (entries as readonly string[]).map(caseless))
      if (members.has(key))
        entryOf(
          entryOf(returning, kind, () => new Map<string, Set<string>>()),
          field,
          () => new Set(),
        ).add(key);
  }
  const homes = new Map<string, Manifest & { spec: Record<string, string[]> }>();
  const sendHome = (
    source: Manifest,
    kind: string,
    home: string,
    field: string,
    people: readonly string[],
  ): void => {
    const due = returning.get(kind)?.get(field);
    const names = due ? people.map(accountOf).filter((one) => due.has(caseless(one))) : [];
    const name = names.length > 0 ? present(kind, home) : undefined;
    if (name === undefined) return;
    const additive = Object.keys(kindNamed(system, kind).lists ?? {});
    const { spec } = entryOf(homes, address(kind, name), () => ({
      ...source,
      kind,
      name,
      previousNames: [],
      additive,
      spec: {},
    }));
    spec[field] = (spec[field] ?? []).concat(names);
  };
  for (const [kind, fields] of returning) {
    for (const field of fields.keys()) {
      const statedBy = kindNamed(system, kind).lists?.[field]?.statedBy ?? '';
      for (const one of resolved.manifests) {
        const home = one.kind === peopleKind ? one.spec[statedBy] : undefined;
        if (typeof home === 'string') sendHome(one, kind, home, field, [one.name]);
        else if (one.kind === kind) sendHome(one, kind, one.name, field, namesIn(one.spec, field));
      }
    }
  }
  return { manifests: [...homes.values()], withdrawals, leavers: resolved.leavers.map(accountOf) };
}
