import fc from 'fast-check';
import { document, gone, oneOf, slotsOf, some, someChanged } from '../histories.js';
import { PERMISSIONS, THINGS } from './model.js';

export const PEOPLE = ['ana', 'bo', 'chen', 'dana'];

const TYPES = {
  ...{ users: 'user', admins: 'user', hosts: 'host', leads: 'user', agents: 'user', desk: 'user' },
  ...{ queues: 'queue', prompts: 'audio', servers: 'host' },
};
const BUILT_IN = ['users', 'admins', 'hosts'];

function grantsFor(holder) {
  const pairs = Object.entries(PERMISSIONS)
    .filter(([, [holders]]) => holders.includes(TYPES[holder]))
    .flatMap(([permission, [, types]]) =>
      Object.keys(TYPES)
        .filter((name) => types.includes(TYPES[name]))
        .map((name) => [permission, name]),
    );
  return some(pairs, Math.min(holder === 'users' ? 2 : 6, pairs.length));
}

function membersFor(name) {
  if (name === 'users' || name === 'hosts') return oneOf([]);
  // What a permission over a group of no hosts gives is not documented.
  if (name === 'servers') return fc.subarray(THINGS.host, { minLength: 1 });
  return name === 'admins' ? some(PEOPLE, 1) : some(THINGS[TYPES[name]] ?? PEOPLE);
}

export const slots = () =>
  slotsOf('group', Object.keys(TYPES), (id) => ({
    name: BUILT_IN.includes(id) ? oneOf(id) : oneOf(null, id, id, id),
    members: membersFor(id),
    grants: grantsFor(id),
  }));

export const factory = { people: [], groups: [] };

/** The manifests for a draw, and the state that they should leave. */
export function declared(draw) {
  const groups = draw.group.map(({ id, name, members, grants: pairs }) => {
    const grants = name === 'admins' ? { admin: ['hosts'] } : {};
    for (const [permission, over] of pairs) {
      if (!draw.group.some((group) => group.name === over)) continue;
      grants[permission] = [...new Set([...(grants[permission] ?? []), over])];
    }
    return {
      id,
      name,
      type: TYPES[id],
      members: name === 'admins' ? ['supervisor', ...members] : members,
      grants,
    };
  });
  const people = [...new Set(groups.flatMap(({ type, members }) => (type === 'user' ? members : [])))];
  const manifests = groups.map(({ name, type, members, grants }) =>
    document(
      'ucware',
      'Group',
      { name },
      { type, grants, ...(name !== 'users' && name !== 'hosts' && { members }) },
    ),
  );
  return { manifests, state: { people, groups } };
}

export const target = { prune: true };

const targets = (state) =>
  state.groups.filter(({ name }) =>
    state.groups.some(
      ({ members, grants }) => members.length > 0 && Object.values(grants).flat().includes(name),
    ),
  );

export const hardPlaces = () => ({
  'a target group changes members': ({ before, after }) =>
    someChanged(targets(before), targets(after), 'members'),
  'a target group is deleted': ({ before, after }) => gone(targets(before), after.groups).length > 0,
  'a target group is created': ({ before, after }) => gone(targets(after), before.groups).length > 0,
  "a group's members and grants both change": ({ before, after }) =>
    after.groups.some((group) =>
      ['members', 'grants'].every((field) => someChanged(before.groups, [group], field)),
    ),
  'a target changes members while a grant over it changes': ({ before, after }) =>
    after.groups.some(
      (group) =>
        someChanged(before.groups, [group], 'members') &&
        targets(before).some(({ id }) => id === group.id) !== targets(after).includes(group),
    ),
  'the grants of all users change': ({ before, after }) =>
    someChanged(before.groups, after.groups.slice(0, 1), 'grants'),
  'manager brings override_privacy': ({ gains }) =>
    PEOPLE.some((name) => gains(name, 'manager') && gains(name, 'override_privacy')),
  'a host starts to record': ({ gains }) => gains('host pbx1', 'record_call_auto'),
  'someone becomes an administrator': ({ gains }) => PEOPLE.some((name) => gains(name, 'admin')),
});
