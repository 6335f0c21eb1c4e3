// Who holds what on CUCM, after Cisco's "Roles and User Groups" and its rules for rank. Nothing is shared or cached.
// A state has `overlap`, `users`, `roles`, `groups` and `policies`. A role's privileges are 1 (read or allow) or 2 (update).
import { byId, combinations, CREDENTIAL_STRENGTH, weaker } from '../holdings.js';

export const LOGIN = 'Standard CCM Admin Users';
export const SUPER_USERS = 'Standard CCM Super Users';
export const PAGES = [
  'Phone web pages',
  'User web pages',
  'Role web pages',
  'Access Control Group web pages',
  'Application User Web Pages',
  'Gateway web pages',
];
const ACCOUNT_PAGES = ['User web pages', 'Access Control Group web pages', 'Application User Web Pages'];
export const RANKS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];

/** The resources that are allowed or not. */
export const RIGHTS = {
  AXL: 'AXL Database API',
  CTI: 'CTI Application',
  'call-recording': 'CTI Call Recording',
  proxy: 'EM Proxy Rights',
};

const APPLICATIONS = [PAGES, [RIGHTS.AXL], [RIGHTS.CTI, RIGHTS['call-recording']], [RIGHTS.proxy]];
const applicationOf = (resource) => APPLICATIONS.find((resources) => resources.includes(resource));

export const worlds = combinations({
  // Under Minimum, does a role that leaves out a resource of its application count as "no access"?
  omissionDenies: [false, true],
  // The guide gives super users "all named roles", yet its table lists only some. A server has the list.
  superUsersHaveAll: [false, true],
  // Cisco does not publish how a server stores Minimum, so what looks like it may be Maximum.
  minimumIsMisread: [false, true],
  // A group's next member could be someone who can log in already.
  nextHasLogin: [false, true],
});

export const subjects = (state) => state.users.map(({ name }) => name);

const groupsOf = (state, name) => state.groups.filter(({ members }) => members.includes(name));

export function rolesOf(state, name) {
  const names = groupsOf(state, name).flatMap(({ roles }) => roles);
  return state.roles.filter((role) => names.includes(role.name));
}

export function held(state, name, world) {
  const user = state.users.find((user) => user.name === name);
  const roles = rolesOf(state, name);
  const isSuper = groupsOf(state, name).some((group) => group.name === SUPER_USERS);
  const canLogIn = isSuper || roles.some((role) => role.name === LOGIN);

  function level(resource) {
    if (isSuper && (PAGES.includes(resource) || (world.superUsersHaveAll && !state.isServer))) return 2;
    const levels = roles
      .filter(({ privileges }) => applicationOf(resource).some((other) => other in privileges))
      .map(({ privileges }) => privileges[resource] ?? 0);
    if (state.overlap === 'maximum' || isSuper || (state.isServer && world.minimumIsMisread))
      return Math.max(0, ...levels);
    const counted = world.omissionDenies ? levels : levels.filter(Boolean);
    return counted.length > 0 ? Math.min(...counted) : 0;
  }

  const facts = [];
  if (isSuper) facts.push('super-user');
  if (canLogIn) facts.push('login');
  for (const page of canLogIn || (user.isNext && world.nextHasLogin) ? PAGES : []) {
    if (level(page) >= 1) facts.push(`read ${page}`);
    if (level(page) >= 2) facts.push(`update ${page}`);
  }
  for (const [word, resource] of Object.entries(RIGHTS)) {
    if (level(resource) >= 1 && (word !== 'proxy' || user.isApplication)) facts.push(word);
  }
  if (facts.includes('AXL') || ACCOUNT_PAGES.some((page) => facts.includes(`update ${page}`))) {
    for (const rank of RANKS) if (rank >= user.rank) facts.push(`authority ${rank}`);
    for (const other of state.users) {
      if (!other.isApplication && other.rank >= user.rank) facts.push(`manage-user ${other.name}`);
    }
  }
  return facts;
}

/** Both states as a plan sees them: someone is about to join each group of the site's own that is left empty. */
export function compared(before, after) {
  const empty = after.groups.filter(
    ({ name, members }) => members.length === 0 && !name.startsWith('Standard'),
  );
  const joiner = ({ name }) => `the next member of UserGroup "${name}"`;
  return [before, after].map((state) => ({
    ...state,
    users: [
      ...state.users,
      ...empty.map((group) => ({ name: joiner(group), rank: 1, isApplication: true, isNext: true })),
    ],
    groups: state.groups.map((group) =>
      byId(empty, group.id)
        ? { ...group, members: [...group.members, joiner(byId(empty, group.id))] }
        : group,
    ),
  }));
}

export const weakenings = (before, after) => [
  ...after.groups.flatMap((group) =>
    weaker('UserGroup', byId(before.groups, group.id), group, { minimumRank: (rank) => -rank }),
  ),
  ...after.policies.flatMap((policy) =>
    weaker('CredentialPolicy', byId(before.policies, policy.id), policy, CREDENTIAL_STRENGTH),
  ),
];
