import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import * as d from './documents.js';
import { fails, live } from './labs.js';
import { env } from './scenarios.js';

describe("the account's rights", () => {
  /** The account holds one custom role, and the plan starts with a write that it may make. */
  async function limited(documents, privileges) {
    const site = await live([d.partition('First'), ...documents], { accountRoles: [] });
    const dialPlan = 'Dial Plan: Partitions and Search Spaces - Full Access';
    site.server.addRole('Automation', { privileges: [dialPlan, ...privileges] });
    site.server.assignRole('ringfence', 'Automation');
    site.server.addRole('Desk');
    site.server.addUsers(['ana', 'boss']);
    site.server.assignRole('boss', 'Technician');
    return site;
  }

  test.each([
    [
      'edit a custom role',
      [d.role('Desk', { privileges: [d.TASKS] })],
      [d.USERS, d.ASSIGN],
      '"Custom Roles"',
    ],
    [
      'assign a system role',
      [d.role('Audit Administrator', { members: ['ana'] })],
      [d.ASSIGN],
      'System Roles',
    ],
    ['assign a custom role', [d.role('Desk', { members: ['ana'] })], [d.USERS], d.ASSIGN],
    ['add an administrator', [d.user('new', { mailbox: false })], [d.USERS], 'Administrator Accounts'],
    ['edit the holder of a system role', [d.user('boss', { lastName: 'B' })], [d.USERS], 'has a system role'],
    ['add a template', [d.template('t')], ['Templates: User Templates - Full Access'], d.USERS],
    ['move a user to a class', [d.cos('Sales', { members: ['ana'] })], [d.CLASSES], d.USERS],
    ['add a schedule', [d.schedule('Shop')], [d.USERS], 'Schedules, Holidays'],
  ])('without the right to %s, nothing is written', async (_, documents, privileges, missing) => {
    const { lab, writes } = await limited(documents, privileges);
    await fails(lab.apply(), missing);
    expect(writes()).toEqual([]);
  });

  test('a custom role is enough for everything else', async () => {
    const { lab } = await limited(
      [
        d.rule('Strict'),
        d.store('Second'),
        d.schedule('Shop', { hours: ['Mon'] }),
        d.table('Open', ['!9*', '*']),
        d.cos('Sales', { members: ['ana', 'new'] }),
        d.role('Desk', { members: ['ana'] }),
        d.template('t', { roles: [] }),
        d.user('new', { extension: '1', template: 't', pinEnv: 'INITIAL_PIN' }),
      ],
      [
        ...[d.USERS, d.ASSIGN, d.CLASSES, 'System Settings - Full Access'],
        ...['Templates: User Templates - Full Access', 'Message Storage - Full Access'],
      ],
    );
    await lab.converge();
  });
});

describe('the lockout guard', () => {
  test.each([
    ['loses its role', [d.role(d.ADMINISTRATOR, { members: ['admin'] })], false, 'would lose'],
    ['is deleted', [d.partition('P')], ['User'], 'would be deleted'],
    ['is renamed', [d.user('robot', {}, { previousNames: ['ringfence'] })], false, 'would be renamed'],
  ])("stops a plan in which ringfence's account %s", async (_, documents, prune, why) => {
    const { lab, writes } = await live(documents, {}, { prune });
    await fails(
      lab.apply(),
      new RegExp(`lockout guard stops lab. ringfence's own account, "?ringfence"?, ${why}`),
    );
    expect(writes()).toEqual([]);
  });

  test('stops a new password for it, and lets through the loss of a role that it does not need', async () => {
    const { server, lab } = await live([d.user('ringfence', { passwordEnv: 'INITIAL_PASSWORD' })]);
    await fails(lab.apply('--resend-secrets'), 'would have its password set');
    server.assignRole('ringfence', 'Technician');
    await lab.declare([d.role('Technician', { members: [] })]).converge();
  });
});

describe('secrets', () => {
  const documents = [
    d.template('t', { changePassword: { pinEnv: 'INITIAL_PIN' } }),
    d.user('ana', { extension: '1', template: 't', passwordEnv: 'INITIAL_PASSWORD' }),
  ];
  const sent = (server) =>
    server.requests
      .filter(({ body, status }) => body.includes('Credentials') && status === 204)
      .map(({ path, body }) => [path.split('/').at(-1), JSON.parse(body).Credentials]);
  const both = [
    ['pin', env.INITIAL_PIN],
    ['password', env.INITIAL_PASSWORD],
  ];

  function expectNoSecret(lab, results) {
    const files = readdirSync(lab.dir, { recursive: true, encoding: 'utf8' }).filter((path) =>
      /\.jsonl?$/.test(path),
    );
    expect(files.join()).toMatch(/log/);
    const text = JSON.stringify([results, files.map(lab.read)]);
    for (const secret of [...Object.values(env), lab.env.PHONE_PASSWORD]) expect(text).not.toContain(secret);
  }

  test('are sent once, and appear in no plan, store, log or trace', async () => {
    const { server, lab } = await live(documents);
    const results = [
      await lab.ok('plan', '--out', 'plan.json', '--format', 'markdown', '--verbose'),
      await lab.ok('apply', 'plan.json', '--verbose'),
      await lab.converge(),
      await lab.ok('log', '--format', 'json'),
    ];
    expect(results[1].stderr).toContain('/credential/pin');
    expect(sent(server)).toEqual(both);
    expectNoSecret(lab, results);
  });

  test('are not shown when the server quotes one in a refusal, and can be sent again', async () => {
    const { server, lab } = await live(documents);
    const body = JSON.stringify({ errors: { message: `${env.INITIAL_PIN} is trivial` } });
    server.inject({
      type: 'reply',
      status: 400,
      body,
      when: (request) => request.body.includes('Credentials'),
    });
    const refused = await lab.apply('--verbose');
    await fails(refused, /must meet its authentication rule/);
    expectNoSecret(lab, [refused]);
    // The log shows which secret is owed, so no other is sent again.
    await lab.converge();
    expect(sent(server)).toEqual(both);
    expect((await lab.plan('--resend-secrets')).changes[0].notes.at(-1)).toContain(
      'replaces the present one',
    );
  });

  test("still arrive when the reply to the account's creation is lost", async () => {
    const { server, lab } = await live(documents);
    server.inject({ type: 'drop-after', always: true, when: ({ method }) => method === 'POST' });
    await lab.converge();
    expect(sent(server)).toEqual(both);
  });

  test('must be in the environment before the first write', async () => {
    const { lab, writes } = await live(documents);
    delete lab.env.INITIAL_PASSWORD;
    await fails(lab.apply(), 'INITIAL_PASSWORD, which is not set');
    expect(writes()).toEqual([]);
  });
});
