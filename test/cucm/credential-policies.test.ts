import { expect, test } from 'vitest';
import { site } from '../support/project.js';
import { cluster, declare, fails } from './cluster.js';
import { helpDesk, policy } from './documents.js';

const listing = ({ body }) => body.includes('listCredentialPolicy');

test("a new one has Cisco's defaults, and an edit sends only what changes", async () => {
  const { server, lab, writes } = await cluster([policy('PINs', { minLength: 6, refuseTrivial: false })]);
  await lab.converge();
  expect(server.policy('PINs')).toMatchObject({
    minCredLength: 6,
    trivialCredCheck: 0,
    failedLogon: 3,
    credExpiresAfter: 180,
  });
  await declare(lab, [policy('PINs', { inactiveDays: 90 })]).converge();
  expect(writes().at(-1).body).toContain(
    '<name>PINs</name><inactiveDaysAllowed>90</inactiveDaysAllowed></axl:',
  );
});

test('a move towards a weaker value is reported, and 0 counts as what it means', async () => {
  const lab = site('cucm', [policy('PINs', {})]);
  await lab.converge();
  declare(lab, [
    policy('PINs', {
      minLength: 4,
      maxFailedSignIns: 0,
      lockoutMinutes: 0,
      expiryDays: 90,
      expiryWarningDays: 5,
    }),
  ]);
  const { effect, weakens } = await lab.plan();
  expect([effect, weakens.map(({ field }) => field).sort()]).toEqual([
    'wider',
    ['maxFailedSignIns', 'minLength'],
  ]);
});

test('they are pruned only where prune names the kind, and the installed one never', async () => {
  const deletions = async (prune) => {
    const { server, lab } = await cluster(helpDesk, { username: 'CCMAdministrator' }, { prune });
    server.addPolicy('By hand');
    return (await lab.plan()).changes.filter(({ action }) => action === 'delete').map(({ name }) => name);
  };
  expect([await deletions(true), await deletions(['CredentialPolicy'])]).toEqual([[], ['By hand']]);
});

test.each(['fault', 401, 403])(
  'an account that is refused them (%s) manages the rest',
  async (refusePolicies) => {
    const { lab } = await cluster(helpDesk, { refusePolicies });
    await lab.converge();
    expect((await lab.ok('doctor')).stdout).toMatch(/warning +The account may read credential policies/);
    await lab.ok('plan', '--snapshot');
    await fails(declare(lab, [policy('PINs', {})]).run('plan'), /no CredentialPolicy was read.*doctor/);
  },
);

test('a list that arrives short is completed, and one that stays short is an error', async () => {
  const { server, lab } = await cluster([policy('A', {}), policy('B', {})]);
  for (const name of ['A', 'B']) server.addPolicy(name);
  for (const at of [1, 2]) {
    const fault = server.inject({ type: 'missing-rows', when: listing, at });
    expect([(await lab.plan()).changes, fault.fired]).toEqual([[], 1]);
  }
  server.inject({ type: 'missing-rows', rows: 3, when: listing, always: true });
  await fails(lab.run('plan'), 'credential policies is incomplete');
});

test.each([
  [
    'an edit of the installed one',
    policy('default credential policy', { minLength: 12 }),
    'Declare a policy of your own',
  ],
  ['a quote in the name', policy("Bob's PINs", {}), 'quotes or tabs'],
  ['a long name', policy('x'.repeat(65), {}), '64'],
  [
    'expiry before a change is allowed',
    policy('P', { expiryDays: 1, minMinutesBetweenChanges: 1440 }),
    'below 1440',
  ],
  ["AXL's name for a field", policy('P', { minCredLength: 8 }), 'Write minLength'],
])('%s is an error', (_, document, fix) => fails(site('cucm', [document]).run('validate'), fix));
