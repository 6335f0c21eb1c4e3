import { describe, expect, test } from 'vitest';
import { accessOf } from '../../src/access/questions.js';
import { checks } from '../../src/systems/cucm/checks/index.js';
import { cucm } from '../../src/systems/cucm/index.js';
import { documents } from '../support/project.js';
import { asServer, config, evaluationOf } from './access-site.js';
import { CTI, group, helpDesk, LOGIN, PHONES, role, SUPER_USERS, user, USERS } from './documents.js';
import { stateWith } from './states.js';

const doc = documents('cucm');
const AXL = 'Standard AXL API Access';
const FULL = 'Standard CCMADMIN Administration';

const siteOf = (state) => ({ state, config, access: accessOf(evaluationOf(state)) });
function scan(state) {
  const site = siteOf(state);
  return checks.rows.flatMap((row) => row.find(site).map((hit) => ({ check: row.id, ...hit })));
}
const found = (id, state) => scan(state).filter(({ check }) => check === id);
const remedied = (state, { remedies }) =>
  stateWith(
    remedies.map(({ kind, name, spec }) => doc(kind, name, spec)),
    state,
  );

const policy = (spec) => [doc('CredentialPolicy', 'Staff', { inactiveDays: 90, ...spec })];
const staff = (roles, spec = {}) => group('Staff', { roles, members: ['ana'], ...spec });
const editing = (page, level = 'update') => [role('Own', { [page]: level }), staff(['Own', LOGIN])];
const superUsers = (count) => [
  group(SUPER_USERS, { members: Array.from({ length: count - 1 }, (_, at) => `root${at}`) }),
];
const ownAxl = role('Own', { 'AXL Database API': 'allow' }, { application: 'AXL' });

/** For each check: sites where it alone fires, once, and sites where it must not. */
const cases = {
  'self-escalation': {
    fires: [
      editing(USERS),
      editing('Application User Web Pages'),
      editing('Access Control Group web pages'),
      editing('Role web pages'),
      [
        role('Own', { [USERS]: 'update' }),
        staff(['Own']),
        group('Log in', { roles: [LOGIN], members: ['ana', 'bo'] }),
      ],
      [role('Own', { [USERS]: 'update' }), staff(['Own', LOGIN], { applicationUsers: ['bot'] })],
    ],
    quiet: [
      editing(PHONES),
      editing(USERS, 'read'),
      [role('Own', { [USERS]: 'update' }), staff(['Own'])],
      [role('Own', { [USERS]: 'update' }), staff(['Own', LOGIN], { minimumRank: 2 }), user('ana', 2)],
      [...editing(USERS), group(SUPER_USERS, { members: ['ana'] })],
      [group('Standard CCM Phone Administration', { members: ['ana'] })],
    ],
  },
  'axl-end-user': {
    fires: [[staff([AXL], { applicationUsers: ['bot'] })], [ownAxl, staff(['Own'])]],
    quiet: [
      [group('Staff', { roles: [AXL], applicationUsers: ['bot'] })],
      [staff([AXL]), group(SUPER_USERS, { members: ['ana'] })],
      [staff(['Standard AXL API Users', 'Standard AXL Read Only API Access'])],
      [group('Bots', { roles: [AXL], applicationUsers: ['ana'] }), staff([LOGIN])],
    ],
  },
  'admin-group-rank': {
    fires: [
      [group('Staff', { roles: [FULL], minimumRank: 2 })],
      [ownAxl, group('Staff', { roles: ['Own'], minimumRank: 3 })],
      [group(SUPER_USERS, { members: ['ana', 'bo'], minimumRank: 3 }), user('ana', 3)],
    ],
    quiet: [
      [group('Staff', { roles: [FULL, AXL] })],
      [group('Standard CCM Read Only', { minimumRank: 5 })],
      [group('Admin-3rd Party API', { minimumRank: 5 })],
    ],
  },
  'cti-all-devices': {
    fires: [
      [group('Standard CTI Allow Control of All Devices', { members: ['ana'] })],
      [staff(['Standard CTI Allow Reception of SRTP Key Material'])],
      [role('Own', { 'CTI All Devices': 'allow' }, { application: CTI }), staff(['Own'])],
    ],
    quiet: [
      [group('Standard CTI Allow Control of All Devices', { applicationUsers: ['recorder'] })],
      [staff(['Standard CTI Enabled'])],
      superUsers(2),
    ],
  },
  'many-admins': { fires: [superUsers(6)], quiet: [superUsers(5)], byHand: superUsers(5) },
  'no-lockout': { fires: [policy({ maxFailedSignIns: 0 })], quiet: [policy({ maxFailedSignIns: 1 })] },
  'weak-lockout': {
    fires: [
      policy({ maxFailedSignIns: 11 }),
      policy({ lockoutMinutes: 29 }),
      policy({ lockoutMinutes: 1, resetFailuresMinutes: 29 }),
    ],
    quiet: [policy({ maxFailedSignIns: 10, lockoutMinutes: 0 }), policy({ lockoutMinutes: 30 })],
  },
  'short-credential': { fires: [policy({ minLength: 5 })], quiet: [policy({ minLength: 6 })] },
  'trivial-credential': {
    fires: [policy({ refuseTrivial: false })],
    quiet: [policy({ refuseTrivial: true })],
  },
  'credential-expiry': {
    fires: [policy({ expiryDays: 0 }), policy({ expiryDays: 181 })],
    quiet: [policy({ expiryDays: 180 })],
  },
  'credential-reuse': {
    fires: [policy({ rememberedCredentials: 3 })],
    quiet: [policy({ rememberedCredentials: 4 })],
  },
  'inactive-accounts': {
    fires: [policy({ inactiveDays: 0 }), policy({ inactiveDays: 91 })],
    quiet: [policy({ inactiveDays: 90 })],
  },
};

test('every check has cases, a source and a control, and a new cluster has no finding', () => {
  expect(checks.rows.map(({ id }) => id).sort()).toEqual(Object.keys(cases).sort());
  expect(checks.rows.filter(({ source, controls }) => !source || controls.length === 0)).toEqual([]);
  expect([cucm.factory(), asServer(cucm.factory())].flatMap(scan)).toEqual([]);
});

describe.each(Object.entries(cases))('%s', (id, { fires, quiet, byHand = undefined }) => {
  test.each(fires.map((site, at) => [at, site]))('fires on site %i, and its remedy clears it', (_, site) => {
    for (const state of [stateWith(site), asServer(stateWith(site))]) {
      const findings = scan(state);
      expect(findings.map(({ check }) => check)).toEqual([id]);
      expect(scan(byHand ? stateWith(byHand, state) : remedied(state, findings[0]))).toEqual([]);
    }
  });

  test.each(quiet.map((site, at) => [at, site]))('is quiet on site %i', (_, site) => {
    expect(found(id, stateWith(site))).toEqual([]);
  });
});

test("Cisco's own help desk is one finding, with its people, their path and what may stop it", () => {
  expect(scan(stateWith(helpDesk))).toMatchObject([
    {
      kind: 'UserGroup',
      name: 'Help Desk',
      people: 2,
      steps: [
        'ana',
        'Help Desk',
        'role Help Desk',
        `update on ${USERS}`,
        `joins ${SUPER_USERS}`,
        'super-user',
      ],
      inferred: expect.stringContaining('restrictNonSuperUser'),
      remedies: [
        { kind: 'User', name: 'ana', spec: { rank: 2 } },
        { kind: 'User', name: 'bo', spec: { rank: 2 } },
        { kind: 'UserGroup', spec: { members: ['ana', 'bo'], minimumRank: 2 } },
      ],
    },
  ]);
});

test('on a server that defines no lower rank, the remedy narrows the role and keeps the rest of it', () => {
  const [{ remedies }] = scan(asServer(stateWith(helpDesk), { ranks: [1] }));
  expect(remedies).toMatchObject([
    { kind: 'Role', spec: { privileges: { [PHONES]: 'update', [USERS]: 'read' } } },
  ]);
});

test('a standard role cannot be narrowed, so the fix names it', () => {
  const [{ fix, remedies }] = found('self-escalation', stateWith([staff([FULL, LOGIN])]));
  expect([fix, remedies]).toEqual([expect.stringContaining(`Replace "${FULL}"`), undefined]);
});

test('inactive users are not counted', () => {
  const state = (inactiveUsers) => asServer(stateWith([...helpDesk, ...superUsers(6)]), { inactiveUsers });
  expect(scan(state(['bo', 'root0'])).map(({ check, people }) => [check, people])).toEqual([
    ['self-escalation', 1],
  ]);
});

test('a thousand people give no more findings than one', () => {
  const members = Array.from({ length: 1000 }, (_, at) => `user${at}`);
  const state = stateWith([helpDesk[0], group('Staff', { roles: ['Help Desk', LOGIN, AXL], members })]);
  expect(scan(state).map(({ check, people }) => [check, people])).toEqual([
    ['self-escalation', 1000],
    ['axl-end-user', 1000],
  ]);
});

test('the installed policy cannot be edited, so its fix is another policy', () => {
  const state = asServer(cucm.factory());
  const name = 'Default Credential Policy';
  state.objects.get('CredentialPolicy').set(name, { name, builtIn: true, spec: { maxFailedSignIns: 0 } });
  expect(scan(state)).toMatchObject([
    { check: 'no-lockout', fix: expect.stringContaining('a policy of your own'), remedies: undefined },
  ]);
});

test('a scan says what it could not see', () => {
  const unseen = (state) => checks.unseen(siteOf(state)).join('\n');
  const server = asServer(cucm.factory());
  expect(unseen(cucm.factory())).toContain('only a server has them');
  expect(unseen(server)).not.toMatch(/only a server has them|the snapshot has none/);
  server.objects.get('CredentialPolicy').clear();
  expect(unseen(server)).toContain('the snapshot has none');
});
