import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { site } from '../support/project.js';
import {
  ADMINISTRATION,
  CTI,
  group,
  helpDesk,
  LOGIN,
  overlap,
  PHONES,
  role,
  SUPER_USERS,
  user,
  USERS,
} from './documents.js';

const validate = (documents, target = {}) => site('cucm', documents, target).run('validate');
const planned = async (documents) => (await site('cucm', documents).plan()).changes;
const PHONE_MANAGEMENT = 'Standard CCM Phone Management';

test('the example applies without a warning, and the help desk can then add phones', async () => {
  const folder = new URL('../../examples/cucm/', import.meta.url);
  const lab = site(
    'cucm',
    [...readdirSync(folder), '../people/teams.yaml']
      .map((file) => readFileSync(new URL(file, folder), 'utf8'))
      .join('---\n'),
  );
  expect((await lab.converge()).stderr).not.toContain('warning');
  expect((await lab.ok('can', 'ana', 'update', PHONES)).stdout).toMatch(
    /^yes\n.*ana → (team help-desk → )?Help Desk → role Help Desk → update on Phone web pages/,
  );
});

test('every kind applies together', async () => {
  const desk = group('Help Desk', { ...helpDesk[1].spec, applicationUsers: ['ticket-bot'], minimumRank: 3 });
  const { stderr } = await site('cucm', [helpDesk[0], desk, user('ana', 2), overlap('maximum')]).converge();
  expect(stderr).not.toContain('warning');
});

describe('roles', () => {
  test("another spelling, order or letter case is no change, and the catalogue's spelling is kept", async () => {
    const first = role(
      'Desk',
      { 'user web page': 'update', 'Phone  Web–Pages': 'read', 'Site pages': 'read' },
      { application: 'Cisco Unified Communications Manager Administration' },
    );
    const lab = site('cucm', [first]);
    expect((await lab.plan()).changes[0].after).toMatchObject({
      application: ADMINISTRATION,
      privileges: { [PHONES]: 'read', [USERS]: 'update' },
    });
    await lab.converge();
    lab.write('manifests/site.yaml', [
      role('DESK', { 'SITE PAGES': 'Read', [PHONES]: 'read', [USERS]: 'UPDATE' }),
    ]);
    expect((await lab.plan()).changes).toEqual([]);
  });

  test('a copy follows its source, with its own additions and omissions', async () => {
    const copy = role('A copy', { [USERS]: 'none', 'Role web pages': 'read' }, { copyOf: 'help desk' });
    const isCopy = ({ name }) => name === 'A copy';
    const lab = site('cucm', [copy, helpDesk[0]]);
    expect((await lab.plan()).changes.find(isCopy).after.privileges).toEqual({
      [PHONES]: 'update',
      'Role web pages': 'read',
    });
    await lab.converge();
    lab.write('manifests/site.yaml', [copy, role('Help Desk', { [PHONES]: 'read', [USERS]: 'read' })]);
    expect((await lab.plan()).changes.find(isCopy).after.privileges).toEqual({
      [PHONES]: 'read',
      'Role web pages': 'read',
    });
  });

  test('a source that the plan would prune is an error now, not on the next plan', async () => {
    const lab = site('cucm', [helpDesk[0]], { prune: true });
    await lab.converge();
    const { code, stderr } = await lab
      .write('manifests/site.yaml', [role('Copy', {}, { copyOf: 'Help Desk' })])
      .run('plan');
    expect([code, stderr]).toEqual([1, expect.stringContaining('this plan would delete it')]);
  });

  test('additive privileges keep what is there, also of another application', async () => {
    const lab = site('cucm', [role('Desk', { [PHONES]: 'read' })]);
    await lab.converge();
    lab.write('manifests/site.yaml', [
      role(
        'Desk',
        { 'CTI Application': 'allow', 'CTI All Devices': 'allow' },
        { application: 'CTI' },
        { additive: ['privileges'] },
      ),
    ]);
    expect((await lab.plan()).changes[0].after).toEqual({
      application: CTI,
      description: '',
      privileges: {
        [`${ADMINISTRATION}/${PHONES}`]: 'read',
        'CTI Application': 'allow',
        'CTI All Devices': 'allow',
      },
    });
    await lab.converge();
  });

  test('a resource named constructor is just an unknown resource', async () => {
    const lab = site('cucm', [role('Odd', { constructor: 'update' })]);
    expect(Object.keys((await lab.plan()).changes[0].after.privileges)).toEqual(['constructor']);
    await lab.converge();
  });
});

describe('standard groups', () => {
  test('declaring one changes its members and rank, and keeps its roles', async () => {
    const [{ action, before, after }] = await planned([
      group('standard ccm read-only', { members: ['ana'], minimumRank: 2 }),
    ]);
    expect([action, after]).toEqual(['update', { ...before, members: ['ana'], minimumRank: 2 }]);
  });

  test('CCMAdministrator stays among the super users', async () => {
    const [{ after }] = await planned([group(SUPER_USERS, { members: ['ana'], applicationUsers: [] })]);
    expect(after.applicationUsers).toEqual(['CCMAdministrator']);
  });
});

test.each([
  ['a standard role', [role(PHONE_MANAGEMENT, {})], `copyOf: ${PHONE_MANAGEMENT}`],
  ['other roles for a standard group', [group(SUPER_USERS, { roles: [LOGIN] })], 'roles cannot be changed'],
  [
    'an unknown application',
    [role('R', {}, { application: 'Cisco Call Manger Administration' })],
    `Did you mean "${ADMINISTRATION}"?`,
  ],
  [
    'no application',
    [role('R', { [PHONES]: 'read' }, { application: undefined })],
    'a role needs an application',
  ],
  ['allow on a page', [role('R', { [PHONES]: 'allow' })], 'Use read or update'],
  ['update in CTI', [role('R', { 'CTI Application': 'update' }, { application: CTI })], 'Use allow'],
  [
    'one resource in two spellings',
    [role('R', { [USERS]: 'read', 'User web page': 'update' })],
    'are the same resource',
  ],
  [
    'an unknown source',
    [role('R', {}, { copyOf: 'Standard CCM Phone Managment' })],
    `Did you mean "${PHONE_MANAGEMENT}"?`,
  ],
  ['a copy of itself', [role('R', {}, { copyOf: 'R' })], 'in a circle'],
  [
    'a copy in another application',
    [role('R', {}, { copyOf: PHONE_MANAGEMENT, application: CTI })],
    'Leave application out',
  ],
  ['an unknown role', [group('G', { roles: ['Standard CCM Admn Users'] })], `Did you mean "${LOGIN}"?`],
  [
    'a member of too low a rank',
    [user('Ana', 5), group('G', { members: ['ana'], minimumRank: 3 })],
    'minimumRank to 5',
  ],
  ['a rank beyond 10', [user('ana', 11)], '10'],
  [
    'a second set of parameters',
    [{ ...overlap('minimum'), metadata: { name: 'clustre' } }],
    'Did you mean "cluster"?',
  ],
])('%s is an error', async (_, documents, fix) => {
  const { code, stderr } = await validate(documents);
  expect(code).toBe(1);
  expect(stderr).toMatch(/site\.yaml:\d+:\d+: error: /);
  expect(stderr).toContain(fix);
});

test('lowering a rank is an error while the user is in an undeclared group that needs more', async () => {
  const lab = site('cucm', helpDesk);
  await lab.converge();
  const { code, stderr } = await lab.write('manifests/site.yaml', [user('ana', 4)]).run('plan');
  expect([code, stderr]).toEqual([
    1,
    expect.stringContaining('ana has rank 4, and "Help Desk" admits only rank 1'),
  ]);
});

test.each([
  ['an unknown resource', [role('R', { 'Phone web pgaes': 'read' })], `Did you mean "${PHONES}"?`],
  ['a resource of another application', [role('R', { 'AXL Database API': 'read' })], 'It belongs to'],
  ['a copy of inferred resources', [role('R', {}, { copyOf: PHONE_MANAGEMENT })], 'inferred'],
  ['a copy of the login role', [role('R', {}, { copyOf: LOGIN })], 'gives nothing'],
  [
    'none that drops nothing',
    [helpDesk[0], role('R', { 'Role web pages': 'none' }, { copyOf: 'Help Desk' })],
    'drops nothing',
  ],
  [
    'administration without login',
    [helpDesk[0], group('G', { roles: ['Help Desk'], members: ['ana'] })],
    `Add "${LOGIN}"`,
  ],
  ['login without administration', [group('G', { roles: [LOGIN] })], 'no administration role'],
  [
    'an end user with proxy rights',
    [group('Standard EM Authentication Proxy Rights', { members: ['ana'] })],
    'cannot authenticate by proxy',
  ],
  [
    'CCMAdministrator as an end user',
    [group(SUPER_USERS, { members: ['CCMAdministrator'] })],
    'is an application user',
  ],
])('%s is a warning', async (_, documents, text) => {
  const { code, stderr } = await validate(documents);
  expect(code).toBe(0);
  expect(stderr).toMatch(/site\.yaml:\d+:\d+: warning: /);
  expect(stderr).toContain(text);
});

test('login and administration may come from different groups', async () => {
  const halves = [
    helpDesk[0],
    group('G', { roles: ['Help Desk'], members: ['ana'] }),
    group(LOGIN, { members: ['ana'] }),
  ];
  expect(await validate(halves)).toMatchObject({ code: 0, stderr: '' });
});
