import { describe, expect, test } from 'vitest';
import { sample } from '../support/sample.js';
import * as d from './documents.js';
import { fails, live, objectsIn, reimport, withExample } from './labs.js';

const numbered = (count, prefix = 'user') => Array.from({ length: count }, (_, index) => `${prefix}${index}`);
const sales = [
  d.cos('Sales', { members: ['ana'] }),
  d.customTechnician(['ana']),
  d.user('ana', { extension: '1' }),
];

async function requestsOfPlan({ server, lab }) {
  const before = server.requests.length;
  expect((await lab.plan()).changes).toEqual([]);
  return server.requests.slice(before);
}

describe('lists', () => {
  test.each(sample([0, 1, 19, 20, 21, 41], 1, 4))('%i users are all read in pages of 20', async (count) => {
    const { server, lab } = await live([d.partition('P')], {}, { backend: { pageSize: 20 } });
    server.addUsers(numbered(count));
    await lab.ok('snapshot');
    expect(lab.spec('ClassOfService', d.VOICEMAIL, 'snapshots').members).toEqual(numbered(count).sort());
    const pages = server.requests.filter(({ path }) => path.startsWith('/vmrest/users?rows'));
    expect(pages).toHaveLength(Math.max(1, Math.ceil(count / 20)));
  });

  test('a server that caps its pages below the size asked for is still read whole', async () => {
    const { server, lab } = await live([d.partition('P')], { pageCap: 7 });
    server.addUsers(numbered(30));
    await lab.ok('snapshot');
    expect(lab.spec('ClassOfService', d.VOICEMAIL, 'snapshots').members).toHaveLength(30);
  });

  test('a total beyond any site is refused, not paged through', async () => {
    const { server, lab } = await live(sales);
    const body = JSON.stringify({ '@total': '900000000', User: { ObjectId: '1' } });
    server.inject({
      type: 'reply',
      status: 200,
      body,
      when: ({ path }) => path.startsWith('/vmrest/users?'),
    });
    await fails(lab.run('plan'), 'longer than the limit of 1,000,000 rows');
  });

  test('rows that never arrive are an error, not a shorter list', async () => {
    const { server, lab, writes } = await live(sales, {}, { backend: { pageSize: 20 } });
    server.addUsers(numbered(30));
    server.inject({ type: 'missing-rows', when: ({ path }) => /users\?.*pageNumber=2/.test(path) });
    await fails(lab.apply(), 'the server counts 30 rows and sent 29');
    expect(writes()).toEqual([]);
  });
});

describe('requests', () => {
  test('undeclared users cost one request per page, and none each', async () => {
    const site = await live(sales);
    await site.lab.converge();
    const few = await requestsOfPlan(site);
    site.server.addUsers(numbered(2500));
    expect(few.length).toBeLessThanOrEqual(80);
    expect(await requestsOfPlan(site)).toHaveLength(few.length + 2);
  });

  test("a few users' schedules are read one by one, and many as a list", async () => {
    const names = numbered(100);
    const site = await live([d.partition(d.FIRST_PARTITION)]);
    site.server.addUsers(names);
    const { length } = await requestsOfPlan(site);
    const scheduled = names.map((name) => d.user(name, { schedule: 'Weekdays' }));
    site.lab.declare(scheduled.slice(0, 3));
    expect(await requestsOfPlan(site)).toHaveLength(length + 3);
    site.lab.declare(scheduled);
    expect(await requestsOfPlan(site)).toHaveLength(length + 1);
  });

  test('one login serves a whole apply, with at most three requests at once', async () => {
    const { server, lab } = await live(sales, { latencyMs: 5, loginLimit: 3 });
    await lab.ok('apply', '--auto-approve');
    expect(server.logins).toBe(1);
    expect(server.maxConcurrent).toBeGreaterThan(1);
    expect(server.maxConcurrent).toBeLessThanOrEqual(3);
    expect(server.requests.slice(1).every(({ headers }) => headers.authorization && headers.cookie)).toBe(
      true,
    );
  });

  test('a refused login is not tried again', async () => {
    const { server, lab } = await live(sales);
    lab.env.PHONE_PASSWORD = 'wrong';
    await fails(lab.run('plan'), /login|password/);
    expect(server.requests).toHaveLength(1);
  });
});

test.each(
  sample(
    [
      { lowerCaseKeys: true, emptyFields: true, jsonErrors: 'xml', mailboxStoresPath: 'voicemailboxstores' },
      { templateSchedule: 'template', listFactoryTemplate: false, listInheritedPrivileges: false },
      { without: ['policies'], newPattern: 'before-last', frozenFinalPattern: true, host: 'cuc1' },
      { customRolesInPolicies: false, pageCap: 5 },
    ],
    0,
    2,
  ),
)('the example applies, plans empty and survives import on a server with %j', async (quirks) => {
  const { lab } = await live([], quirks, { prune: true });
  await withExample(lab).converge();
  await reimport(lab);
});

describe('role assignments', () => {
  test("a call handler's owner is no Greeting Administrator", async () => {
    const { server, lab } = await live([d.role('Greeting Administrator', { members: [] })]);
    server.addUsers(['ana']);
    server.addHandlerOwner('ana');
    expect((await lab.plan()).changes).toEqual([]);
  });

  test("the account's own custom role shows when the one list leaves such roles out", async () => {
    const { server, lab } = await live([d.role('Desk', { members: ['ringfence'] })], {
      customRolesInPolicies: false,
    });
    server.addUsers(['ana']);
    server.addRole('Desk');
    for (const holder of ['ana', 'ringfence']) server.assignRole(holder, 'Desk');
    await lab.converge();
    expect(server.rolesOf('ana')).toEqual([]);
  });

  test('before 12.5 SU3 accounts without a mailbox keep their roles managed, and nothing else', async () => {
    const { server, lab } = await live([d.role('Technician', { members: ['admin'] })], {
      without: ['adminusers'],
    });
    await lab.converge();
    expect(server.rolesOf('admin')).toEqual([d.ADMINISTRATOR, 'Technician']);
    await fails(lab.declare([d.user('new', { mailbox: false })]).run('plan'), 'need release 12.5 SU3');
  });

  test('a release without custom roles refuses them in the plan', async () => {
    const { lab } = await live([d.role('Desk')], { without: ['customroles', 'systemroles', 'privileges'] });
    await fails(lab.run('plan'), 'no API for custom roles');
  });
});

test("the server's own catalogue decides names and answers", async () => {
  const { server, lab } = await live([
    d.role('Desk', { privileges: ['Call Management: Call Routing Rules - Full Access'], members: ['bo'] }),
    d.role('Help Desk Administrator', { members: ['ana'] }),
  ]);
  server.addUsers(['ana', 'bo']);
  await lab.converge();
  expect(server.privilegesOf('Desk')).toContain('Call Management:  Call Routing Rules - Full Access');
  expect(await lab.can('bo', 'Call Routing')).toBe('yes');
  expect(await lab.can('ana', 'Reset User MWI')).toBe('yes');
  expect(await lab.can('ana', 'Users')).toBe('no');

  lab.declare([
    d.template('t', { timeZone: 'Europe/Berln', unifiedMessagingAccounts: { Exchang: {} } }),
    d.role('Desk', { members: ['anna'] }),
  ]);
  for (const command of [['plan'], ['plan', '--snapshot'], ['validate']])
    await fails(
      lab.run(...command),
      /error: .*"Europe\/Berlin"\?[^]*error: .*"Exchange"\?[^]*error: .*"ana"\?/,
    );
});

test('before the first snapshot, validate only warns of what the server may have', async () => {
  const { lab } = await live([
    d.user('ana', { lastName: 'Ruiz', partition: 'cuc1 Partition' }),
    d.template('t', { notificationDevices: { Duty: { delayMinutes: 5 } } }),
  ]);
  expect((await lab.ok('validate')).stderr.match(/warning: .*no snapshot yet/g)).toHaveLength(3);
});

test('values that a manifest cannot state are reported, left alone, and left out by import', async () => {
  const { server, lab } = await live([d.cos('Odd'), d.template('odd')], {}, { prune: true });
  server.create('coses', { DisplayName: 'Odd', AccessOutsideLiveReply: 'true' });
  server.create('usertemplates?templateAlias=voicemailusertemplate', {
    Alias: 'odd',
    DisplayName: 'Odd',
    Language: '9999',
    UseDefaultLanguage: 'false',
  });
  const { changes, warnings } = await lab.plan();
  expect(changes).toEqual([]);
  expect(warnings.join()).toMatch(
    /liveReply is .*AccessOutsideLiveReply=true[^]*language is .*Language=9999/,
  );
  await reimport(lab);
});

test("the server's own schedules and accounts are never pruned", async () => {
  const prune = ['Schedule', 'HolidaySchedule', 'Partition', 'SearchSpace', 'AuthenticationRule', 'User'];
  const { lab } = await live([d.user('ringfence')], { host: 'cuc1' }, { prune });
  expect((await lab.plan()).changes).toEqual([]);
  await lab.ok('snapshot');
  expect(objectsIn(lab, 'snapshots').Schedule.map(({ name }) => name)).toEqual([
    'All Hours',
    'Voice Recognition Update Schedule',
    'Weekdays',
  ]);
});

describe('doctor', () => {
  test('writes nothing, and prints no name or secret', async () => {
    const { server, lab, writes } = await live(sales, { username: 'svc-voice', host: 'vmhost7' });
    server.addUsers(['zelda']);
    server.addRole('Night desk');
    server.assignRole('zelda', 'Night desk');
    const { stdout } = await lab.ok('doctor');
    expect(writes()).toEqual([]);
    expect(stdout).toContain('14.0.1.13900-70');
    expect(stdout).not.toMatch(/warning|failed/);
    for (const name of ['zelda', 'Night desk', 'svc-voice', 'vmhost7', '127.0.0.1', server.password])
      expect(stdout).not.toContain(name);
  });

  test('names each assumption that a server breaks', async () => {
    const { lab } = await live(sales, {
      accountRoles: ['Technician'],
      without: ['policies'],
      templateSchedule: 'nowhere',
      readableTemplateCredentials: false,
    });
    const { stdout } = await lab.run('doctor');
    expect(stdout).toMatch(/It may not change: .*ClassOfService, Role, UserTemplate, User/);
    expect(stdout).toContain('every user is asked');
    expect(stdout).toContain('passwordSettings is refused');
    expect(stdout).toContain('Neither the template nor its call handler');
  });

  test('fails for an account without a role', async () => {
    const { lab } = await live(sales, { accountRoles: [] });
    await fails(lab.run('doctor'), 'needs a role with read access');
  });
});

test('an account that only reads can plan, and its apply stops before any write', async () => {
  const { server, lab, writes } = await live([d.role('Technician', { members: ['ana'] })]);
  server.addUsers(['ana']);
  server.addRole('Reader', {});
  server.addAdministrator('reader', ['Reader']);
  server.setPassword('reader', server.password);
  lab.write('ringfence.yaml', lab.read('ringfence.yaml').replace('username: ringfence', 'username: reader'));
  expect((await lab.plan()).changes[0].notes).toContain('This account only reads, so it cannot apply this.');
  await fails(lab.apply(), 'the account "reader" may not do this');
  expect(writes()).toEqual([]);
});

test("a plan says when its snapshot lacks a user's schedule, and applies when it has one too many", async () => {
  const { server, lab } = await live([d.user('ana', {})]);
  server.addUsers(['ana']);
  await lab.ok('snapshot');
  lab.declare([d.user('ana', { schedule: 'All Hours' })]);
  expect((await lab.plan('--snapshot')).warnings).toEqual([
    expect.stringContaining('present schedule of ana'),
  ]);
  await lab.converge();
  await lab.declare([d.partition('Sales', {})]).ok('plan', '--snapshot', '--out', 'plan.json');
  await lab.ok('apply', 'plan.json');
});
