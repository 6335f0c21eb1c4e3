import { describe, expect, test } from 'vitest';
import { cucm } from '../../src/systems/cucm/index.js';
import { draftOf } from '../../src/model/state.js';
import { encodeState, loadState } from '../../src/store/state-file.js';
import { site } from '../support/project.js';
import { can, cluster, declare } from './cluster.js';
import { ADMINISTRATION, CTI, group, LOGIN, PHONES, role } from './documents.js';

const ENABLED = 'Standard CTI Enabled';
const TAB_SYNC = 'Standard TabSync User';
const lists = (more) => ({ roles: [], members: [], applicationUsers: [], minimumRank: 1, ...more });

describe('a stored state of the first release', () => {
  const privileges = { 'Hunt List web pages': 'update', 'User Group web pages': 'read' };
  const documents = [
    role('Hunting', privileges),
    group('Desk', { roles: ['Hunting', LOGIN], members: ['ana'] }),
    group(ENABLED, { members: ['ana'] }),
    group(TAB_SYNC, { applicationUsers: ['sync'] }),
  ];

  function stored() {
    const state = draftOf(cucm.factory());
    state.put('Role', {
      name: 'Hunting',
      spec: { application: ADMINISTRATION, description: '', privileges },
    });
    state.put('UserGroup', { name: 'Desk', spec: lists({ roles: ['Hunting', LOGIN], members: ['ana'] }) });
    state.put('UserGroup', {
      name: ENABLED,
      builtIn: true,
      spec: lists({ roles: [ENABLED], members: ['ana'] }),
    });
    state.put('UserGroup', { name: TAB_SYNC, spec: lists({ applicationUsers: ['sync'] }) });
    state.remove('Role', 'Standard SSO Config Admin');
    return site('cucm', documents).write('.ringfence/state/lab.json', encodeState(cucm, state));
  }

  test('needs no change, in the old spellings or the real ones', async () => {
    const lab = stored();
    expect((await lab.plan()).changes).toEqual([]);
    declare(lab, [role('Hunting', { 'Hunt List': 'update', 'Access Control Group web pages': 'read' })]);
    expect((await lab.plan()).changes).toEqual([]);
  });

  test('answers by the real names, and has what the factory has gained', async () => {
    const lab = stored();
    for (const question of [
      ['ana', 'update', 'Hunt List'],
      ['CCMSysUser', 'CTI'],
      ['sync', 'AXL'],
    ])
      expect(await can(lab, ...question), question.join(' ')).not.toBe('no');
    await declare(lab, [group('Sign-on', { roles: [LOGIN, 'Standard SSO Config Admin'] })]).converge();
  });

  test('its creation of a group that is standard is an edit of that group', () => {
    const change = {
      action: 'create',
      kind: 'UserGroup',
      name: TAB_SYNC,
      after: lists({ applicationUsers: ['sync'] }),
    };
    const installed = { roles: ['Standard AXL API Access'], applicationUsers: ['TabSyncSysUser'] };
    expect(cucm.upgradeSides(change, cucm.factory())).toEqual({
      before: lists(installed),
      after: lists({ ...installed, applicationUsers: ['TabSyncSysUser', 'sync'] }),
    });
  });
});

test("a server can be read as the first release read it, and that release's changes keep its bits", async () => {
  const { server, lab } = await cluster([]);
  server.addRole('Odd', { privileges: { [PHONES]: 9 } });
  server.addRole('Secure', { privileges: { 'CTI Application': 6 } });
  server.deactivate(['bo']);
  await lab.ok('snapshot');
  const { state } = await loadState(
    { read: async (path) => lab.read(`.ringfence/${path}`), describe: String },
    'snapshots/lab.json',
    cucm,
  );

  const { objects, facts } = cucm.asFirstRead(state);
  const before = { application: ADMINISTRATION, description: '', privileges: { [PHONES]: 'read' } };
  expect([...objects.keys()]).toEqual(['Role', 'User', 'UserGroup', 'EnterpriseParameters']);
  expect(Object.keys(facts).sort()).toEqual([
    'applicationUserRanks',
    'ranks',
    'resources',
    'standardApplicationUsers',
  ]);
  expect(objects.get('Role').get('Odd').spec).toEqual(before);
  expect(objects.get('Role').get('Secure').spec).toEqual({
    application: CTI,
    description: '',
    privileges: { 'CTI Application': 'allow' },
  });
  expect(objects.get('EnterpriseParameters').get('cluster').spec.overlappingPrivileges).toBe('minimum');

  const change = {
    action: 'update',
    kind: 'Role',
    name: 'Odd',
    before,
    after: { description: '', privileges: {} },
  };
  expect(cucm.upgradeSides(change, state).after.privileges).toEqual({ [`${PHONES} (bit 8)`]: 'allow' });
});
