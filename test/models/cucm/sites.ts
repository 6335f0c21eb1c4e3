import {
  credentialSlots,
  document,
  gone,
  nameSlot,
  oneOf,
  slotsOf,
  some,
  someChanged,
} from '../histories.js';
import { byId } from '../holdings.js';
import { LOGIN, PAGES, rolesOf, SUPER_USERS } from './model.js';

export const PEOPLE = ['ana', 'bo', 'cy'];
export const PROGRAM = 'bot';

const everyPage = (level) => Object.fromEntries(PAGES.map((page) => [page, level]));

/** The standard roles whose description in the guide settles what they give. */
const STANDARD = Object.entries({
  [LOGIN]: {},
  'Standard CCMADMIN Administration': everyPage(2),
  'Standard CCMADMIN Read Only': everyPage(1),
  'Standard AXL API Access': { 'AXL Database API': 1 },
  'Standard CTI Enabled': { 'CTI Application': 1 },
  'Standard CTI Allow Call Recording': { 'CTI Call Recording': 1 },
  'Standard EM Authentication Proxy Rights': { 'EM Proxy Rights': 1 },
}).map(([name, privileges]) => ({ id: name, name, privileges }));
const SUPER_ROLES = STANDARD.map(({ name }) => name).filter((name) => !/CTI|Read Only/.test(name));

const ROLES = ['1', '2', '3'];
const NAMED_PAGES = { phones: PAGES[0], users: PAGES[1], roles: PAGES[2], groups: PAGES[3] };
const level = oneOf(undefined, undefined, 'read', 'update');
const copied = [
  'Standard AXL API Access',
  'Standard CTI Allow Call Recording',
  'Standard CCMADMIN Read Only',
];

export const slots = () => ({
  // A server's overlap parameter is set by hand.
  ...slotsOf('cluster', ['cluster'], { overlap: oneOf('maximum', 'minimum') }),
  ...slotsOf('user', PEOPLE, { rank: oneOf(1, 1, 3, 5) }),
  ...slotsOf('role', ROLES, (id) => ({
    name: nameSlot(`Role ${id}`),
    copyOf: id === '1' ? oneOf(undefined) : oneOf(undefined, undefined, undefined, '1', '1', '2', ...copied),
    drops: oneOf(undefined, 'phones', 'users'),
    ...Object.fromEntries(Object.keys(NAMED_PAGES).map((key) => [key, level])),
  })),
  ...slotsOf('group', ['1', '2', '3'], (id) => ({
    name: nameSlot(`Group ${id}`),
    login: oneOf(false, true, true),
    custom: some(ROLES),
    standard: oneOf([], [], [], ...STANDARD.slice(1).map(({ name }) => [name])),
    members: some([...PEOPLE, PROGRAM]),
    minimumRank: oneOf(1, 3, 5, 10),
  })),
  ...slotsOf('group', ['super'], {
    name: oneOf(SUPER_USERS),
    members: oneOf([], [], ['ana'], [PROGRAM]),
    minimumRank: oneOf(1, 5),
  }),
  ...slotsOf('policy', ['1'], { name: oneOf('Passwords'), ...credentialSlots }),
});

export const factory = { overlap: 'maximum', users: [], roles: STANDARD, groups: [], policies: [] };

function roleOf(drawn, known) {
  const source = byId(known, drawn.copyOf);
  const stated = {};
  if (!source || source.hasPages || PAGES[0] in source.privileges) {
    for (const [key, page] of Object.entries(NAMED_PAGES)) {
      if (source && drawn.drops === key && page in source.privileges) stated[page] = 'none';
      else if (drawn[key]) stated[page] = drawn[key];
    }
  }
  const levels = Object.entries(stated).map(([page, word]) => [
    page,
    ['none', 'read', 'update'].indexOf(word),
  ]);
  const privileges = Object.entries({ ...source?.privileges, ...Object.fromEntries(levels) });
  return {
    id: drawn.id,
    name: drawn.name,
    privileges: Object.fromEntries(privileges.filter(([, value]) => value > 0)),
    hasPages: !source || source.hasPages || PAGES[0] in source.privileges,
    copyOf: source?.name,
    stated,
  };
}

/** The manifests for a draw, and the state that they should leave. */
export function declared(draw, previous, isLive) {
  const overlap = isLive && previous !== factory ? previous.overlap : draw.cluster[0].overlap;
  const people = draw.user.map(({ id, rank }) => ({ id, name: id, rank }));
  const users = [...people, { id: PROGRAM, name: PROGRAM, rank: 1, isApplication: true }];
  const roles = draw.role.reduce((known, drawn) => [...known, roleOf(drawn, known)], STANDARD);
  const groups = draw.group.map(({ id, name, login, custom, standard, members, minimumRank }) => ({
    ...{ id, name, minimumRank },
    members: members.filter((member) => byId(users, member).rank <= minimumRank),
    roles:
      name === SUPER_USERS
        ? SUPER_ROLES
        : [
            ...(login ? [LOGIN] : []),
            ...standard,
            ...custom.flatMap((role) => byId(roles, role)?.name ?? []),
          ],
  }));

  const doc = (...parts) => document('cucm', ...parts);
  const manifests = [
    doc('EnterpriseParameters', { name: 'cluster' }, { overlappingPrivileges: overlap }),
    ...people.map((user) => doc('User', user, { rank: user.rank })),
    ...roles.slice(STANDARD.length).map((role) => {
      const origin = {
        copyOf: role.copyOf,
        ...(role.hasPages && { application: 'Cisco Call Manager Administration' }),
      };
      return doc('Role', role, { ...origin, privileges: role.stated }, byId(previous.roles, role.id));
    }),
    ...groups.map((group) => {
      const spec = {
        roles: group.name === SUPER_USERS ? undefined : group.roles,
        members: group.members.filter((name) => name !== PROGRAM),
        applicationUsers: group.members.filter((name) => name === PROGRAM),
        minimumRank: group.minimumRank,
      };
      return doc('UserGroup', group, spec, byId(previous.groups, group.id));
    }),
    ...draw.policy.map(({ id, name, ...spec }) => doc('CredentialPolicy', { name }, spec)),
  ];
  return { manifests, state: { overlap, users, roles, groups, policies: draw.policy } };
}

export const target = { prune: true };

const disagree = (state) =>
  PEOPLE.some((name) => {
    const roles = rolesOf(state, name);
    const levels = (page) => new Set(roles.map(({ privileges }) => privileges[page]).filter(Boolean));
    return roles.some((role) => role.name === LOGIN) && PAGES.some((page) => levels(page).size === 2);
  });
const inUse = (state) =>
  state.roles.filter((role) => PEOPLE.some((name) => rolesOf(state, name).includes(role)));
const peopled = (state) => state.groups.filter(({ members }) => members.length > 0);

/** Each takes the two states, and tests of whether a subject gains or keeps a fact that starts in some way. */
export const hardPlaces = (isLive) => ({
  'read meets update under Maximum': ({ after }) => after.overlap === 'maximum' && disagree(after),
  'read meets update under Minimum': ({ after }) => after.overlap === 'minimum' && disagree(after),
  ...(!isLive && {
    'the overlap parameter decides': ({ before, after }) =>
      before.overlap !== after.overlap && disagree(after),
  }),
  'an administrator rises in rank': ({ gains, keeps }) =>
    PEOPLE.some((name) => keeps(name, 'authority 5') && gains(name, 'authority 3')),
  'a user sinks into reach': ({ gains, keeps }) =>
    PEOPLE.some(
      (name) => keeps(name, 'authority 3') && !gains(name, 'authority 1') && gains(name, 'manage-user'),
    ),
  'a copy follows its source': ({ before, after }) =>
    someChanged(
      before.roles,
      inUse(after).filter(({ copyOf }) => copyOf),
      'privileges',
    ),
  'a copy of a standard role is held': ({ after }) =>
    inUse(after).some(({ copyOf }) => copyOf?.startsWith('Standard')),
  'a held role is renamed': ({ before, after }) => someChanged(before.roles, inUse(after), 'name'),
  'a group with members is renamed': ({ before, after }) =>
    someChanged(before.groups, peopled(after), 'name'),
  'a held role is deleted': ({ before, after }) => gone(inUse(before), after.roles).length > 0,
  'a group with members is deleted': ({ before, after }) => gone(peopled(before), after.groups).length > 0,
  "a group's members and roles both change": ({ before, after }) =>
    after.groups.some((group) =>
      ['members', 'roles'].every((field) => someChanged(before.groups, [group], field)),
    ),
  'someone becomes a super user': ({ gains }) => gains('ana', 'super-user'),
});
