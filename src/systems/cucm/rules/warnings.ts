import { entryOf } from '../../../model/memo.js';
import { caseless, listed } from '../../../model/names.js';
import type { State } from '../../../model/state.js';
import type { Projection } from '../../../model/system.js';
import { standardUsersOf } from '../catalogue/application-users.js';
import type { ApplicationId } from '../catalogue/applications.js';
import { catalogueOf } from '../catalogue/resources.js';
import { describedAs, loginRole, proxyRole } from '../catalogue/standard.js';
import { groupsOf, rolesOf, type Group } from '../cluster.js';
import { privilegesOf } from '../privileges.js';

/** `other` is a role of another application that people sign in to with the login role. */
type Purpose = 'login' | 'administration' | 'proxy' | 'other';

const purposeOf = new Map<ApplicationId | undefined, Purpose>([
  ['administration', 'administration'],
  ['mobility', 'proxy'],
  ['axl', 'other'],
  ['serviceability', 'other'],
]);

function rolesByPurpose(state: State): Map<Purpose | undefined, Set<string>> {
  const catalogue = catalogueOf(state);
  const roles = new Map<Purpose | undefined, Set<string>>();
  const add = (purpose: Purpose | undefined, name: string): unknown =>
    entryOf(roles, purpose, () => new Set<string>()).add(name);
  for (const role of rolesOf(state).values()) {
    const standard = describedAs(role);
    if (standard)
      add(standard.name === loginRole ? 'login' : purposeOf.get(standard.applications[0]), role.name);
    else
      for (const { application } of privilegesOf(role.spec, catalogue))
        add(purposeOf.get(application.id), role.name);
  }
  return roles;
}

/** Warns of roles that give a declared group's members nothing. */
export function warnOfIdleRoles({ next, declared, warn }: Projection): void {
  const roles = rolesByPurpose(next);
  const groups = [...groupsOf(next).values()];
  const standardUsers = standardUsersOf(next);
  const roleFor = ({ spec }: Group, purpose: Purpose): string | undefined =>
    spec.roles.find((role) => roles.get(purpose)?.has(role));

  const holders = new Map<string, Set<string>>();
  const holds = (name: string, list: 'members' | 'applicationUsers', purpose: Purpose): boolean => {
    let names = holders.get(list + purpose);
    if (!names) {
      holders.set(list + purpose, (names = new Set()));
      for (const group of groups)
        if (roleFor(group, purpose)) for (const member of group.spec[list]) names.add(caseless(member));
    }
    return names.has(caseless(name));
  };
  /** Members may get the missing half from another group. Undefined when nothing is missing. */
  const lacking = (group: Group, ...wanted: Purpose[]): string | undefined => {
    if (wanted.some((purpose) => roleFor(group, purpose))) return undefined;
    const { members, applicationUsers } = group.spec;
    if (members.length + applicationUsers.length === 0) return group.builtIn ? undefined : 'its members';
    const names = (['members', 'applicationUsers'] as const).flatMap((list) =>
      group.spec[list].filter(
        (name) => !standardUsers.includes(name) && !wanted.some((purpose) => holds(name, list, purpose)),
      ),
    );
    return names.length > 0 ? listed(names) : undefined;
  };

  for (const group of groups) {
    const { name, spec } = group;
    if (!declared('UserGroup', name)) continue;
    const at = (message: string, ...path: string[]): void => warn({ kind: 'UserGroup', name, path }, message);

    const administration = roleFor(group, 'administration');
    const lockedOut = administration && lacking(group, 'login');
    if (lockedOut) {
      const message = `"${name}" has the administration role "${administration}" without the login role, so ${lockedOut} cannot log in to use it. Add "${loginRole}" to its roles.`;
      at(message, 'roles', administration);
    }
    const login = roleFor(group, 'login');
    const idle = login && lacking(group, 'administration', 'other');
    if (idle) {
      const message = `"${name}" has the login role "${login}" and no administration role, so ${idle} can log in and do nothing there. Give them a role with privileges too.`;
      at(message, 'roles', login);
    }
    const proxyOnly = group.builtIn ? caseless(name) === caseless(proxyRole) : roleFor(group, 'proxy');
    if (proxyOnly && spec.members.length > 0) {
      const message = `end users cannot authenticate by proxy, so the proxy rights of "${name}" give ${listed(spec.members)} nothing. Application users belong under applicationUsers.`;
      at(message, 'members');
    }
    for (const user of next.account === undefined ? standardUsers : [])
      if (spec.members.includes(user))
        at(`${user} is an application user. List it under applicationUsers.`, 'members', user);
  }
}
