// Roles and groups have look-alike names, and a name of the wrong kind would quietly become a new, useless object.
import type { Manifest, Preparation } from '../../../model/kind.js';
import { closest, listed, loose, nearMisses } from '../../../model/names.js';
import type { Resource } from '../../../model/state.js';
import { catalogueOf } from '../catalogue/resources.js';
import { groupsOf, rolesOf, type RoleSpec, type UserGroupSpec } from '../cluster.js';

const standardNames = (objects: ReadonlyMap<string, Resource<unknown>>): string[] =>
  [...objects.values()].filter(({ builtIn }) => builtIn).map(({ name }) => name);

/** A name without the words that people drop from it or add to it. */
function essence(name: string): string {
  const words = name
    .toLowerCase()
    .replace(/\b(standard|cisco|unified|c?u?cm|access control|groups?|roles?)\b/g, '')
    .replace(/\badmin\w*/g, 'admin');
  return loose(words).replace(/s$/, '');
}

/** Cisco's own names start so, and a release may have more of them than the stored backend. */
function warnOfStandardName<S>({ kind, name }: Manifest<S>, { existing, state, warn }: Preparation<S>): void {
  if (existing || catalogueOf(state).complete || !/^standard\s+(ccm|cti|axl|unified|cucm)/i.test(name))
    return;
  // A near miss has a warning of its own.
  if (nearMisses(standardNames((kind === 'Role' ? rolesOf : groupsOf)(state)))(name) === undefined)
    warn(
      [],
      `"${name}" is no standard ${kind} that ringfence knows offline, so it will be a new one. Check the name against a live target or its snapshot.`,
    );
}

export function checkRoleName(manifest: Manifest<RoleSpec>, context: Preparation<RoleSpec>): void {
  const { existing, state, spell, warn } = context;
  if (existing) return;
  const group = groupsOf(state).get(spell('UserGroup', manifest.name) ?? '');
  if (!group?.builtIn) return warnOfStandardName(manifest, context);
  warn(
    [],
    `"${group.name}" is a standard group, so this will be a new role that only shares its name. To put people in the group, write "kind: UserGroup".`,
  );
}

/** A new group without roles gives nothing, so a name that resembles a standard one was meant for that. */
function likelyMeant(
  { name, spec }: Manifest<UserGroupSpec>,
  { existing, state }: Preparation<UserGroupSpec>,
): string | undefined {
  if (existing || spec.roles?.length) return undefined;
  const groups = standardNames(groupsOf(state));
  if (nearMisses(groups)(name) !== undefined) return undefined;
  const isLike = (other: string): boolean => essence(other) === essence(name);
  const role = groups.some(isLike) ? undefined : standardNames(rolesOf(state)).find(isLike);
  if (role !== undefined) return `To give its members the role of that name, add "roles: [${role}]".`;
  const group = groups.find(isLike) ?? (/^standard\s/i.test(name) ? closest(name, groups) : undefined);
  return group && `Did you mean the built-in "${group}"?`;
}

export function checkGroupName(manifest: Manifest<UserGroupSpec>, context: Preparation<UserGroupSpec>): void {
  const { existing, state, spell, warn } = context;
  if (existing?.builtIn || (existing && manifest.spec.roles?.length)) return;
  const role = rolesOf(state).get(spell('Role', manifest.name) ?? '');
  if (!role) {
    const hint = likelyMeant(manifest, context);
    if (hint === undefined) return warnOfStandardName(manifest, context);
    return warn([], `"${manifest.name}" will be a new UserGroup, and has no roles. ${hint}`);
  }
  const kept = manifest.additive.includes('roles') ? (existing?.spec.roles ?? []) : [];
  const roles = [...kept, ...(manifest.spec.roles ?? [])].map((name) => spell('Role', name));
  const suspect = role.builtIn && !existing ? !roles.includes(role.name) : roles.length === 0;
  // A group that a server has is no slip of the pen.
  if (!suspect || (existing && state.account !== undefined)) return;
  const holders = [...groupsOf(state).values()].filter(
    ({ builtIn, spec }) => builtIn && spec.roles.includes(role.name),
  );
  const otherwise =
    holders.length > 0
      ? `, or use a standard group that has it: ${listed(holders.map(({ name }) => name))}`
      : '';
  warn(
    [],
    `"${role.name}" is a role, and a group of that name does not have it. Add "roles: [${role.name}]"${otherwise}.`,
  );
}

/** A group's `roles` without the standard groups among them, each of which is reported. */
export function withoutGroups(
  roles: string[],
  { state, spell, missing }: Preparation<UserGroupSpec>,
): string[] {
  return roles.filter((name) => {
    const group =
      spell('Role', name) === undefined ? groupsOf(state).get(spell('UserGroup', name) ?? '') : undefined;
    if (!group?.builtIn) return true;
    const itsRoles =
      group.spec.roles.length > 0 ? `, or list its roles: ${listed(group.spec.roles, 10)}` : '';
    missing(['roles', name], `"${group.name}" is a group, not a role. Put the people in it${itsRoles}.`);
    return false;
  });
}
