// The part of the manifests' wishes that dates alone cause. Whatever else is pending stays out of it.
import type { Manifest } from '../model/kind.js';
import { entryOf, remembered } from '../model/memo.js';
import { caseless } from '../model/names.js';
import { objectsOf, type State } from '../model/state.js';
import { kindNamed, type System } from '../model/system.js';
import { namesIn } from '../reconcile/people-lists.js';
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
  const returning = new Map<string, Set<string>>();
  for (const { kind, name, field, entries } of withdrawals) {
    if (!kindNamed(system, kind).lists?.[field]?.moves) continue;
    const members = new Set(namesIn(objectsOf(state, kind).get(name)?.spec, field).map(caseless));
    for (const key of (entries as readonly string[]).map(caseless))
      if (members.has(key)) entryOf(returning, `${kind}.${field}`, () => new Set()).add(key);
  }
  const manifests = (returning.size > 0 ? resolved.manifests : []).flatMap((manifest): Manifest[] => {
    const additive = Object.keys(kindNamed(system, manifest.kind).lists ?? {});
    const lists = additive.flatMap((field) => {
      const due = returning.get(`${manifest.kind}.${field}`);
      const names = due
        ? namesIn(manifest.spec, field)
            .map(accountOf)
            .filter((one) => due.has(caseless(one)))
        : [];
      return names.length > 0 ? [[field, names] as const] : [];
    });
    const name = lists.length > 0 ? present(manifest.kind, manifest.name) : undefined;
    return name === undefined
      ? []
      : [{ ...manifest, name, previousNames: [], additive, spec: Object.fromEntries(lists) }];
  });
  return { manifests, withdrawals, leavers: resolved.leavers.map(accountOf) };
}
