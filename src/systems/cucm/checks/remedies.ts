import type { Remedy } from '../../../model/check.js';
import { caseless } from '../../../model/names.js';
import type { Group, UserGroupSpec } from '../cluster.js';

/** A list that a manifest leaves out is emptied, so each is written whole. A standard group's roles are fixed. */
export function groupWith({ name, builtIn, spec }: Group, changes: UserGroupSpec): Remedy {
  const { roles, members, applicationUsers, minimumRank } = { ...spec, ...changes };
  return {
    kind: 'UserGroup',
    name,
    spec: { ...(!builtIn && { roles }), members, applicationUsers, minimumRank },
  };
}

/** Tells whether a name is one of some. */
export function among(names: readonly string[]): (name: string) => boolean {
  const keys = new Set(names.map(caseless));
  return (name) => keys.has(caseless(name));
}
