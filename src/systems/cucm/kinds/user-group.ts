import schema from '../../../../schemas/cucm/UserGroup.json' with { type: 'json' };
import type { Kind, Manifest, Preparation } from '../../../model/kind.js';
import { sortedSet } from '../../../model/names.js';
import { equal } from '../../../model/json.js';
import { loadSchema } from '../../../model/schema.js';
import type { Resource, State } from '../../../model/state.js';
import { installedIn } from '../catalogue/application-users.js';
import { groupAliases, groupsOfUnknownRoles, tabSyncGroup } from '../catalogue/standard.js';
import { applicationUser, highestRank, type Group, type UserGroupSpec } from '../cluster.js';
import { checkGroupName, withoutGroups } from './slips.js';

function prepare(manifest: Manifest<UserGroupSpec>, context: Preparation<UserGroupSpec>): UserGroupSpec {
  const { spec } = manifest;
  const { existing, state, spell, error } = context;
  checkGroupName(manifest, context);
  if (!existing?.builtIn) {
    const roles = spec.roles && withoutGroups(spec.roles, context);
    return roles?.length === spec.roles?.length ? spec : { ...spec, roles };
  }
  const { roles = [] } = existing.spec;
  if (spec.roles && !equal(sortedSet(spec.roles.map((name) => spell('Role', name) ?? name)), roles)) {
    const unsure =
      state.account === undefined && [...groupsOfUnknownRoles, tabSyncGroup].includes(existing.name);
    const message = `"${existing.name}" is a standard group, whose roles cannot be changed. Leave roles out, or declare a group of your own.`;
    (unsure ? context.warn : error)(['roles'], message);
  }
  // CUCM's own services depend on these memberships, so a manifest need not list them and cannot drop them.
  const applicationUsers = [...(spec.applicationUsers ?? []), ...installedIn(existing as Group, state)];
  return { ...spec, roles, applicationUsers };
}

function exported(group: Resource<UserGroupSpec>, state: State): UserGroupSpec | undefined {
  if (!group.builtIn) return group.spec;
  const { members = [], applicationUsers = [], minimumRank } = group.spec;
  const untouched =
    members.length === 0 &&
    minimumRank === highestRank &&
    applicationUsers.length === installedIn(group as Group, state).length;
  return untouched ? undefined : { members, applicationUsers, minimumRank };
}

export const userGroup: Kind<UserGroupSpec> = {
  name: 'UserGroup',
  schema: loadSchema(schema),
  lists: {
    roles: { shape: 'set' },
    members: { shape: 'set', members: true },
    applicationUsers: { shape: 'set', members: true, suffix: ' (application user)' },
  },
  references: [
    { path: 'roles', to: 'Role' },
    { path: 'members', to: 'User' },
    { path: 'applicationUsers', to: applicationUser },
  ],
  aliases: groupAliases,
  maxNameLength: 128,
  prepare,
  exported,
};
