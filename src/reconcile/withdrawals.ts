// Access that ends although no exact list says so: a date has passed, a person has left, or Git takes it back.
import { own, type Json } from '../model/json.js';
import type { Kind, Manifest, Preparation } from '../model/kind.js';
import { lazy } from '../model/memo.js';
import { listed } from '../model/names.js';
import { objectsOf, type Draft, type Spec } from '../model/state.js';
import { kindNamed, type Place, type System } from '../model/system.js';
import { entriesIn, entryCount, shared, without } from './lists.js';
import type { Ignored } from './ownership.js';
import { namesIn, namespaceOf, peopleLists, type PeopleList } from './people-lists.js';
import { mapReferences } from './references.js';
import type { Reporter } from './reporter.js';
import type { Namespaces } from './spelling.js';

/** Entries to take out of a list, whether it is exact, additive or undeclared. Those that it declares stay. */
export interface Withdrawal {
  readonly kind: string;
  /** As the plan leaves it. Like the entries, in any spelling that a manifest may use. */
  readonly name: string;
  readonly field: string;
  /** In the list's own shape. */
  readonly entries: Json;
}

/** What puts a name in a manifest's list, such as `team help-desk`, when the backend need not have it. */
export type Optional = (manifest: Manifest, field: string, name: string) => string | undefined;

export interface Withdrawing {
  readonly system: System;
  readonly next: Draft;
  readonly namespaces: Namespaces;
  readonly ignored: Ignored;
  readonly declared: Preparation['declared'];
}

/** Whether a name in a namespace is that of someone who has left. */
export type HasLeft = (namespace: string, name: string) => boolean;

export function leaversIn(system: System, leavers: readonly string[], ignored: Ignored): HasLeft | undefined {
  if (leavers.length === 0) return undefined;
  const keys = new Map<string, Set<string>>();
  return (namespace, name) => {
    let known = keys.get(namespace);
    if (!known) keys.set(namespace, (known = new Set(leavers.map((one) => system.key(one, namespace)))));
    return known.has(system.key(name, namespace)) && !ignored(namespace, name);
  };
}

export interface Absences {
  readonly hasLeft?: HasLeft;
  readonly optional?: Optional;
  readonly withdrawals?: readonly Withdrawal[];
  /** Whether the plan deletes the account, named in the backend's spelling. */
  readonly isPruned: (namespace: string, name: string) => boolean;
  readonly reporter: Reporter;
}

/**
 * A list that one only leaves by moving keeps a leaver who is in it. It takes one in only from a place that has
 * ended. These are the accounts, as the backend spells them, to which either applies.
 */
function placeable(
  kind: Kind,
  name: string,
  list: PeopleList,
  context: Withdrawing,
  withdrawals: readonly Withdrawal[] = [],
): Set<string> {
  const ended = withdrawals
    .filter((one) => one.kind === kind.name && one.field === list.field)
    .flatMap((one) => (withdrawable(one, context)?.entries ?? []) as readonly string[]);
  return new Set([...namesIn(objectsOf(context.next, kind.name).get(name)?.spec, list.field), ...ended]);
}

/** The manifest without leavers, and without the optional names that the backend lacks or is to lose. */
export function withoutAbsent(
  kind: Kind,
  manifest: Manifest,
  context: Withdrawing,
  { hasLeft, optional, withdrawals, isPruned, reporter }: Absences,
): Manifest {
  const { next, namespaces } = context;
  if (kind.lists === undefined || (!hasLeft && !optional)) return manifest;
  const existing = objectsOf(next, kind.name).get(manifest.name)?.spec;
  let { spec } = manifest;
  for (const list of peopleLists(kind, { ...existing, ...spec })) {
    const { field, rule, namespace } = list;
    const known = namespaces(namespace);
    const staying = lazy(() => placeable(kind, manifest.name, list, context, withdrawals));
    const lacking = new Map<string, string[]>();
    const names = namesIn(spec, field).filter((name) => {
      const isLeaver = hasLeft?.(namespace, name);
      if (known.open && !isLeaver) return true;
      const found = known.find(name);
      const isThere = found !== undefined && !isPruned(namespace, found);
      if (isLeaver) return rule.moves && isThere && staying().has(found);
      const source = isThere ? undefined : optional?.(manifest, field, name);
      if (source === undefined) return true;
      if (!lacking.get(source)?.push(name)) lacking.set(source, [name]);
      return false;
    });
    for (const [source, absent] of lacking) {
      reporter.warn(
        manifest.locate(['spec', field, absent[0] ?? '']),
        `${kind.name} "${manifest.name}" leaves out ${listed(absent)} of ${source}: the server has no such ${namespace}.`,
      );
    }
    if (names.length < namesIn(spec, field).length) spec = { ...spec, [field]: names };
  }
  return spec === manifest.spec ? manifest : { ...manifest, spec };
}

/** The part of a withdrawal that the list holds, that no manifest declares and that `ignore` does not keep. */
export function withdrawable(withdrawal: Withdrawal, context: Withdrawing): Withdrawal | undefined {
  const { system, next, namespaces, ignored, declared } = context;
  const { field } = withdrawal;
  const kind = kindNamed(system, withdrawal.kind);
  const name = namespaces(kind.name).find(withdrawal.name) ?? withdrawal.name;
  const [spec, rule] = [objectsOf(next, kind.name).get(name)?.spec, own(kind.lists, field)];
  if (spec === undefined || rule === undefined || ignored(kind.name, name)) return undefined;
  const ofPeople = peopleLists(kind, spec).some((list) => list.field === field);
  const spell = (entry: string, to: string): string | undefined =>
    ofPeople && ignored(to, entry) ? undefined : (namespaces(to).find(entry) ?? entry);
  const spelled = mapReferences(kind, { [field]: withdrawal.entries }, spell, spec)[field];
  const entries = without(rule, shared(rule, spec[field], spelled), declared(kind.name, name)?.spec[field]);
  return entryCount(entries) > 0 ? { kind: kind.name, name, field, entries } : undefined;
}

/** Those whom a withdrawal cannot take out of a list that one only leaves by moving: no other lists them. */
export function stuckIn({ kind, field, entries, name: from }: Withdrawal, context: Withdrawing): string[] {
  const { system, next, declared } = context;
  const described = kindNamed(system, kind);
  const [people = '', statedBy = ''] = [
    namespaceOf(described, field, {}),
    described.lists?.[field]?.statedBy,
  ];
  const stuck = new Set(
    (entries as string[]).filter((person) => (declared(people, person)?.spec[statedBy] ?? from) === from),
  );
  for (const name of objectsOf(next, kind).keys())
    for (const person of namesIn(declared(kind, name)?.spec, field)) stuck.delete(person);
  return [...stuck];
}

/** Those whose place has ended, and who stay in it because the target ignores them. */
function sparedBy(withdrawal: Withdrawal, due: Withdrawal | undefined, context: Withdrawing): string[] {
  const ignored: Ignored = (kind, name) => kind === withdrawal.kind && context.ignored(kind, name);
  const going = new Set(entriesIn(due?.entries));
  return entriesIn(withdrawable(withdrawal, { ...context, ignored })?.entries).filter(
    (one) => !going.has(one),
  );
}

export function withdraw(
  withdrawals: readonly Withdrawal[],
  context: Withdrawing,
  warn: (place: Place, message: string) => void,
): void {
  const { system, next } = context;
  for (const withdrawal of withdrawals) {
    const due = withdrawable(withdrawal, context);
    const spared = sparedBy(withdrawal, due, context);
    if (spared.length > 0)
      warn(
        { kind: withdrawal.kind, name: withdrawal.name, path: [withdrawal.field] },
        `${withdrawal.kind} "${withdrawal.name}" keeps ${listed(spared)}, although their place in it has ended: the target ignores them. Remove them by hand.`,
      );
    if (due === undefined) continue;
    const { kind, name, field, entries } = due;
    const [resource, rule] = [objectsOf(next, kind).get(name), kindNamed(system, kind).lists?.[field]];
    if (resource === undefined || rule === undefined) continue;
    if (rule.moves) {
      const stuck = stuckIn(due, context);
      const message = `${kind} "${name}" keeps ${listed(stuck)}, although their place in it has ended: everyone needs one ${kind}. List them in another.`;
      if (stuck.length > 0) warn({ kind, name, path: [field] }, message);
    } else {
      const spec = { ...resource.spec, [field]: without(rule, resource.spec[field], entries) };
      next.put(kind, { ...resource, spec });
    }
  }
}

/** Takes leavers out of every list that someone can leave, declared or not. */
export function removeLeavers(hasLeft: HasLeft, { system, next, ignored }: Withdrawing): void {
  for (const kind of system.kinds.filter(({ lists }) => lists)) {
    for (const resource of objectsOf(next, kind.name).values()) {
      if (ignored(kind.name, resource.name)) continue;
      let spec: Spec = resource.spec;
      for (const { field, rule, namespace } of peopleLists(kind, spec)) {
        if (rule.moves) continue;
        const names = namesIn(spec, field).filter((name) => !hasLeft(namespace, name));
        if (names.length < namesIn(spec, field).length) spec = { ...spec, [field]: names };
      }
      if (spec !== resource.spec) next.put(kind.name, { ...resource, spec });
    }
  }
}
