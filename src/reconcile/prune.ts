import type { Kind, Manifest } from '../model/kind.js';
import { entryOf } from '../model/memo.js';
import { listed } from '../model/names.js';
import type { Path } from '../model/problems.js';
import { objectsOf, type Draft, type State } from '../model/state.js';
import { kindNamed, type Place, type System } from '../model/system.js';
import { isCustom, isExpressible } from './ownership.js';
import { eachReference, mapReferences } from './references.js';
import { address } from './renames.js';
import type { Withdrawing } from './withdrawals.js';

type Declared = (kind: string, name: string) => Manifest | undefined;

/** By kind, the names of the objects that a plan deletes. */
export type Deletions = ReadonlyMap<string, ReadonlySet<string>>;

/** A deleted person leaves the lists of these kinds, as on the server, except where a manifest still names them. */
function dropPeople(kinds: readonly Kind[], people: Deletions, { next, declared }: Withdrawing): void {
  if (people.size === 0) return;
  for (const kind of kinds) {
    for (const resource of objectsOf(next, kind.name).values()) {
      const named = new Set<string>();
      eachReference(
        kind,
        declared(kind.name, resource.name)?.spec ?? {},
        (name) => named.add(name),
        resource.spec,
      );
      const gone = (name: string, to: string): boolean =>
        people.get(to)?.has(name) === true && !named.has(name);
      const spec = mapReferences(kind, resource.spec, (name, to) => (gone(name, to) ? undefined : name));
      if (spec !== resource.spec) next.put(kind.name, { ...resource, spec });
    }
  }
}

export interface Pruning {
  readonly deletes: (kind: Kind, name: string) => boolean;
  readonly staysListed?: (name: string) => boolean;
}

/** Takes undeclared custom objects out of `next`, and counts those that stay. */
export function prune(
  context: Withdrawing,
  current: State,
  { deletes, staysListed }: Pruning,
): { deleted: Deletions; unmanaged: number } {
  const { system, next, declared, ignored } = context;
  const [deleted, stillListed] = [new Map<string, Set<string>>(), new Map<string, Set<string>>()];
  let unmanaged = 0;
  for (const kind of system.kinds) {
    for (const resource of objectsOf(current, kind.name).values()) {
      const { name } = resource;
      if (!isCustom(kind, resource) || declared(kind.name, name) || ignored(kind.name, name)) continue;
      if (deletes(kind, name) && isExpressible(kind, resource, current)) {
        next.remove(kind.name, name);
        entryOf(kind.people && staysListed?.(name) ? stillListed : deleted, kind.name, () => new Set()).add(
          name,
        );
      } else if (!kind.prunedByName) unmanaged++;
    }
  }
  dropPeople(system.kinds, new Map([...deleted].filter(([kind]) => kindNamed(system, kind).people)), context);
  // The place that every account must have goes with the account.
  const placing = system.kinds.filter(({ lists = {} }) => Object.values(lists).some(({ moves }) => moves));
  dropPeople(placing, stillListed, context);
  return { deleted, unmanaged };
}

/** Reports each deleted object that something still refers to. `created` holds the inputs that will be used. */
export function checkDeletions(
  system: System,
  next: Draft,
  deleted: Deletions,
  created: Declared,
  error: (place: Place, message: string) => void,
): void {
  if (deleted.size === 0) return;
  const referrers = new Map<string, { label: string; places: Place[] }>();
  for (const kind of system.kinds) {
    for (const resource of objectsOf(next, kind.name).values()) {
      const note = (name: string, to: string, field: Path): void => {
        if (!deleted.get(to)?.has(name)) return;
        const entry = referrers.get(address(to, name)) ?? { label: `${to} "${name}"`, places: [] };
        referrers.set(address(to, name), entry);
        entry.places.push({ kind: kind.name, name: resource.name, path: [...field, name] });
      };
      eachReference(kind, { ...created(kind.name, resource.name)?.spec, ...resource.spec }, note);
    }
  }
  for (const { label, places } of referrers.values()) {
    const who = [...new Set(places.map(({ kind, name, path }) => `${kind} "${name}" (${path?.[0]})`))].sort();
    error(
      places[0] as Place,
      `${label} would be deleted, but is still referred to by ${listed(who, 10)}. Remove the reference, or keep ${label} by declaring or ignoring it.`,
    );
  }
}
