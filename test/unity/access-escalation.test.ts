import { expect, test } from 'vitest';
import { siteWith } from './access-sites.js';
import * as d from './documents.js';

const TABLES = 'System Settings: Restriction Tables - Full Access';
const TEMPLATES = 'Templates: User Templates - Full Access';
const ABROAD = ['transfer', '9011442079460000'];

const custom = (...privileges) => d.role('Hers', { privileges, members: ['ana'] });
const system = (name) => d.role(name, { members: ['ana'] });
const root = d.role(d.ADMINISTRATOR, { members: ['root'] });
const tasks = (members = []) => d.role('Tasks', { privileges: [d.TASKS], members });
const exporter = [
  d.table('Open', ['*']),
  d.cos('Export', { restrictionTables: { transfer: 'Open' }, members: ['bo'] }),
];

// prettier-ignore
test.each([
  ['assigning roles gives a custom role', [custom(d.ASSIGN), tasks()], [d.TASKS], 'unknown', 'takes the role Tasks'],
  ['and what it inherits', [custom(d.ASSIGN), d.role('T', { inherits: 'Technician' })], ['Phone System'], 'unknown', 'inherits Technician'],
  ['but no system role', [custom(d.ASSIGN), tasks(), root], [d.ADMINISTRATOR], 'no'],
  ["a new password gives another's custom role", [custom(d.PASSWORDS), tasks(['bo'])], [d.TASKS], 'unknown', 'resets the password of bo'],
  ['and their dialling', [custom(d.PASSWORDS), ...exporter], ABROAD, 'unknown', 'resets the password of bo'],
  ['but not that of someone with a system role', [custom(d.PASSWORDS, d.USERS), root, tasks(['root'])], [d.TASKS], 'no'],
  ['even by inheritance', [d.role('Desk', { inherits: 'Help Desk Administrator', members: ['ana'] }), root], [d.ADMINISTRATOR], 'no'],
  ['the help desk may become an administrator', [system('Help Desk Administrator'), root], [d.ADMINISTRATOR], 'unknown', 'resets the password of root'],
  ['as may a user administrator', [system('User Administrator'), root], [d.ADMINISTRATOR], 'unknown', 'resets the password of root'],
  ['editing classes gives any number', [custom(d.CLASSES)], ABROAD, 'yes', 'edits a class of service'],
  ['and any feature', [custom(d.CLASSES)], ['imapPrivateMessageBodies'], 'yes', 'edits a class of service'],
  ['editing tables gives any number', [custom(TABLES)], ABROAD, 'yes', 'edits a restriction table'],
  ['editing users gives any number', [custom(d.USERS)], ABROAD, 'yes', 'no table checks'],
  ["a template gives its roles", [custom(d.USERS, TEMPLATES), tasks(), d.template('t', { roles: ['Tasks'] })], [d.TASKS], 'unknown', 'from the template t'],
  ['except the administrator template', [custom(d.USERS, TEMPLATES)], [d.ADMINISTRATOR], 'no'],
  ['the database gives everything', [system('Remote Administrator')], [d.ADMINISTRATOR], 'unknown', 'edits the database'],
  ['steps follow each other', [custom(d.ASSIGN), d.role('Tables', { privileges: [TABLES] })], ABROAD, 'unknown', /takes the role Tables.*edits a restriction table/],
  ['other privileges lead nowhere', [custom(d.TASKS), root, ...exporter], ABROAD, 'no'],
])('%s', (_, documents, [permission, object], verdict, step = 'No known way') => {
  const site = siteWith(documents);
  expect(site.ask(permission, object).answer('ana').verdict).toBe('no');
  const answer = site.ask(permission, object, { reachable: true }).answer('ana');
  expect(answer.verdict).toBe(verdict);
  expect(answer.reasons.join('\n')).toMatch(step);
});
