// Who holds what on Unity Connection, after Cisco's "User Attributes" and its rules for restriction tables.
// A state has `tables`, `classes`, `roles`, `templates`, `rules` and `users`, which refer to each other by id.
import { byId, CREDENTIAL_STRENGTH, weaker } from '../holdings.js';

export const CALLER = 'any caller';
export const ADMINISTRATOR = 'System Administrator';

export const P = {
  read: 'Read Access to System Configuration Data - Read Access',
  users: 'Manage Users - Full Access',
  names: 'Manage Users: User Name Attributes - View, Update',
  assign: 'Manage Users: Assign/Unassign Roles',
  templates: 'Templates: User Templates - Full Access',
  passwords: 'Reset User Passwords',
  lamps: 'Reset User MWI',
  handlers: 'Call Management: Directory Handlers - Full Access',
  handlerEdits: 'Call Management: Directory Handlers - View, Create, Update',
  settings: 'System Settings - Full Access',
  advanced: 'System Settings: Advanced - Full Access',
  tables: 'System Settings: Restriction Tables - Full Access',
  cluster: 'System Settings: Cluster, Plugins, LDAP, SAML, Enterprise and Service Parameters - Full Access',
  telephony: 'Telephony Integrations - Full Access',
};
const INCLUDES = {
  [P.users]: [P.names],
  [P.handlers]: [P.handlerEdits],
  [P.settings]: [P.advanced, P.tables],
};
export const OPERATIONS = { 'User Templates': [P.templates, P.users] };
export const RESERVED = ['Assign System Roles', 'Custom Roles', 'Administrator Accounts'];

export const SWITCHES = ['webInbox', 'imap', 'imapMessageBodies'];
export const LEVELS = {
  liveReply: { none: [], users: ['users'], everyone: ['users', 'everyone'] },
  alternateExtensions: { none: [], view: ['view'], manage: ['manage'], both: ['view', 'manage'] },
  playbackDevice: { any: ['computer', 'phone'], computer: ['computer'], phone: ['phone'] },
};
export const SECONDS = [1, 60, 61, 300, 301, 600];
export const USES = ['transfer', 'outcall', 'fax'];

const extended = (numbers) => numbers.flatMap((number) => [...'095+'].map((key) => number + key));
const short = [1, 2, 3, 4].flatMap((length) => Array.from({ length }).reduce(extended, ['']));

/** Every number of up to four keys, where 5 stands for the keys that no pattern names, and a few long ones. */
export const NUMBERS = [...short, '95550123', '9011442079460000', '+442079460000', '919005550100'];

function matches(pattern, number) {
  if (pattern === '') return number === '';
  if (pattern[0] === '*')
    return matches(pattern.slice(1), number) || (number !== '' && matches(pattern, number.slice(1)));
  return number !== '' && [number[0], '?'].includes(pattern[0]) && matches(pattern.slice(1), number.slice(1));
}

/** The first pattern that matches decides. One that starts with `!` blocks. */
function passes({ patterns, minDigits, maxDigits }, number) {
  if (number.length < minDigits || number.length > maxDigits) return false;
  return patterns.find((pattern) => matches(pattern.replace('!', ''), number))?.startsWith('!') === false;
}

export const worlds = [{}];

export const subjects = (state) => [CALLER, ...state.users.map(({ name }) => name)];

/** The account's roles, and the system roles that those inherit. */
export const rolesOf = (state, user) =>
  user.roles
    .map((id) => byId(state.roles, id))
    .flatMap((role) => [role, byId(state.roles, role.inherits) ?? []].flat());

function administration(state, user) {
  const roles = rolesOf(state, user);
  if (roles.some(({ name }) => name === ADMINISTRATOR))
    return [...Object.values(P), ...Object.keys(OPERATIONS), ...RESERVED];
  const privileges = roles
    .flatMap((role) => (role.isSystem ? role.privileges : [P.read, ...role.privileges]))
    .flatMap((privilege) => [privilege, ...(INCLUDES[privilege] ?? [])]);
  const operations = Object.keys(OPERATIONS).filter((name) =>
    OPERATIONS[name].every((need) => privileges.includes(need)),
  );
  return [...privileges, ...operations];
}

export function held(state, subject) {
  const dialling = (use, table) =>
    (state.numbers ?? NUMBERS)
      .filter((number) => passes(byId(state.tables, table), number))
      .map((number) => `${use} ${number}`);
  if (subject === CALLER) return dialling('systemTransfer', state.systemTransfer);

  const user = state.users.find(({ name }) => name === subject);
  const cos = byId(state.classes, user.cos);
  if (!cos) return administration(state, user);
  return [
    ...administration(state, user),
    'mailbox',
    ...SWITCHES.filter((name) => cos[name] && (name !== 'imapMessageBodies' || cos.imap)),
    ...Object.entries(LEVELS).flatMap(([name, levels]) =>
      levels[cos[name]].map((level) => `${name} ${level}`),
    ),
    ...SECONDS.filter((limit) => limit <= cos.maxMessageSeconds).map((limit) => `maxMessageSeconds ${limit}`),
    ...USES.flatMap((use) => dialling(use, cos[use])),
    ...(cos.liveReply === 'everyone' ? dialling('liveReply', cos.transfer) : []),
    ...(['manage', 'both'].includes(cos.alternateExtensions)
      ? dialling('addAlternateExtension', state.extensions)
      : []),
  ];
}

/** The server's own accounts are in these. */
const INSTALLED = ['Voice Mail User COS', 'System'];

/** Both states as a plan sees them: with the next account of each template, and the next member of what is empty. */
export function compared(before, after, numbers = []) {
  const isEmpty = ({ id }) => !after.users.some((user) => user.cos === id || user.roles.includes(id));
  const withNext = (state) => {
    const each = (kind, wanted, joiner) =>
      after[kind].filter(wanted).map(({ id, name }) => {
        const { label, ...user } = joiner(name, byId(state[kind], id));
        return { name: label, roles: [], ...user };
      });
    const users = [
      ...state.users,
      ...gone(before.users, after.users, state),
      ...each(
        'templates',
        () => true,
        (name, template) => ({
          label: `the next account from UserTemplate "${name}"`,
          ...(template && { cos: template.cos, roles: template.roles }),
        }),
      ),
      ...each(
        'classes',
        (cos) => !INSTALLED.includes(cos.name) && isEmpty(cos),
        (name, cos) => ({ label: `the next member of ClassOfService "${name}"`, cos: cos?.id }),
      ),
      ...each(
        'roles',
        (role) => !role.isSystem && isEmpty(role),
        (name, role) => ({
          label: `the next member of Role "${name}"`,
          roles: role ? [role.id] : [],
        }),
      ),
    ];
    return { ...state, users, numbers: [...NUMBERS, ...numbers] };
  };
  const gone = (was, now, state) =>
    [...was, ...now]
      .filter(({ name }) => !state.users.some((user) => user.name === name))
      .map(({ name }) => ({ name, roles: [] }));
  return [withNext(before), withNext(after)];
}

const CLASS_STRENGTH = { secureMessages: (value) => ['never', 'ask', 'private', 'always'].indexOf(value) };

/** A template that turns to another class or rule, which protects its next account less than the last one did. */
const turned = (before, after, { list, key, field, strength }) =>
  after.templates.flatMap((template) => {
    const [was, now] = [
      byId(before[list], byId(before.templates, template.id)?.[key]),
      byId(after[list], template[key]),
    ];
    const isWeaker = was?.id !== now?.id && weaker('', was, now, strength).length > 0;
    if (!isWeaker) return [];
    // A plan calls what it renames by the new name throughout.
    const { name } = byId(after[list], was.id) ?? was;
    return `UserTemplate ${template.name} ${field} ${name} to ${now.name}`;
  });

export const weakenings = (before, after) => [
  ...turned(before, after, {
    list: 'classes',
    key: 'cos',
    field: 'classOfService',
    strength: CLASS_STRENGTH,
  }),
  ...turned(before, after, {
    list: 'rules',
    key: 'rule',
    field: 'passwordSettings.pin.authenticationRule',
    strength: CREDENTIAL_STRENGTH,
  }),
  ...after.rules.flatMap((rule) =>
    weaker('AuthenticationRule', byId(before.rules, rule.id), rule, CREDENTIAL_STRENGTH),
  ),
  ...after.classes.flatMap((cos) =>
    weaker('ClassOfService', byId(before.classes, cos.id), cos, CLASS_STRENGTH),
  ),
  ...after.users.flatMap((user) => {
    const was = byId(before.classes, byId(before.users, user.id)?.cos);
    return weaker('ClassOfService', was, byId(after.classes, user.cos), CLASS_STRENGTH);
  }),
];
