import { describe, expect, test } from 'vitest';
import { builtInCatalogue } from '../../src/systems/cucm/catalogue/resources.js';
import { cucm } from '../../src/systems/cucm/index.js';
import { privilegesOf, spelledIn } from '../../src/systems/cucm/privileges.js';
import { site } from '../support/project.js';
import { can, cluster, declare, fails } from './cluster.js';
import { CTI, group, LOGIN, policy, role, SUPER_USERS } from './documents.js';

const AXL = 'Standard AXL API Access';
const validate = (documents) => site('cucm', documents).run('validate');

describe('resources', () => {
  test("the catalogue has Cisco's 391 names and one from its guide, and the standard roles use no other", () => {
    const catalogue = builtInCatalogue();
    expect(new Set(catalogue.applications.flatMap(({ resources }) => resources)).size).toBe(392);
    for (const { spec } of cucm.factory().objects.get('Role').values())
      for (const [name] of Object.entries(spec.privileges))
        expect(spelledIn(catalogue.application(spec.application), name)).toBe(name);
  });

  test('real names pass without a word, and give what they stand for', async () => {
    const lab = site('cucm', [
      role('Hunting', {
        'Hunt List': 'update',
        'Region web pages': 'read',
        'Bulk Reset Password/PIN': 'read',
        'Blocked Learned Pattern': 'read',
        'Blocked Learned Patterns': 'read',
      }),
      role('Recorder', { 'CTI Call Recording': 'allow' }, { application: CTI }),
      role('Integration', { 'Allow to use API': 'allow' }, { application: 'Cisco CallManager AXL Database' }),
      group('Desk', {
        roles: ['Hunting', 'Recorder', 'Integration', 'Standard Unified CM Admin Users'],
        members: ['ana'],
      }),
    ]);
    expect(await lab.run('validate')).toMatchObject({ code: 0, stderr: '' });
    for (const question of [['update', 'Hunt List'], ['call-recording'], ['AXL'], ['AXL-read']])
      expect(await can(lab, 'ana', ...question, '--planned'), question.join(' ')).toBe('yes');
  });

  test('an invented name works on a server, with a warning that gives the real one', async () => {
    const { server, lab } = await cluster([
      role('Old', { 'Hunt List web pages': 'update', 'Security Profile web pages': 'read' }),
      role(
        'Keys',
        { 'CTI Enabled': 'allow', 'CTI Allow Reception of SRTP Key Material': 'allow' },
        { application: CTI },
      ),
    ]);
    // The action's bit is the server's, whichever that is.
    server.sql('UPDATE functionroleresourcemap SET permission = 16 WHERE permission = 4');
    const { stderr } = await lab.converge();
    expect(stderr).toMatch(
      /site\.yaml:\d+:\d+: warning: .*"Hunt List web pages"\. It is taken as "Hunt List"/,
    );
    expect(server.role('Old').privileges).toEqual({
      'Hunt List': 3,
      'Phone Security Profile': 1,
      'SIP Trunk Security Profile': 1,
    });
    expect(server.role('Keys').privileges).toEqual({ 'CTI Application': 17 });
  });

  test('every invented name leads to resources of the catalogue', () => {
    const names = {
      'Cisco Call Manager Administration': [
        'Application Dial Rule',
        'BLF Speed Dial',
        'Client Matter Code',
        'Dial Rule',
        'Enterprise Parameter',
        'Forced Authorization Code',
        'Hunt Pilot',
        'NTP Server',
        'Partition',
        'Phone Service',
        'Route List',
        'SRST Reference',
        'Time Period',
        'Time Schedule',
        'Gatekeeper',
        'Meet-Me',
        'Call Manager',
        'User Group',
      ].map((topic) => `${topic} web pages`),
      CTI: [
        'Secure Connection',
        'Allow Call Monitoring',
        'Allow Call Park Monitoring',
        'Allow Call Recording',
        'Allow Calling Number Modification',
        'Allow Control of All Devices',
        'Allow Control of Phones Supporting Connected Xfer and conf',
        'Allow Control of Phones Supporting Rollover Mode',
      ].map((action) => `CTI ${action}`),
      'Extension Mobility': ['Authentication Proxy'],
    };
    for (const [application, list] of Object.entries(names))
      for (const name of list) {
        const found = privilegesOf({ application, privileges: { [name]: 'read' } }, builtInCatalogue());
        expect(
          found.map((one) => spelledIn(one.application, one.resource)),
          name,
        ).not.toContain(undefined);
        expect(
          found.map(({ resource }) => resource),
          name,
        ).not.toContain(name);
      }
  });

  test("a resource's own line wins over a name that stands for several", async () => {
    const privileges = {
      'Phone Security Profile': 'read',
      'Security Profile web pages': 'update',
      'SCCP Security Profile': 'none',
    };
    expect((await site('cucm', [role('R', privileges)]).plan()).changes[0].after.privileges).toEqual({
      'Phone Security Profile': 'read',
      'SIP Phone Security Profile': 'update',
      'SIP Trunk Security Profile': 'update',
    });
  });
});

test('the newer standard roles and groups are built in, and joining one shows as a gain', async () => {
  const lab = site('cucm', [
    group('Security', {
      roles: [LOGIN, 'Standard SSO Config Admin', 'Standard Confidential Access Level Users'],
    }),
    group('Standard TabSync User', { applicationUsers: ['location-sync'] }),
  ]);
  const { stdout, stderr } = await lab.ok('plan');
  expect(stderr).toBe('');
  expect(stdout).toMatch(/location-sync[^]*AXL/);
  expect((await lab.plan()).changes.map(({ action }) => action)).toEqual(['create', 'update']);
});

describe('slips', () => {
  test.each([
    ["a role's name as a group", [group(AXL, { applicationUsers: ['bot'] })], `Add "roles: [${AXL}]"`],
    [
      "a custom role's name as a group",
      [role('Desk', {}), group('desk', { members: ['ana'] })],
      '"Desk" is a role',
    ],
    ["a group's name as a role", [role(SUPER_USERS, {})], 'kind: UserGroup'],
    ['a name that only looks standard', [group('Standard CCM Help Desk', {})], 'no standard UserGroup'],
    ["a role's short name as a group", [group('AXL API Access', {})], `add "roles: [${AXL}]"`],
    [
      'other roles in a group whose own are only inferred',
      [group('Standard TabSync User', { roles: [LOGIN] })],
      'cannot be changed',
    ],
    ['a service account as an end user', [group('G', { members: ['WDSysUser'] })], 'is an application user'],
  ])('%s is a warning', async (_, documents, text) => {
    expect(await validate(documents)).toMatchObject({ code: 0, stderr: expect.stringContaining(text) });
  });

  test("a standard group's short name is pointed out on a server too, unless the group has roles", async () => {
    const meant = {
      'Super Users': SUPER_USERS,
      'Standard CCM Super User Group': SUPER_USERS,
      'Standard End Users': 'Standard CCM End Users',
      'Standard CCM Phone Admin': 'Standard CCM Phone Administration',
      'Standard CTI Allow Call Record': 'Standard CTI Allow Call Recording',
    };
    const honest = [group('CTI Enabled', { roles: ['Standard CTI Enabled'] }), group('Night shift', {})];
    const { lab } = await cluster([...Object.keys(meant).map((name) => group(name, {})), ...honest]);
    const hints = (await lab.plan()).warnings.map((text) => /^"(.+?)".*built-in "(.+)"/.exec(text)?.slice(1));
    expect(Object.fromEntries(hints)).toEqual(meant);
  });

  test('a group may share the name of a role that it has', async () => {
    expect(await validate([group(AXL, { roles: [AXL], applicationUsers: ['bot'] })])).toMatchObject({
      code: 0,
      stderr: '',
    });
  });

  test('a group among roles is an error that says so', () =>
    fails(
      validate([group('G', { roles: ['Standard CCM Read Only'] })]),
      /is a group, not a role.*Standard CCMADMIN Read Only/,
    ));

  test("a screen's title or a guide's spelling means the built-in object", async () => {
    const parameters = {
      apiVersion: 'cucm/v1',
      kind: 'EnterpriseParameters',
      metadata: { name: 'Enterprise Parameters' },
      spec: { overlappingPrivileges: 'minimum' },
    };
    const lab = site('cucm', [parameters, group('Standard Unified CM Super User', { members: ['ana'] })]);
    expect((await lab.plan()).changes.map(({ action, name }) => `${action} ${name}`)).toEqual([
      `update ${SUPER_USERS}`,
      'update cluster',
    ]);
    await fails(
      declare(lab, [policy('Credential Policy Default', { minLength: 12 })]).run('validate'),
      'cannot be changed',
    );
  });
});
