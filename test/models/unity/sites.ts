import fc from 'fast-check';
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
import { ADMINISTRATOR, LEVELS, P, SWITCHES, USES } from './model.js';

const MAILBOXES = ['ana', 'bo', 'cy'];
export const PEOPLE = [...MAILBOXES, 'op'];
export const SYSTEM_TRANSFER = 'Default System Transfer';
export const EXTENSIONS = 'User-Defined and Automatically-Added Alternate Extensions';

/** Of the model's privileges, those that the guide lists for each. A server has the lists of the others. */
const SYSTEM_ROLES = Object.entries({
  [ADMINISTRATOR]: Object.values(P),
  Technician: [P.read, P.advanced, P.cluster, P.telephony, P.lamps],
  'Read Only Administrator': [P.read],
  'Help Desk Administrator': [],
}).map(([name, privileges]) => ({ id: name, name, privileges, isSystem: true }));

const pattern = fc
  .tuple(
    oneOf('', '!'),
    oneOf('9*', '90*', '9?', '909', '0', '0*', '+*', '9+*', '??', '???*', '?9*', '*0', '9011???????*'),
  )
  .map((parts) => parts.join(''));
const tableSlots = {
  patterns: fc.uniqueArray(pattern, { maxLength: 3, selector: (text) => text.replace('!', '') }),
  last: oneOf('!*', '*'),
  minDigits: oneOf(1, 1, 2),
  maxDigits: oneOf(40, 4, 3),
};
const CUSTOM = ['r1', 'r2'];

export function slots(isLive) {
  const unpublished = isLive ? ['Help Desk Administrator'] : [];
  const system = ['Technician', 'Read Only Administrator', ...unpublished];
  const table = oneOf('transfer', 't1', 't2');
  const tableNames = {
    transfer: oneOf('Default Transfer'),
    system: oneOf(SYSTEM_TRANSFER, SYSTEM_TRANSFER, 'Callers'),
    extensions: oneOf(EXTENSIONS),
  };
  return {
    ...slotsOf('table', ['transfer', 'system', 'extensions', 't1', 't2'], (id) => ({
      name: tableNames[id] ?? nameSlot(`Table ${id}`),
      ...tableSlots,
    })),
    ...slotsOf('cos', ['c0', 'c1', 'c2'], (id) => ({
      name: id === 'c0' ? oneOf('Voice Mail User COS') : nameSlot(`Class ${id}`),
      ...Object.fromEntries(SWITCHES.map((name) => [name, fc.boolean()])),
      ...Object.fromEntries(
        Object.entries(LEVELS).map(([name, levels]) => [name, oneOf(...Object.keys(levels))]),
      ),
      ...Object.fromEntries(USES.map((use) => [use, table])),
      maxMessageSeconds: oneOf(300, 60, 600),
      secureMessages: oneOf('private', 'private', 'always', 'ask', 'never'),
    })),
    ...slotsOf('role', CUSTOM, (id) => ({
      name: nameSlot(`Role ${id}`),
      inherits: oneOf('', '', 'Technician', ...unpublished),
      privileges: some(Object.values(P).slice(1), 4),
      members: some(PEOPLE),
      isAdditive: oneOf(false, false, true),
    })),
    ...slotsOf('role', system, (id) => ({ name: oneOf(null, id), members: some(PEOPLE, 2) })),
    ...slotsOf('role', [ADMINISTRATOR], (id) => ({ name: oneOf(null, id), members: some(PEOPLE, 1) })),
    ...slotsOf('template', ['staff'], {
      name: oneOf('staff', 'staff', 'crew'),
      cos: oneOf('c0', 'c1', 'c2'),
      rule: oneOf('a', 'b'),
      roles: some([...CUSTOM, ...system], 2),
    }),
    ...slotsOf('user', PEOPLE, (id) => ({
      name: oneOf(null, id, id),
      ...(id !== 'op' && { listedIn: oneOf(undefined, 'c0', 'c1', 'c2'), fromStaff: fc.boolean() }),
    })),
    ...slotsOf('rule', ['a', 'b'], (id) => ({ name: oneOf(`PINs ${id}`), ...credentialSlots })),
  };
}

export const factory = { tables: [], classes: [], roles: SYSTEM_ROLES, templates: [], rules: [], users: [] };

/** A template is copied once. A class that does not list a user leaves them where they are; a role's list is exact. */
function userOf({ id, name, listedIn, fromStaff }, { roles, classes, staff, previous }) {
  const fresh = id === 'op' ? { roles: [ADMINISTRATOR] } : fromStaff ? staff : { cos: 'c0', roles: [] };
  const origin = byId(previous.users, id) ?? fresh;
  const wanted = byId(classes, listedIn)?.id;
  const listed = origin.cos && !byId(classes, origin.cos) ? (wanted ?? 'c0') : wanted;
  const holds = (role) => {
    const keeps = (!role.members || role.isAdditive) && origin.roles.includes(role.id);
    return keeps || role.members?.includes(name);
  };
  return {
    id,
    name,
    fromStaff,
    listed,
    cos: listed ?? origin.cos,
    roles: roles.filter(holds).map((role) => role.id),
  };
}

function stateOf(draw, previous) {
  const tables = draw.table.map(({ last, patterns, ...table }) => ({
    ...table,
    patterns: [...patterns, last],
  }));
  const classes = draw.cos.map((cos) => ({
    ...cos,
    ...Object.fromEntries(USES.map((use) => [use, byId(tables, cos[use])?.id ?? 'transfer'])),
  }));
  const roles = [
    ...SYSTEM_ROLES.map((role) => ({ ...role, ...byId(draw.role, role.id) })),
    ...draw.role.filter(({ id }) => CUSTOM.includes(id)),
  ].map((role) => ({ ...role, members: role.members?.filter((name) => byId(draw.user, name)) }));
  const templates = draw.template.map((template) => ({
    ...template,
    cos: byId(classes, template.cos)?.id ?? 'c0',
    roles: template.roles.filter((id) => byId(roles, id)),
  }));
  const users = draw.user.map((user) => userOf(user, { roles, classes, staff: templates[0], previous }));
  return {
    tables,
    classes,
    roles,
    templates,
    users,
    rules: draw.rule,
    systemTransfer: 'system',
    extensions: 'extensions',
  };
}

/** The manifests for a draw, and the state that they should leave. */
export function declared(draw, previous) {
  const state = stateOf(draw, previous);
  const nameOf = (kind, id) => byId(state[kind], id).name;
  const each = (kind, list, specOf) =>
    state[list].flatMap((object) => {
      const earlier =
        byId(previous[list], object.id) ?? (object.id === 'system' ? { name: SYSTEM_TRANSFER } : undefined);
      const spec = specOf(object);
      return spec
        ? document('unity', kind, object, spec, earlier, object.isAdditive && { additive: ['members'] })
        : [];
    });
  const manifests = [
    ...each('RestrictionTable', 'tables', ({ patterns, minDigits, maxDigits }) => ({
      patterns: patterns.map((text) => ({ pattern: text.replace('!', ''), blocked: text.startsWith('!') })),
      ...{ minDigits, maxDigits },
    })),
    ...each('ClassOfService', 'classes', ({ id, name, transfer, outcall, fax, ...settings }) => ({
      ...settings,
      restrictionTables: Object.fromEntries(
        Object.entries({ transfer, outcall, fax }).map(([use, table]) => [use, nameOf('tables', table)]),
      ),
      members: state.users.filter(({ listed }) => listed === id).map((user) => user.name),
    })),
    ...each('Role', 'roles', ({ name, isSystem, inherits, privileges, members }) =>
      isSystem
        ? members && { members: name === ADMINISTRATOR ? ['admin', ...members] : members }
        : { inherits, privileges, members },
    ),
    ...each('UserTemplate', 'templates', ({ cos, roles, rule }) => ({
      passwordSettings: { pin: { authenticationRule: nameOf('rules', rule) } },
      classOfService: nameOf('classes', cos),
      roles: roles.map((id) => nameOf('roles', id)),
    })),
    ...each('User', 'users', ({ id, fromStaff }) =>
      id === 'op'
        ? { mailbox: false }
        : { extension: `10${PEOPLE.indexOf(id)}`, template: fromStaff ? state.templates[0].name : undefined },
    ),
    ...each('AuthenticationRule', 'rules', ({ id, name, ...spec }) => spec),
  ];
  return { manifests, state };
}

export const target = { prune: ['User', 'Role', 'ClassOfService', 'RestrictionTable', 'UserTemplate'] };

const heldRoles = (state) =>
  state.roles.filter(({ id }) => state.users.some(({ roles }) => roles.includes(id)));
const usedClasses = (state) => state.classes.filter(({ id }) => state.users.some(({ cos }) => cos === id));
const usedTables = (state) =>
  state.tables.filter(({ id }) => usedClasses(state).some((cos) => USES.some((use) => cos[use] === id)));
const moved = (before, after) => after.users.filter((user) => someChanged(before.users, [user], 'cos'));

export const hardPlaces = () => ({
  'an inherited role changes': ({ before, after }) => someChanged(before.roles, heldRoles(after), 'inherits'),
  'a template gives a new user a role': ({ before, after }) =>
    gone(after.users, before.users).some(
      ({ name, cos, roles }) => cos && roles.some((id) => !byId(after.roles, id).members?.includes(name)),
    ),
  "an exact list keeps a template's role from a new user": ({ before, after }) =>
    gone(after.users, before.users).some(
      ({ fromStaff, roles }) => fromStaff && after.templates[0].roles.some((id) => !roles.includes(id)),
    ),
  'an account that was denied the role of its template is deleted': ({ before, after }) =>
    gone(before.users, after.users).some(({ id, roles }) => id === 'op' && !roles.includes(ADMINISTRATOR)),
  'a user moves to a class whose tables change': ({ before, after }) =>
    moved(before, after).some(({ cos }) =>
      USES.some((use) => someChanged(before.classes, [byId(after.classes, cos)], use)),
    ),
  'a class with members is deleted': ({ before, after }) =>
    gone(usedClasses(before), after.classes).length > 0,
  'a class with members is renamed': ({ before, after }) =>
    someChanged(before.classes, usedClasses(after), 'name'),
  'a held role is deleted': ({ before, after }) => gone(heldRoles(before), after.roles).length > 0,
  'a held role is renamed': ({ before, after }) => someChanged(before.roles, heldRoles(after), 'name'),
  'a mailbox is deleted': ({ before, after }) => gone(before.users, after.users).some(({ cos }) => cos),
  'a table in use changes patterns': ({ before, after }) =>
    someChanged(before.tables, usedTables(after), 'patterns'),
  'callers may transfer to more numbers': ({ gains }) => gains('any caller', 'systemTransfer'),
  'the system transfer table has been renamed': ({ before }) =>
    byId(before.tables, 'system').name !== SYSTEM_TRANSFER,
});
