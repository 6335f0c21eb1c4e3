// A cluster after some years of use. Its people and their groups are made up, and the same on every start.
import type { Cluster } from './cluster.js';
import type { CucmOptions } from './options.js';

/** The installer chose another name for the first administrator, and replies are small enough to need pages. */
export const LIVED_IN_OPTIONS: CucmOptions = {
  administrator: 'ucadmin',
  maxResponseBytes: 200_000,
  ranks: [1, 3, 5],
};

const LOGIN = 'Standard CCM Admin Users';

const GIVEN =
  'ana bo chen dagny emre farah goran hana ivo jun kofi lena mateo nour olga priya quinn rosa sven tariq'.split(
    ' ',
  );
const FAMILY = 'adeyemi berg costa dubois eriksen fischer garcia haddad ito jansen'.split(' ');
const OTHERS = ['山田', 'müller', 'ольга', 'سارة', "o'neil", '0049', 'no', 'J.Smith@example.com'];

/** `ana.adeyemi`, ..., then `ana.adeyemi2`, ... */
const STAFF = Array.from({ length: 2000 }, (_, index) => {
  const round = Math.floor(index / 200);
  return `${GIVEN[index % 20]}.${FAMILY[Math.floor(index / 20) % 10]}${round ? round + 1 : ''}`;
});

/** Gone from LDAP, and not yet deleted. The first is still on the help desk. */
export const INACTIVE = [STAFF[15]!, ...STAFF.slice(1980)];

/** What is wrong here on purpose, by the check that should find it. Nothing else is. */
export const PLANTED = [
  { check: 'self-escalation', kind: 'UserGroup', name: 'Help Desk' },
  { check: 'admin-group-rank', kind: 'UserGroup', name: 'Provisioning' },
  { check: 'axl-end-user', kind: 'UserGroup', name: 'Provisioning' },
  { check: 'cti-all-devices', kind: 'UserGroup', name: 'Call Recorders' },
  { check: 'no-lockout', kind: 'CredentialPolicy', name: 'Lobby PINs' },
  { check: 'short-credential', kind: 'CredentialPolicy', name: 'Lobby PINs' },
  { check: 'trivial-credential', kind: 'CredentialPolicy', name: 'Lobby PINs' },
  { check: 'inactive-accounts', kind: 'CredentialPolicy', name: 'Lobby PINs' },
];

function addRoles({ addRole }: Cluster) {
  addRole('Help Desk', {
    description: 'Adds phones and users',
    // 2 is update without the read bit, 25 has two bits that nobody has explained, and 0 is a box unticked.
    privileges: {
      'Phone web pages': 25,
      'User web pages': 3,
      'Directory Number web pages': 2,
      'Line Appearance web pages': 3,
      'Role web pages': 0,
    },
  });
  addRole('Geschäftsführung', {
    description: 'Liest Berichte',
    privileges: { 'Route Plan Report web pages': 1, 'Region  web pages': 1 },
  });
  addRole('ヘルプ デスク', {
    description: '電話機の管理',
    privileges: { 'Phone web pages': 3, 'BLF Speeddial': 3 },
  });
  addRole('Маршрутизация', {
    description: 'Hunt groups\nand schedules',
    privileges: {
      'Hunt List': 3,
      'Hunt Pilot': 3,
      'Line Group web pages': 3,
      'Time Period': 3,
      'Date/Time Group web pages': 1,
    },
  });
  addRole('Recorder', {
    privileges: { 'CTI Application': 7, 'CTI Call Recording': 1, 'CTI All Devices': 1 },
  });
  addRole('Monitoring & "NOC"', {
    privileges: { 'Server web pages': 1, 'RTMT->Alert Config': 1, 'SOAP Log Collection APIs': 1 },
  });
  addRole('Integration', { privileges: { 'AXL Database API': 1 } });
  addRole('Old pilot');
}

function addGroups({ addGroup, addToGroup }: Cluster) {
  addToGroup('Standard CCM End Users', { members: [...STAFF, ...OTHERS] });
  addToGroup('Standard CTI Enabled', {
    members: STAFF.slice(100, 700),
    applicationUsers: ['attendant-console'],
  });
  addToGroup('Standard CCM Super Users', { members: STAFF.slice(0, 2) });
  addToGroup('Standard CCM Read Only', { members: STAFF.slice(2, 6) });
  addToGroup('Standard TabSync User', { applicationUsers: ['location-sync'] });

  addGroup('Help Desk', { roles: ['Help Desk', LOGIN], members: STAFF.slice(10, 16) });
  addGroup('Geschäftsführung', { roles: ['Geschäftsführung', LOGIN], members: ['müller', "o'neil"] });
  addGroup('ヘルプ デスク', {
    roles: ['ヘルプ デスク', LOGIN],
    members: ['山田', ...STAFF.slice(1900, 1904)],
    minimumRank: 5,
  });
  addGroup('Маршрутизация', { roles: ['Маршрутизация', LOGIN], members: ['ольга', 'سارة', '0049'] });
  addGroup('NOC / nights', { roles: ['Monitoring & "NOC"', LOGIN], members: ['no', 'J.Smith@example.com'] });
  addGroup('Call Recorders', { roles: ['Recorder'], members: [STAFF[30]!], applicationUsers: ['recorder'] });
  addGroup('Provisioning', { roles: ['Standard AXL API Access'], members: [STAFF[40]!], minimumRank: 3 });
  addGroup('Ticketing', { roles: ['Integration'], applicationUsers: ['ticket-bot'] });
  for (let site = 0; site < 10; site++)
    addGroup(`Site ${site + 1} users`, {
      roles: ['Standard CCM End Users'],
      members: STAFF.slice(site * 40, site * 40 + 40),
    });
}

export function moveIn(cluster: Cluster) {
  cluster.addUsers([
    ...STAFF.slice(0, 1900),
    ...STAFF.slice(1920),
    ...OTHERS,
    'Token_User_6f1c2a9e-3b7d-4c58-9a10-5e2d8b4f7c63',
  ]);
  cluster.addUsers(STAFF.slice(1900, 1920), { rank: 5 });
  cluster.sql("UPDATE dirgroup SET minimumuserrank = 5 WHERE name = 'Standard CCM End Users'");
  cluster.deactivate(INACTIVE);
  cluster.addApplicationUsers(['attendant-console', 'location-sync', 'recorder', 'ticket-bot']);
  addRoles(cluster);
  addGroups(cluster);
  cluster.addPolicy('Staff passwords', { minCredLength: 12, credExpiresAfter: 90, inactiveDaysAllowed: 60 });
  cluster.addPolicy('Lobby PINs', { failedLogon: 0, minCredLength: 4, trivialCredCheck: 0 });
}
