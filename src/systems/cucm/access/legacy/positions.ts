import type { State } from '../../../../model/state.js';
import type { ApplicationId } from '../../catalogue/applications.js';
import { catalogueOf } from '../../catalogue/resources.js';
import { isSuperUsers } from '../../catalogue/standard.js';
import { overlapOf, rolesOf, type Group, type Overlap } from '../../cluster.js';
import type { Page, Pages } from './pages.js';
import { peopleOf, type People, type Person } from './people.js';
import { describeRole, says, superUserRole, type Role } from './roles.js';

/** A set of roles, held by an end user or by an application user. Everyone in it has the same access. */
export interface Position {
  readonly roles: readonly Role[];
  readonly applicationUser: boolean;
  readonly login: boolean;
  readonly superUser: boolean;
  readonly broad: boolean;
  /** The rule that applies here: super users are exempt from the parameter. */
  readonly overlap: Overlap | undefined;
}

/** Positions are kept as numbers and spelled out on demand, since a site can have one for each person. */
export interface Positions {
  /** Equal for people in the same position. Someone in no group has the one without roles. */
  numberOf(person: Person | undefined): number;
  isShared(number: number): boolean;
  at(number: number): Position;
  of(person: Person | undefined): Position;
  rolesIn(group: Group): readonly Role[];
  /** The position of an application user who is in just this group. */
  inOnly(group: Group): Position;
}

const [bareEndUser, bareApplicationUser] = [0, 1];

function positionWith(roles: readonly Role[], applicationUser: boolean, rule: Overlap | undefined): Position {
  let login = false;
  let superUser = false;
  let broad = false;
  for (const role of roles) {
    login ||= role.login;
    superUser ||= role.superUser;
    broad ||= role.broad;
  }
  return { roles, applicationUser, login, superUser, broad, overlap: superUser ? 'maximum' : rule };
}

/**
 * Hands out one role at a time. That keeps people with equal sets together, whichever groups the roles came
 * from, and needs no sorting or key per person. Each position is an earlier one, `rests`, and one more role.
 */
function handOut(
  holders: ReadonlyMap<Role, readonly Int32Array[]>,
  { roster }: People,
): { numbers: Int32Array; rests: Int32Array; added: (Role | undefined)[] } {
  const numbers = new Int32Array(roster.names.length).fill(bareEndUser);
  for (const person of roster.applicationUsers) numbers[person] = bareApplicationUser;
  const added: (Role | undefined)[] = [undefined, undefined];
  const most = [...holders.values()].flat().reduce((sum, members) => sum + members.length, added.length);
  const [rests, latest] = [new Int32Array(most), new Int32Array(most)];
  for (const [role, lists] of holders) {
    const firstWithRole = added.length;
    for (const members of lists) {
      for (let index = 0; index < members.length; index++) {
        const person = members[index] ?? 0;
        const from = numbers[person] ?? 0;
        if (from >= firstWithRole) continue;
        let to = latest[from] ?? 0;
        if (to < firstWithRole) {
          latest[from] = to = added.push(role) - 1;
          rests[to] = from;
        }
        numbers[person] = to;
      }
    }
  }
  return { numbers, rests, added };
}

export function positionsOf(state: State, other: State, pages: Pages): Positions {
  const catalogue = catalogueOf(state);
  const people = peopleOf(state, other);
  const overlap = overlapOf(state);
  const superUser = superUserRole(catalogue, pages);
  const described = new Map<string, Role>();
  const rolesIn = (group: Group): Role[] => [
    ...(isSuperUsers(group) ? [superUser] : []),
    ...group.spec.roles.flatMap((name) => {
      const role = rolesOf(state).get(name);
      if (role && !described.has(name)) described.set(name, describeRole(role, catalogue, pages));
      return described.get(name) ?? [];
    }),
  ];

  const holders = new Map<Role, Int32Array[]>();
  for (const [group, members] of people.members) {
    for (const role of members.length > 0 ? rolesIn(group) : []) {
      if (!holders.has(role)) holders.set(role, []);
      holders.get(role)?.push(members);
    }
  }
  const { numbers, rests, added } = handOut(holders, people);
  const population = new Int32Array(added.length);
  numbers.forEach((number) => (population[number] = (population[number] ?? 0) + 1));

  const numberOf: Positions['numberOf'] = (person) =>
    person === undefined ? bareEndUser : (numbers[person] ?? bareEndUser);
  function at(number: number): Position {
    const roles: Role[] = [];
    for (let role = added[number]; role; role = added[number]) {
      roles.push(role);
      number = rests[number] ?? bareEndUser;
    }
    return positionWith(roles, number === bareApplicationUser, overlap);
  }

  return {
    numberOf,
    isShared: (number) => number === bareEndUser || population[number] !== 1,
    at,
    of: (person) => at(numberOf(person)),
    rolesIn,
    inOnly: (group) => positionWith(rolesIn(group), true, overlap),
  };
}

/** What all of the position's roles say about a page, as bits of `says`. */
export function marksAt(position: Position, { id }: Page): number {
  let marks = 0;
  for (const role of position.roles) marks |= role.marks[id] ?? 0;
  return marks;
}

/** Why roles of this application give the position nothing. */
export function obstacle(
  position: Position,
  application: ApplicationId | undefined,
): 'login' | 'proxy' | undefined {
  if (application === 'administration' && !position.login) return 'login';
  return application === 'mobility' && !position.applicationUser ? 'proxy' : undefined;
}

/** 0, `says.read` or `says.update`: the highest level that the roles name, or under Minimum the lowest. */
export function levelOf(marks: number, overlap: Overlap | undefined): number {
  const [read, update] = [marks & says.read, marks & says.update];
  return overlap === 'minimum' ? read || update : update || read;
}

export function levelAt(position: Position, page: Page): number {
  return obstacle(position, page.application.id) ? 0 : levelOf(marksAt(position, page), position.overlap);
}

export const doubts = {
  omitted:
    'under Minimum, another role of the same application does not name it, and Cisco does not say whether that takes it away',
  overlap: "ringfence cannot read this server's overlap parameter, and Minimum could take it away",
};

/** Why a level that `levelOf` gives may not hold. */
export function doubtOf(
  marks: number,
  level: number,
  overlap: Overlap | undefined,
): keyof typeof doubts | undefined {
  if (overlap === 'maximum') return undefined;
  const omitted = (marks & (says.omits | says.mayRead | says.mayUpdate)) !== 0;
  if (overlap === 'minimum') return omitted ? 'omitted' : undefined;
  return omitted || levelOf(marks, 'minimum') < level ? 'overlap' : undefined;
}
