import type { Reading } from '../../../model/evaluation.js';
import { didYouMean, loose } from '../../../model/names.js';
import { RingfenceError } from '../../../model/problems.js';
import { privilege, privilegeKey, privilegesIn } from '../catalogue.js';
import { rolesOf } from '../objects.js';
import { classReading, classWords } from './class-questions.js';
import type { Holders } from './escalation.js';
import type { Privileges } from './grants.js';
import {
  abilities,
  assignSystemRoles,
  headings,
  operations,
  seniorAccounts,
  type Needs,
} from './operations.js';
import { isCompound, roleNamed } from './roles.js';

export interface Site extends Holders {
  readonly privileges: Privileges;
}

function lacking(site: Site, subject: string, need: Needs[number]): string[] {
  const roles = site.people().rolesOf(subject);
  if (site.privileges.grantFor(roles, need)) return [];
  const names = [need].flat();
  const wanted = names.map((name) => `"${name}"`).join(' or ');
  const owner = abilities.get(names[0] ?? '');
  if (owner !== undefined)
    return [`${wanted} comes only with the role ${owner}, which ${subject} does not hold`];
  const held =
    roles.length === 0
      ? `${subject} holds no role`
      : `none of ${subject}'s roles (${roles.join(', ')}) has it`;
  return [`${wanted} is needed, and ${held}`];
}

function administering(site: Site, label: string, needs: Needs): Reading {
  const permissions = isCompound(needs) ? [label] : needs.flat().map(site.spell);
  return {
    label,
    wants: permissions.map((permission) => ({ permission })),
    whyNot: (subject) => needs.flatMap((need) => lacking(site, subject, need)),
  };
}

export function holdingRole(role: string): Reading {
  return {
    label: `role ${role}`,
    wants: [{ permission: 'role', extent: roleNamed(role) }],
    // The chain has named the role already.
    ending: () => [],
    whyNot: (subject) => [`${subject} does not hold the role ${role}`],
  };
}

function rolesLike({ state }: Site, typed: string): string[] {
  const names = [...rolesOf(state).keys()];
  return names.includes(typed) ? [typed] : names.filter((name) => loose(name) === loose(typed));
}

function existingRoles(site: Site, typed: string): string[] {
  const found = rolesLike(site, typed);
  if (found.length > 0) return found;
  throw new RingfenceError(
    `There is no role "${typed}". ${didYouMean(typed, rolesOf(site.state).keys())}`.trim(),
  );
}

function assigning(site: Site, object: string | undefined): Reading[] {
  if (object === undefined) return [administering(site, 'assign', [privilege.assignRoles])];
  return existingRoles(site, object).map((role) => {
    const need = rolesOf(site.state).get(role)?.builtIn ? assignSystemRoles : privilege.assignRoles;
    return { ...administering(site, `assign on ${role}`, [need]), spelling: role };
  });
}

function administrativeWords({ state }: Site): Map<string, Needs> {
  const permissions = [...abilities.keys(), seniorAccounts, ...privilegesIn(state)];
  return new Map([...permissions.map((name): [string, Needs] => [name, [name]]), ...operations, ...headings]);
}

/** The meanings of a word other than a role's name. */
function vocabulary(site: Site, word: string, object: string | undefined): Reading[] {
  const key = privilegeKey(word).replaceAll('_', '');
  if (key === 'assign') return assigning(site, object);
  if (key === 'role' && object !== undefined) return existingRoles(site, object).map(holdingRole);
  if (key === 'role')
    return [
      {
        label: 'role',
        wants: [{ permission: 'role' }],
        ending: () => [],
        whyNot: (subject) => [`${subject} holds no role`],
      },
    ];
  const feature = classWords.find((name) => loose(name) === key);
  if (feature !== undefined) return [classReading(site, feature, object)];
  const [name, needs] = [...administrativeWords(site)].find(([known]) => privilegeKey(known) === key) ?? [];
  if (name === undefined || needs === undefined) return [];
  if (object !== undefined) throw new RingfenceError(`"${name}" takes no object. Remove "${object}".`);
  return [administering(site, name, needs)];
}

/** A site may call a role `Security` or `Video`. `role Security` and `permission Security` each mean one thing. */
export function read(site: Site, permission: string, object: string | undefined): Reading[] {
  const words = vocabulary(site, permission, object);
  const roles = object === undefined ? rolesLike(site, permission).map(holdingRole) : [];
  if (roles.length > 0)
    return [...words.map((word) => ({ ...word, spelling: `permission ${word.label}` })), ...roles];
  if (words.length > 0) return words;

  const [, sort = '', rest = ''] = /^(role|permission) (.+)$/i.exec(permission) ?? [];
  const spelled =
    sort.toLowerCase() === 'role' && object === undefined ? rolesLike(site, rest).map(holdingRole) : [];
  if (sort.toLowerCase() === 'permission') spelled.push(...vocabulary(site, rest, object));
  if (spelled.length > 0) return spelled;

  const known = [...administrativeWords(site).keys(), ...classWords, 'assign', ...rolesOf(site.state).keys()];
  const otherwise = 'Give a privilege, an operation, a role, "assign", or a setting of a class of service.';
  throw new RingfenceError(
    `Unity Connection has no permission "${permission}". ${didYouMean(permission, known, otherwise)}`,
  );
}
