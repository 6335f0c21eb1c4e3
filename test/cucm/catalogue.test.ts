import { expect, test } from 'vitest';
import { cucm } from '../../src/systems/cucm/index.js';
import { ADMINISTRATOR_GROUPS, SERVICE_USERS } from '../simulators/cucm/catalogue.js';
import { group } from './documents.js';
import { ask, diffOf } from './access-site.js';
import { stateWith } from './states.js';

const cti = [
  'Allow Call Monitoring',
  'Allow Call Park Monitoring',
  'Allow Call Recording',
  'Allow Calling Number Modification',
  'Allow Control of All Devices',
  'Allow Control of Phones Supporting Connected Xfer and conf',
  'Allow Control of Phones Supporting Rollover Mode',
  'Allow Reception of SRTP Key Material',
  'Enabled',
  'Secure Connection',
];

/** Cisco's table of standard roles, turned round: each standard group and its roles, less "Standard". */
const table = {
  'Audit Users': ['Audit Log Administration'],
  'CAR Admin Users': ['Admin Rep Tool Admin'],
  'CCM Admin Users': ['CCM Admin Users', 'CUReporting'],
  'CCM End Users': ['CCM End Users', 'CCMUSER Administration'],
  'CCM Gateway Administration': ['CCM Admin Users', 'CCM Gateway Management', 'CCMADMIN Read Only'],
  'CCM Phone Administration': ['CCM Admin Users', 'CCM Phone Management', 'CCMADMIN Read Only'],
  'CCM Read Only': ['CCM Admin Users', 'CCMADMIN Read Only', 'SERVICEABILITY Read Only'],
  'CCM Server Maintenance': [
    'CCM Admin Users',
    'CCM Feature Management',
    'CCM Service Management',
    'CCM System Management',
    'CCMADMIN Read Only',
  ],
  'CCM Server Monitoring': ['CCM Admin Users', 'CCMADMIN Read Only', 'SERVICEABILITY'],
  'CCM Super Users': [
    'AXL API Access',
    'Admin Rep Tool Admin',
    'CCM Admin Users',
    'CCMADMIN Administration',
    'CUReporting',
    'EM Authentication Proxy Rights',
    'SERVICEABILITY',
  ],
  'EM Authentication Proxy Rights': ['EM Authentication Proxy Rights'],
  'Packet Sniffer Users': ['CCM Admin Users', 'Packet Sniffing'],
  RealtimeAndTraceCollection: ['RealtimeAndTraceCollection'],
  'TabSync User': ['AXL API Access'],
  ...Object.fromEntries(
    cti.map((name) => [`CTI ${name.replace('Supporting', 'supporting')}`, [`CTI ${name}`]]),
  ),
};
const inNoGroup = [
  'AXL API Users',
  'AXL Read Only API Access',
  'CCM Route Plan Management',
  'CCM User Privilege Management',
  'SERVICEABILITY Administration',
  'System Service Management',
  'SSO Config Admin',
  'Confidential Access Level Users',
];
const standard = (name) => `Standard ${name}`;
const roles = [...new Set([...Object.values(table).flat(), ...inNoGroup])].map(standard).sort();

test('a fresh install has the standard roles and groups, associated as Cisco lists them', () => {
  const { objects } = cucm.factory();
  const groups = [...objects.get('UserGroup').values()];
  expect([...objects.get('Role').keys()].sort()).toEqual(roles);
  expect(Object.fromEntries(groups.map(({ name, spec }) => [name, spec.roles]))).toEqual({
    ...Object.fromEntries(Object.entries(table).map(([name, held]) => [standard(name), held.map(standard)])),
    'Admin-3rd Party API': [],
    'Third Party Application Users': [],
  });
});

test('a fresh install has no end user in a group, and each application user in its own', () => {
  const memberships = [...cucm.factory().objects.get('UserGroup').values()].flatMap(({ name, spec }) =>
    [...spec.members, ...spec.applicationUsers].map((member) => `${member}: ${name}`),
  );
  const { presencevieweradmin: _, ...services } = SERVICE_USERS;
  const installed = Object.entries({ CCMAdministrator: ADMINISTRATOR_GROUPS, ...services });
  expect(memberships.sort()).toEqual(
    installed.flatMap(([user, groups]) => groups.map((name) => `${user}: ${name}`)).sort(),
  );
});

test.each(roles)('%s shows in what its holder gains, and can be asked for by name', (name) => {
  const login = name === 'Standard CCM Admin Users' ? [] : ['Standard CCM Admin Users'];
  const site = (roles) => stateWith([group('G', { roles, applicationUsers: ['bot'] })]);
  const [without, holding] = [site(login), site([name, ...login])];
  const gains = diffOf(without, holding).filter(({ change }) => change === 'gain');
  expect(gains).not.toEqual([]);
  const question = ask(holding);
  expect([question(name).answer('bot').verdict, ask(without)(name).answer('bot').verdict]).toEqual([
    'yes',
    'no',
  ]);
  for (const { permission, object, unconfirmed } of gains)
    expect(question(permission, object).answer('bot').verdict, `${permission} ${object}`).toMatch(
      unconfirmed ? /yes|unknown/ : 'yes',
    );
});
