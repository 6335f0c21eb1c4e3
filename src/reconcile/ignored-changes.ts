import { isListChange, type Change, type FieldChange } from '../model/change.js';
import { own } from '../model/json.js';
import type { Kind } from '../model/kind.js';
import { listed } from '../model/names.js';
import { objectsOf, type Spec, type State } from '../model/state.js';
import { kindNamed, type Place, type System } from '../model/system.js';
import { diffFields } from './diff.js';
import { entriesIn } from './lists.js';
import type { Ignored } from './ownership.js';
import { namespaceOf } from './people-lists.js';

export interface Breach {
  /** The manifest that most likely causes it. */
  readonly place: Place;
  readonly message: string;
}

function breachesIn(
  kind: Kind,
  name: string,
  before: Spec,
  fields: readonly FieldChange[],
  ignored: Ignored,
): Breach[] {
  const label = `${kind.name} "${name}"`;
  return fields.flatMap((field): Breach[] => {
    const here = { kind: kind.name, name };
    if (!isListChange(field)) {
      const message = `the target ignores ${label}, but this plan would change its ${field.path}. Remove it from ignore, or the cause from the manifests.`;
      return ignored(kind.name, name) ? [{ place: here, message }] : [];
    }
    const rule = own(kind.lists, field.path);
    const namespace = namespaceOf(kind, field.path, before) ?? '';
    const [added, removed] = [entriesIn(field.added), entriesIn(field.removed)];
    if (ignored(kind.name, name)) {
      const how = [
        added.length > 0 ? `add ${listed(added)} to` : [],
        removed.length > 0 ? `take ${listed(removed)} out of` : [],
      ].flat();
      const message = `the target ignores ${label}, but this plan would ${how.join(' and ')} its ${field.path}, as a template, a move or a deletion does. Remove it from ignore, or the cause from the manifests.`;
      return [{ place: { kind: namespace, name: added[0] ?? '' }, message }];
    }
    const moved = rule?.moves ? removed.filter((person) => ignored(namespace, person)) : [];
    const message = `the target ignores ${listed(moved)}, but this plan would move them out of ${label}. Take them out of the other ${kind.name}'s list, or out of ignore.`;
    return moved.length > 0 ? [{ place: here, message }] : [];
  });
}

/** What `next` changes in spite of `ignore`, whatever caused it. */
export function ignoreBreaches(system: System, ignored: Ignored, current: State, next: State): Breach[] {
  return system.kinds.flatMap((kind) =>
    [...objectsOf(current, kind.name).values()].flatMap(({ name, spec }) => {
      const after = objectsOf(next, kind.name).get(name)?.spec ?? spec;
      return after === spec ? [] : breachesIn(kind, name, spec, diffFields(kind, spec, after), ignored);
    }),
  );
}

/** The same for a saved plan, which may be older than the target's `ignore`. */
export function ignoredChanges(system: System, ignored: Ignored, changes: readonly Change[]): string[] {
  return changes.flatMap(({ action, kind, name, previousName = name, before = {}, fields = [] }) => {
    if (ignored(kind, name) || ignored(kind, previousName))
      return [`the target ignores ${kind} "${previousName}", which this plan would ${action}. Plan again.`];
    return breachesIn(kindNamed(system, kind), name, before, fields, ignored).map(({ message }) => message);
  });
}
