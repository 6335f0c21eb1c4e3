import { describe, expect, onTestFinished, test } from 'vitest';
import { validateAxlRequests } from '../simulators/cucm/xsd.js';
import { liveSite } from '../support/project.js';
import { sample } from '../support/sample.js';
import { apply, cluster as freshCluster, fails } from './cluster.js';
import {
  group,
  helpDesk,
  LOGIN,
  overlap,
  PHONES,
  policy,
  role,
  SUPER_USERS,
  user,
  USERS,
} from './documents.js';
import { scenarios, start } from './scenarios.js';

const AXL = 'Standard AXL API Access';
const READ_ONLY = ['Standard AXL API Users', 'Standard AXL Read Only API Access'];

const logs = [];

async function cluster(...args) {
  const site = await freshCluster(...args);
  logs.push(site.server.requests);
  return site;
}

test('a plan with no changes takes at most 20 requests, and one more per 2,000 rows', async () => {
  const { server, lab } = await cluster(helpDesk);
  await lab.converge();
  const requestsOfPlan = async () => {
    const before = server.requests.length;
    expect((await lab.plan()).changes).toEqual([]);
    return server.requests.length - before;
  };
  expect(await requestsOfPlan()).toBeLessThanOrEqual(20);
  const teams = process.env.CI ? 60 : 20;
  const names = Array.from({ length: teams * 100 }, (_, index) => `user${index}`);
  server.addUsers(names);
  for (let index = 0; index < teams; index++)
    server.addGroup(`Team ${index}`, { members: names.slice(index * 100, index * 100 + 100) });
  expect(await requestsOfPlan()).toBeLessThanOrEqual(20 + (teams * 200) / 2000);
});

describe('roles', () => {
  test('one is edited and renamed in place', async () => {
    const { server, lab } = await cluster([
      role('Desk', { [PHONES]: 'update', [USERS]: 'read' }, {}, { previousNames: ['Old'] }),
    ]);
    server.addRole('Old', { privileges: { [PHONES]: 1, [USERS]: 0, 'Role web pages': 3 } });
    const { pkid } = server.role('Old');
    await lab.converge();
    expect(server.role('Desk')).toEqual({
      pkid,
      name: 'Desk',
      description: '',
      privileges: { [PHONES]: 3, [USERS]: 1 },
    });
  });

  test("the server's catalogue decides names, copies and answers", async () => {
    const copy = role(
      'Copy',
      { 'firmware load web page': 'none' },
      { copyOf: 'Standard CCM Phone Management' },
    );
    const { server, lab } = await cluster([
      copy,
      group('Standard CCM Phone Administration', { members: ['ana'] }),
    ]);
    expect((await lab.converge()).stderr).not.toContain('inferred');
    expect(Object.keys(server.role('Copy').privileges)).toHaveLength(4);
    expect((await lab.ok('can', 'ANA', 'update', 'Directory Number web pages')).stdout).toMatch(/^yes/);
    expect((await lab.run('can', 'ana', 'update', 'Role web pages')).stdout).toMatch(/^no/);
    await fails(lab.run('can', 'ana', 'update', 'Fone web pages'), `Did you mean "${PHONES}"?`);
    await fails(lab.run('can', 'anna', 'login'), 'anna');

    await lab.ok('snapshot');
    lab.write('manifests/site.yaml', [
      role('Typo', { 'Fone web pages': 'read' }),
      group('G', { applicationUsers: ['ringfense'] }),
    ]);
    for (const command of [['plan'], ['plan', '--snapshot'], ['validate']])
      await fails(
        lab.run(...command),
        /error: .*Did you mean "Phone web pages"\?[^]*error: .*Did you mean "ringfence"\?/,
      );
  });
});

test('what a server really has survives import: mixed and empty roles, and a member below the rank', async () => {
  const { server, lab } = await cluster([], {}, { prune: true });
  server.addRole('Mixed', { privileges: { [PHONES]: 2, 'CTI Application': 5, 'AXL Database API': 1 } });
  server.addRole('Empty');
  server.addUsers(['junior'], { rank: 5 });
  server.addGroup('Seniors', { roles: ['Mixed', 'Empty', LOGIN], members: ['junior'] });
  server.addToGroup('Standard CCM End Users', { members: ['ana', 'ana'] });
  lab.remove('manifests');
  await lab.ok('import', '--out', 'manifests');
  expect((await lab.plan()).changes).toEqual([]);
  expect((await lab.ok('plan')).stderr).toContain('warning: junior has rank 5');
});

test('regrouping an application user keeps its other groups, even when their list arrives short', async () => {
  const { server, lab } = await cluster([group('Extra', { applicationUsers: ['ringfence'] })]);
  const injected = server.inject({
    type: 'missing-rows',
    when: ({ body }) => body.includes('ORDER BY g.name'),
  });
  await lab.converge();
  expect([injected.fired, server.group('ringfence').applicationUsers]).toEqual([1, ['ringfence']]);
});

describe('SQL writes', () => {
  test('the plan marks them, and a target can forbid them', async () => {
    const documents = [...helpDesk, group('Juniors', { members: ['ana'], minimumRank: 2 }), user('bo', 1)];
    const { server, lab, writes } = await cluster(documents);
    const marked = (await lab.plan()).changes.filter(({ notes }) => notes?.includes('Uses SQL.'));
    expect(marked.map(({ kind, name }) => `${kind}/${name}`)).toEqual([
      'Role/Help Desk',
      'UserGroup/Juniors',
    ]);

    const strict = liveSite('cucm', server, documents, { backend: { sqlWrites: false } });
    await fails(apply(strict), 'sqlWrites: false');
    expect(writes()).toEqual([]);
    await strict
      .write('manifests/site.yaml', [
        group('Typed', { roles: [AXL], members: ['ana'], applicationUsers: ['ringfence'], minimumRank: 1 }),
      ])
      .converge();
    expect(writes().filter(({ body }) => body.includes('executeSQLUpdate'))).toEqual([]);
  });
});

describe('refusals come before the first write', () => {
  test.each([
    [
      'a rank that the cluster lacks',
      { ranks: [1, 2] },
      group('G', { minimumRank: 3 }),
      'The cluster has no rank 3',
    ],
    ['a release without ranks', { version: '11.5', rankColumns: false }, user('ana', 2), 'no user ranks'],
    ['a low account setting a rank', { accountRank: 3 }, user('ana', 4), 'may not set ranks'],
    [
      'a low account adding a higher user',
      { accountRank: 3 },
      group('G', { members: ['ana'] }),
      'users of a higher rank (ana)',
    ],
    [
      'a low account editing a higher group',
      { accountRank: 3 },
      group(SUPER_USERS, { members: ['ana'] }),
      'a group of a higher rank',
    ],
    [
      'an unfamiliar overlap value',
      { overlapEncoding: 'unfamiliar' },
      overlap('minimum'),
      'neither reads nor writes it',
    ],
    [
      'a name too long for a user',
      {},
      group('x'.repeat(101), { applicationUsers: ['ringfence'] }),
      'more than 100 characters',
    ],
  ])('%s', async (_, options, document, reason) => {
    const { lab, writes } = await cluster([helpDesk[0], document], options);
    await fails(apply(lab), reason);
    expect(writes()).toEqual([]);
  });
});

test('a read-only account plans, and is told what it lacks when it applies', async () => {
  const { lab } = await cluster(helpDesk, { accountRoles: READ_ONLY, accountRank: 5 });
  expect((await lab.plan()).changes).toHaveLength(2);
  await fails(apply(lab), /refused a write \(HTTP 401\).*Standard AXL API Access/);
});

test.each(
  sample(
    [
      ['members', 'addMembers', 'addMembers', helpDesk],
      ['roles', 'addUserRoles', undefined, helpDesk],
      ['privileges', 'INTO functionroleresourcemap', 'permission', helpDesk],
      ['description', 'INTO functionrole ', 'description', helpDesk],
      ['applicationUsers', 'updateAppUser', undefined, [group('G', { applicationUsers: ['ringfence'] })]],
      ['minimumRank', 'UPDATE dirgroup', undefined, [group('G', { minimumRank: 2 })]],
      ['rank', 'UPDATE enduser', undefined, [user('ana', 2)]],
      ['minLength', 'addCredentialPolicy', 'minCredLength', [policy('PINs', { minLength: 6 })]],
    ],
    0,
    2,
    7,
  ),
)(
  'a write to %s that the server ignores fails and names the field',
  async (name, request, field, documents) => {
    const { server, lab } = await cluster(documents);
    server.inject({ type: 'ignore-write', field, when: ({ body }) => body.includes(request) });
    await fails(apply(lab), new RegExp(`\\b${name} (lacks|is) `));
    await lab.converge();
  },
);

describe('the lockout guard', () => {
  const own = (spec) => group('ringfence', { roles: [AXL], applicationUsers: ['ringfence'], ...spec });
  const otherAxlRole = role('Other', { 'AXL Read Only API': 'allow' }, { application: 'AXL' });

  test.each([
    ['leaves its group', [own({ applicationUsers: [] })], {}, `would lose "${AXL}"`],
    ['loses its role', [own({ roles: READ_ONLY })], {}, `would lose "${AXL}"`],
    ['has its group pruned', helpDesk, { prune: true }, `would lose "${AXL}"`],
  ])('stops a plan in which the account %s', async (_, documents, target, message) => {
    const { lab, writes } = await cluster(documents, {}, target);
    await fails(apply(lab), message);
    expect(writes()).toEqual([]);
  });

  test('stops a plan in which the account may lose AXL under Minimum', async () => {
    const { server, lab } = await cluster([otherAxlRole, own({ roles: [AXL, 'Other'] })]);
    server.setOverlap('minimum');
    await fails(
      apply(lab),
      /Minimum could take it away[^]*lockout guard.*may lose "Standard AXL API Access"/,
    );
  });

  test('stops an end user account from lowering its own rank', async () => {
    const { server, lab } = await cluster([
      user('ringfence', 2),
      own({ applicationUsers: [], members: ['ringfence'], minimumRank: 2 }),
    ]);
    server.addUsers(['ringfence']);
    server.addToGroup('ringfence', { members: ['ringfence'] });
    server.removeFromGroup('ringfence', { applicationUsers: ['ringfence'] });
    server.sql("DELETE FROM applicationuser WHERE name = 'ringfence'");
    server.sql("UPDATE dirgroup SET minimumuserrank = 2 WHERE name = 'ringfence'");
    await fails(apply(lab), 'would lose authority over rank 1');
    expect((await apply(lab, '--allow', 'lockout')).code).toBe(0);
  });

  test('lets the account move to another group, which it joins before it leaves', async () => {
    const { server, lab } = await cluster([group('zz automation', own({}).spec)], {}, { prune: true });
    await lab.converge();
    expect(server.group('ringfence')).toBeUndefined();
  });

  test('keeps the last administrator, and does not count an inactive one', async () => {
    const { server, lab } = await cluster([group(SUPER_USERS, { members: ['bo'] })]);
    server.removeFromGroup(SUPER_USERS, { applicationUsers: ['CCMAdministrator'] });
    server.addToGroup(SUPER_USERS, { members: ['ana', 'bo'] });
    await lab.ok('plan');
    server.deactivate(['bo']);
    await fails(apply(lab), 'No administrator would be left');
  });
});

test('a password that the server quotes is not shown', async () => {
  const { server, lab } = await cluster(helpDesk);
  const fault = `<Envelope><Body><Fault><faultstring>bad ${server.password}</faultstring></Fault></Body></Envelope>`;
  server.inject({ type: 'reply', status: 500, body: fault, at: 2 });
  await fails(lab.run('plan'), /bad \*\*\*/);
});

test("a web server's own error page is reported with its status", async () => {
  const { server, lab } = await cluster(helpDesk, {}, { backend: { retries: 0 } });
  server.inject({ type: 'reply', status: 500, body: '<html><br>Oops' });
  await fails(lab.run('plan'), /HTTP 500.*AXL Web Service is running/);
});

test("a plan against another server's snapshot says so", async () => {
  const { server, lab } = await cluster(helpDesk);
  await lab.converge();
  const elsewhere = `${server.url}/elsewhere`;
  lab.write('ringfence.yaml', lab.read('ringfence.yaml').replace(server.url, elsewhere));
  const { stdout } = await lab.ok('plan', '--snapshot', '--format', 'markdown');
  expect(stdout).toContain('the password will be sent there');
});

test("every request of the scenarios, and of the tests above, is valid by Cisco's schemas for 11.5 to 15", async () => {
  // The shared tests of backends run every scenario. These two make the requests that the tests above do not.
  const some = scenarios.filter(
    ({ name }) => process.env.CI || /^standard groups|credential policy/.test(name),
  );
  for (const { stages } of some) {
    const server = await start({ refuseRepeats: true, membersIncludeAppUsers: true });
    onTestFinished(server.close);
    const lab = liveSite('cucm', server, [], { prune: true });
    for (const stage of stages)
      await lab.write('manifests/site.yaml', stage).converge('--allow', 'mass-removal');
    logs.push(server.requests);
  }
  const prune = ['CredentialPolicy', 'UserGroup'];
  const { server, lab } = await cluster([policy('New', {})], { username: 'CCMAdministrator' }, { prune });
  server.addGroup('Old');
  server.addPolicy('Old');
  await lab.converge();
  // Requests that differ only in their text are equally valid, but for its length.
  const shapeOf = ({ body }) => body.replace(/>[^<]{1,50}</g, '><').replace(/<sql>[^<]*/, '');
  const all = logs.flat();
  const requests = process.env.CI ? all : [...new Map(all.map((one) => [shapeOf(one), one])).values()];
  expect(new Set(requests.map(({ body }) => /<axl:(\w+)/.exec(body)[1]))).toEqual(
    new Set([
      'getCCMVersion',
      'executeSQLQuery',
      'executeSQLUpdate',
      'addUserGroup',
      'updateUserGroup',
      'removeUserGroup',
      'updateUser',
      'updateAppUser',
      'getServiceParameter',
      ...['list', 'add', 'update', 'remove'].map((verb) => `${verb}CredentialPolicy`),
    ]),
  );
  for (const version of process.env.CI ? ['11.5', '12.5', '14.0', '15.0'] : ['14.0'])
    expect(await validateAxlRequests(requests, version)).toEqual([]);
});
