import type { Remedy } from '../../../model/check.js';
import type { State } from '../../../model/state.js';
import { groupsOf, type Group } from '../groups.js';
import { groupKind } from '../kind.js';

/** A group's whole manifest after an edit. None for a group that no manifest can describe. */
export function edited(state: State, name: string, edit: (group: Group) => Partial<Group>): Remedy[] {
  const group = groupsOf(state).get(name);
  const spec =
    group && groupKind.exported?.({ ...group, spec: { ...group.spec, ...edit(group.spec) } }, state);
  return spec ? [{ kind: 'Group', name, spec }] : [];
}

export function withoutGrants(
  state: State,
  name: string,
  goes: (permission: string, target: string) => boolean,
): Remedy[] {
  return edited(state, name, ({ grants }) => ({
    grants: Object.fromEntries(
      Object.entries(grants)
        .map(
          ([permission, targets]) =>
            [permission, targets.filter((target) => !goes(permission, target))] as const,
        )
        .filter(([, targets]) => targets.length > 0),
    ),
  }));
}
