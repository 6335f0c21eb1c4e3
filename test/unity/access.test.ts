import { describe, expect, test } from 'vitest';
import { siteWith } from './access-sites.js';
import * as d from './documents.js';
import { operations, SETTINGS, technician } from './guide.js';
import { fails, stored } from './labs.js';

const holding = (person, privileges) => d.role(`${person}'s role`, { privileges, members: [person] });

async function applied(documents) {
  const lab = stored(documents);
  await lab.converge();
  return lab;
}

async function expectAnswers(lab, answers) {
  const actual = [];
  for (const [, ...words] of answers) actual.push([await lab.can(...words), ...words]);
  expect(actual).toEqual(answers);
}

const changesOf = async (lab) =>
  (await lab.plan()).access.map(({ subjects, change, permission, object }) =>
    [subjects.join('+'), change, permission, object].join(' ').trim(),
  );

describe("the guide's table of operations", () => {
  test.each(operations)('$name needs each of its privileges, from any of the roles', ({ name, needs }) => {
    const question = siteWith([
      ...needs.map((need, index) => d.role(`Part ${index}`, { privileges: [need], members: ['all'] })),
      ...needs.map((need) =>
        holding(
          `no ${need}`,
          needs.filter((other) => other !== need),
        ),
      ),
    ]).ask(name);
    expect(question.answer('all').verdict).toBe('yes');
    for (const need of needs)
      expect(question.answer(`no ${need}`)).toEqual({
        verdict: 'no',
        reasons: [expect.stringContaining(need)],
      });
  });

  test('System Settings leaves out custom roles, the cluster, LDAP, SAML, parameters and plugins', async () => {
    const excluded =
      'Custom Roles;Cluster;LDAP;SAML Single Sign On;Enterprise Parameters;Service Parameters;Plugins';
    await expectAnswers(await applied([holding('ana', [SETTINGS])]), [
      ...excluded.split(';').map((name) => ['no', 'ana', name]),
      ...['Schedules', 'Restriction Table', 'Advanced', 'Fax Server'].map((name) => ['yes', 'ana', name]),
    ]);
  });
});

describe('roles', () => {
  test("the guide's Custom Technician has Technician's privileges, read access and two more", async () => {
    const lab = await applied([d.customTechnician(['bo'])]);
    await expectAnswers(lab, [
      ...[...technician, 'login', d.PASSWORDS, d.TASKS].map((name) => ['yes', 'bo', name]),
      ['no', 'bo', 'User Templates'],
      ['no', 'ana', 'login'],
    ]);
    expect((await lab.ok('can', 'bo', 'reset user mwi')).stdout).toContain(
      'bo → role Custom Technician → inherits Technician → Reset User MWI',
    );
    expect((await lab.ok('who', d.PASSWORDS)).stdout).toContain('bo');
    await fails(lab.run('can', 'bo', 'User Templats'), 'Did you mean "User Templates"?');
  });

  test('only a System Administrator assigns system roles and edits custom ones', async () => {
    const lab = await applied([
      d.role(d.ADMINISTRATOR, { members: ['root'] }),
      d.role('Desk', { privileges: [d.ASSIGN], members: ['ana'] }),
      holding('bo', [d.USERS]),
    ]);
    await expectAnswers(lab, [
      ['yes', 'root', 'assign', 'Technician'],
      ['yes', 'root', 'assign', 'Desk'],
      ['yes', 'root', 'Custom Roles'],
      ['no', 'ana', 'assign', 'Technician'],
      ['yes', 'ana', 'assign', 'Desk'],
      ['no', 'ana', 'Custom Roles'],
      ['no', 'ana', 'Administrator Accounts'],
      ['no', 'bo', 'assign', 'Desk'],
    ]);
  });

  test('where Cisco does not list what a system role holds, the answer is unknown, and says why', async () => {
    const lab = await applied([
      d.role('Help Desk Administrator', { members: ['ana'] }),
      d.role('Desk', { inherits: 'User Administrator', members: ['bo'] }),
    ]);
    await expectAnswers(lab, [
      ['yes', 'ana', d.PASSWORDS],
      ['unknown', 'ana', 'Reset User MWI'],
      ['yes', 'bo', 'Users'],
      ['unknown', 'bo', 'System Distribution List'],
    ]);
    const { code, stdout } = await lab.run('can', 'ana', 'Reset User MWI');
    expect(stdout).toContain('Cisco does not list the privileges of Help Desk Administrator');
    expect(code).toBe(2);
  });
});

describe('classes of service', () => {
  const site = [
    d.table('Local', ['901144*', '!9011*', '!+*', '!91???????*', '*'], { minDigits: 3, maxDigits: 15 }),
    d.table('Closed', ['!*']),
    d.cos('Sales', {
      ...{ liveReply: 'everyone', maxMessageSeconds: 600, imapPrivateMessageBodies: true, webInbox: true },
      restrictionTables: { transfer: 'Local', outcall: 'Closed' },
      members: ['ana'],
    }),
    d.cos('Staff', { liveReply: 'users', members: ['bo'] }),
    d.user('root', { mailbox: false }),
  ];

  test('features and limits', async () => {
    await expectAnswers(await applied(site), [
      ['yes', 'ana', 'webInbox'],
      ['no', 'bo', 'web inbox'],
      ['no', 'ana', 'imapPrivateMessageBodies'],
      ['yes', 'ana', 'maxMessageSeconds', '600'],
      ['no', 'ana', 'maxMessageSeconds', '601'],
      ['yes', 'bo', 'liveReply', 'users'],
      ['no', 'bo', 'liveReply', 'everyone'],
      ['no', 'root', 'recordName'],
    ]);
  });

  test('the first matching pattern and the length decide a number', async () => {
    const lab = await applied(site);
    await expectAnswers(lab, [
      ['yes', 'ana', 'transfer', '90114420'],
      ['no', 'ana', 'transfer', '9 011 49 30'],
      ['yes', 'ana', 'transfer', '91555123'],
      ['no', 'ana', 'transfer', '915551234'],
      ['no', 'ana', 'transfer', '12'],
      ['no', 'ana', 'transfer', '1234567890123456'],
      ['no', 'ana', 'outcall'],
      ['unknown', 'ana', 'fax', '1234'],
      ['yes', 'ana', 'liveReply', '90114420'],
      ['no', 'ana', 'liveReply', '+4930123'],
      ['yes', 'bo', 'transfer', '1234'],
      ['no', 'bo', 'liveReply', '1234'],
    ]);
    expect((await lab.run('can', 'ana', 'transfer', '9011493')).stdout).toContain(
      'ana → class of service Sales → restriction table Local → 9011493: pattern 9011* is blocked',
    );
  });
});

describe('in a plan', () => {
  test('editing a role reaches its members, and a way to become an administrator is a warning', async () => {
    const desk = (privileges) => [d.role('Desk', { privileges, members: ['ana', 'bo'] })];
    const lab = (await applied(desk([d.TASKS]))).declare(desk([d.ASSIGN]));
    expect((await changesOf(lab)).sort()).toEqual([`ana+bo gain ${d.ASSIGN}`, `ana+bo loss ${d.TASKS}`]);
    lab.declare([...desk([d.TASKS]), d.role('Remote Administrator', { members: ['cy'] })]);
    expect((await lab.plan()).warnings.join()).toContain('cy can edit the database directly');
  });

  test('access to all mailboxes comes before what a move to another class brings', async () => {
    const lab = await applied([d.cos('A', { members: ['ana'] })]);
    lab.declare([
      d.cos('B', { imap: true, imapMessageBodies: false, members: ['ana'] }),
      d.role('Mailbox Access Delegate Account', { members: ['zed'] }),
    ]);
    expect(await changesOf(lab)).toEqual(['zed gain All Mailboxes', 'ana gain imap']);
  });

  test('editing a restriction table shows the numbers that open, and a policy can forbid them', async () => {
    const sales = d.cos('Sales', { restrictionTables: { transfer: 'T' }, members: ['ana'] });
    const lab = await applied([sales, d.table('T', ['!9*', '*'])]);
    const opened = [sales, d.table('T', ['944*', '!9*', '*'])];
    expect(await changesOf(lab.declare(opened))).toContain('ana gain transfer 944* (such as 94450123)');
    lab.declare([...opened, d.policy('no-uk', { permission: 'transfer', object: '94420', only: [] })]);
    await fails(lab.apply(), /no-uk.*ana → class of service Sales → restriction table T/);
  });

  test('spelling out an inherited role, or rewriting a table, changes no access', async () => {
    const sales = d.cos('Sales', { restrictionTables: { transfer: 'T' }, members: ['ana'] });
    const lab = await applied([d.customTechnician(['bo']), sales, d.table('T', ['!9*', '*'])]);
    lab.declare([
      d.role('Custom Technician', {
        inherits: '',
        privileges: [...technician, d.PASSWORDS, d.TASKS],
        members: ['bo'],
      }),
      sales,
      d.table('T', ['!9', '!9?*', '*']),
    ]);
    expect(await lab.plan()).toMatchObject({ changes: [{}, {}], access: [] });
  });
});

test('a plan words limits, levels and numbers as a person would', async () => {
  const lab = stored([d.cos('Sales', { maxMessageSeconds: 600, liveReply: 'users', members: ['ana'] })]);
  const { stdout } = await lab.ok('plan');
  for (const words of ['maxMessageSeconds above 300, up to 600', 'liveReply to users'])
    expect(stdout).toContain(`+ ${words}\n`);
  const { stdout: holders } = await lab.ok('who', 'transfer', '5551', '--planned');
  expect(holders).toContain('transfer to 5551');
});

test('a pattern asks about every number that matches it', async () => {
  const patterns = [
    { pattern: '901144*', blocked: false },
    { pattern: '9011*', blocked: true },
    { pattern: '*', blocked: false },
  ];
  const abroad = { ...d.table('Abroad', []), spec: { patterns } };
  const lab = await applied([
    abroad,
    d.cos('Sales', { restrictionTables: { transfer: 'Abroad' }, members: ['ana'] }),
  ]);
  await expectAnswers(lab, [
    ['yes', 'ana', 'transfer', '9011*'],
    ['yes', 'ana', 'transfer', '9011?4*'],
    ['no', 'ana', 'transfer', '901149*'],
    ['no', 'ana', 'transfer', '9011?'],
    ['yes', 'ana', 'transfer', '*72'],
  ]);
});

test("a role's name asks who has it, or one that inherits it", async () => {
  const lab = await applied([d.customTechnician(['bo']), d.role(d.ADMINISTRATOR, { members: ['ana'] })]);
  await expectAnswers(lab, [
    ['yes', 'ana', 'system administrator'],
    ['no', 'bo', d.ADMINISTRATOR],
    ['yes', 'bo', 'Technician'],
    ['yes', 'bo', 'role', 'Custom Technician'],
  ]);
});

test('a template that starts to give a role is a path to more access', async () => {
  const lab = stored([d.template('voicemailusertemplate', { roles: [d.ADMINISTRATOR] })]);
  expect((await lab.plan()).warnings).toEqual([expect.stringMatching(/^Opens a path.*System Administrator/)]);
  await lab.converge();
  expect((await lab.plan()).warnings).toEqual([]);
});
