import type { Change, Guard } from '../model/change.js';
import type { Kind } from '../model/kind.js';
import { counted, grouped } from '../model/names.js';
import { objectsOf, type Spec } from '../model/state.js';
import { kindNamed, type System } from '../model/system.js';
import type { Desired } from './desired.js';
import { dropped, entryCount, without } from './lists.js';

/** Entries that `after` drops or lowers. One that only moves to another list is not removed. */
function entriesRemoved(kind: Kind, before: Spec, after: Spec | undefined): number {
  let count = 0;
  for (const [field, rule] of Object.entries(kind.lists ?? {})) {
    if (rule.moves) continue;
    count += entryCount(after ? dropped(rule, before[field], after[field]) : before[field]);
  }
  return count;
}

export const isMassRemoval = (removed: number, total: number): boolean => removed > 5 && removed * 4 > total;

function guard(removed: number, total: number, what: string): Guard[] {
  if (!isMassRemoval(removed, total)) return [];
  return [
    {
      guard: 'mass-removal',
      message: `This plan removes ${grouped(removed)} of ${counted(total, what, what)}.`,
    },
  ];
}

/** Entries that the manifest lists, and that the object has and keeps. */
function entriesKept(kind: Kind, stated: Spec, before: Spec, after: Spec): number {
  let count = 0;
  for (const [field, rule] of Object.entries(kind.lists ?? {})) {
    if (rule.moves) continue;
    const had = before[field];
    const kept = without(rule, had, dropped(rule, had, after[field]));
    count += entryCount(kept) - entryCount(dropped(rule, kept, stated[field]));
  }
  return count;
}

/**
 * Shares are of what the manifests list, with what goes. The rest of an additive or undeclared list, however
 * long, must not hide an emptied file.
 */
export function massRemovalGuards(
  system: System,
  { current, next, declared, managed = declared }: Desired,
  changes: readonly Change[],
): Guard[] {
  let [deleted, removed] = [0, 0];
  for (const { action, kind, before, after } of changes) {
    if (action === 'delete') deleted++;
    if (before) removed += entriesRemoved(kindNamed(system, kind), before, after);
  }
  if (deleted + removed === 0) return [];

  let [objects, entries] = [deleted, removed];
  for (const kind of system.kinds) {
    for (const [name, { spec }] of managed.get(kind.name) ?? []) {
      const [before, after] = [objectsOf(current, kind.name).get(name), objectsOf(next, kind.name).get(name)];
      if (before === undefined || after === undefined) continue;
      objects++;
      entries += entriesKept(kind, spec, before.spec, after.spec);
    }
  }
  return [...guard(deleted, objects, 'managed objects'), ...guard(removed, entries, 'access entries')];
}
