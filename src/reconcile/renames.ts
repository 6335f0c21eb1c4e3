import { draftOf, objectsOf, type Draft, type Resource, type State } from '../model/state.js';
import type { System } from '../model/system.js';
import { mapReferences } from './references.js';

export interface Rename {
  readonly kind: string;
  readonly name: string;
  readonly previousName: string;
}

/** One key for an object, in maps that span kinds. A kind's name has no slash. */
export const address = (kind: string, name: string): string => `${kind}/${name}`;

export function renamesIn(
  changes: readonly { kind: string; name: string; previousName?: string }[],
): Rename[] {
  return changes.flatMap(({ kind, name, previousName }) =>
    previousName === undefined ? [] : [{ kind, name, previousName }],
  );
}

function withName(resource: Resource, name: string): Resource {
  if (!resource.builtIn || name === resource.name) return { ...resource, name };
  const { installedAs = resource.name, ...rest } = resource;
  return { ...rest, name, ...(installedAs !== name && { installedAs }) };
}

/** The state with objects renamed in place: whatever referred to them still does. */
export function renamed(system: System, state: State, renames: readonly Rename[]): Draft {
  const draft = draftOf(state);
  if (renames.length === 0) return draft;
  const newNames = new Map(
    renames.map(({ kind, name, previousName }) => [address(kind, previousName), name]),
  );
  const kinds = new Set(renames.map(({ kind }) => kind));
  const follow = (name: string, kind: string): string =>
    kinds.has(kind) ? (newNames.get(address(kind, name)) ?? name) : name;
  for (const { kind, previousName } of renames) draft.remove(kind, previousName);
  for (const kind of system.kinds) {
    for (const resource of objectsOf(state, kind.name).values()) {
      const name = follow(resource.name, kind.name);
      const spec = mapReferences(kind, resource.spec, follow);
      if (name !== resource.name || spec !== resource.spec)
        draft.put(kind.name, { ...withName(resource, name), spec });
    }
  }
  return draft;
}
