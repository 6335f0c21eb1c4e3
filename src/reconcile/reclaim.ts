// What Git gave, Git takes back: access that an apply gave, that no manifest declares, and that would stay.
import { equal } from '../model/json.js';
import type { Kind } from '../model/kind.js';
import { entryOf, lazy } from '../model/memo.js';
import { listed, sortedSet } from '../model/names.js';
import { objectsOf, type Spec, type State } from '../model/state.js';
import { kindNamed, type Place, type System } from '../model/system.js';
import { memberLists } from './crossings.js';
import { dropped, entriesIn, entryCount, listsOf, union, without } from './lists.js';
import { namesIn, namespaceOf } from './people-lists.js';
import { eachReference, mapReferences } from './references.js';
import { address, type Rename } from './renames.js';
import { stuckIn, withdrawable, type Withdrawal, type Withdrawing } from './withdrawals.js';

/** What applies added to one object's lists. Each part has the fields and shapes of the object's own spec. */
export interface GivenObject {
  readonly kind: string;
  readonly name: string;
  readonly lists: Spec;
  /** Those of `lists` that came from a new account's template. The account's manifest declares them. */
  readonly implied?: Spec;
  /** The lower levels that the backend had, where an apply raised one. */
  readonly replaced?: Spec;
}

export type Given = Iterable<GivenObject>;

export function renamedGiven(system: System, given: Given, renames: readonly Rename[]): Given {
  if (renames.length === 0) return given;
  const names = new Map(renames.map(({ kind, name, previousName }) => [address(kind, previousName), name]));
  const follow = (name: string, kind: string): string => names.get(address(kind, name)) ?? name;
  return Array.from(given, (object) => {
    const kind = kindNamed(system, object.kind);
    const { name, lists, implied } = object;
    return {
      ...object,
      name: follow(name, kind.name),
      lists: mapReferences(kind, lists, follow),
      implied: implied && mapReferences(kind, implied, follow),
    };
  });
}

/** Nearly all that was given is still declared just so, which spares looking up any name. */
function isDeclared(lists: Spec, stated: Spec | undefined): boolean {
  for (const field in lists) if (!equal(lists[field], stated?.[field])) return false;
  return true;
}

function undeclaredIn({ name, lists, implied }: GivenObject, kind: Kind, context: Withdrawing): Withdrawal[] {
  const { declared } = context;
  return listsOf(kind).flatMap(([field, rule]) => {
    let entries = without(rule, lists[field], declared(kind.name, name)?.spec[field]);
    if (implied?.[field] !== undefined) {
      const people = namespaceOf(kind, field, lists) ?? '';
      entries = without(
        rule,
        entries,
        namesIn(implied, field).filter((person) => declared(people, person)),
      );
    }
    if (entryCount(entries) === 0) return [];
    const due = withdrawable({ kind: kind.name, name, field, entries }, context);
    if (due === undefined || !rule.moves) return due ?? [];
    const stuck = stuckIn(due, context);
    // The system has its own warning for an exact list.
    const isExact = declared(kind.name, name)?.additive.includes(field) === false;
    return stuck.length > 0 && !isExact ? { ...due, entries: stuck } : [];
  });
}

/** By object, the members of those that refer to it: the people who hold a role through their groups. */
function holdersIn(system: System, state: State): Map<string, (readonly string[])[]> {
  const holders = new Map<string, (readonly string[])[]>();
  for (const kind of system.kinds) {
    const fields = memberLists(kind);
    for (const { spec } of fields.length > 0 ? objectsOf(state, kind.name).values() : []) {
      const members = fields.map((field) => namesIn(spec, field));
      eachReference(kind, spec, (name, to, [field]) => {
        if (!fields.includes(String(field))) entryOf(holders, address(to, name), () => []).push(...members);
      });
    }
  }
  return holders;
}

const mostNamed = 50;

function warningOf(kind: Kind, name: string, due: readonly Withdrawal[], holders: () => string[]): string {
  const parts = due.map(({ field, entries }) => `${field} (${listed(entriesIn(entries), mostNamed)})`);
  const people = due.some(({ field }) => !kind.lists?.[field]?.members) ? holders() : [];
  const who = people.length > 0 ? ` It reaches ${listed(people, mostNamed)}.` : '';
  return `${kind.name} "${name}" keeps access that ringfence gave and no manifest declares: ${parts.join(', ')}.${who} Declare it again, or set "reclaim: true" on the target to remove it.`;
}

/** Takes it back where `removes` is set, and warns of it otherwise. Returns the objects that lose something. */
export function reclaim(
  given: Given,
  removes: boolean,
  context: Withdrawing,
  warn: (place: Place, message: string) => void,
): Set<string> {
  const { system, next } = context;
  const holders = lazy(() => holdersIn(system, next));
  const reclaimed = new Set<string>();
  for (const object of given) {
    const { name, replaced } = object;
    const kind = kindNamed(system, object.kind);
    if (isDeclared(object.lists, context.declared(kind.name, name)?.spec)) continue;
    const undeclared = undeclaredIn(object, kind, context);
    const moving = undeclared.filter(({ field }) => kind.lists?.[field]?.moves);
    for (const { field, entries } of moving) {
      warn(
        { kind: kind.name, name, path: [field] },
        `${kind.name} "${name}" keeps ${listed(entriesIn(entries), mostNamed)}, whom ringfence put there and no manifest lists. Everyone needs one ${kind.name}, so list them in this one or another.`,
      );
    }
    const due = undeclared.filter((one) => !moving.includes(one));
    const [first, resource] = [due[0], objectsOf(next, kind.name).get(name)];
    if (first === undefined || resource === undefined) continue;
    if (!removes) {
      const own = memberLists(kind).map((field) => namesIn(resource.spec, field));
      const people = (): string[] =>
        sortedSet((own.length > 0 ? own : (holders().get(address(kind.name, name)) ?? [])).flat());
      warn({ kind: kind.name, name, path: [first.field] }, warningOf(kind, name, due, people));
      continue;
    }
    const spec = { ...resource.spec };
    for (const { field, entries } of due) {
      const rule = kind.lists?.[field] ?? { shape: 'set' };
      const earlier = without(rule, replaced?.[field], dropped(rule, replaced?.[field], entries));
      spec[field] = union(rule, without(rule, spec[field], entries), earlier);
    }
    next.put(kind.name, { ...resource, spec });
    reclaimed.add(address(kind.name, name));
  }
  return reclaimed;
}
