import { caseless, loose } from '../../../model/names.js';
import type { State } from '../../../model/state.js';
import { factsOf, groupsOf, type Group } from '../cluster.js';
import { builtInAdministrator, isSuperUsers, superUsers, tabSyncGroup } from './standard.js';

const base = [
  'Standard CTI Enabled',
  'Standard CTI Allow Control of All Devices',
  'Standard EM Authentication Proxy Rights',
];
const transfer = 'Standard CTI Allow Control of Phones supporting Connected Xfer and conf';
const rollover = 'Standard CTI Allow Control of Phones supporting Rollover Mode';
const secure = 'Standard CTI Secure Connection';

/**
 * The accounts of CUCM's own services, with the groups that they are installed in. The names are from Cisco's
 * Installation Guide for 14, and the groups from one Bulk Administration export of 14.0.
 */
export const serviceUsers: Readonly<Record<string, readonly string[]>> = {
  CCMSysUser: base,
  IPMASysUser: [...base, transfer],
  IPMASecureSysUser: [...base, secure],
  CCMQRTSysUser: [...base, transfer, rollover],
  CCMQRTSecureSysUser: [...base, transfer, rollover, secure],
  WDSysUser: [...base, transfer, rollover],
  WDSecureSysUser: [...base, transfer, rollover, secure],
  TabSyncSysUser: [tabSyncGroup],
  CUCService: ['Standard CCM Admin Users', 'Standard RealtimeAndTraceCollection'],
};

/** Those of the first administrator, whose name the installer chooses. */
export const administratorGroups = [superUsers, 'Standard Audit Users'];

const serviceGroups = new Map(Object.entries(serviceUsers).map(([name, groups]) => [caseless(name), groups]));

/** The application users that come with CUCM. */
export function standardUsersOf(state: State): readonly string[] {
  return factsOf(state).standardApplicationUsers ?? [builtInAdministrator, ...Object.keys(serviceUsers)];
}

/** The standard application user among the super users that is no service's. A server has one. */
export function firstAdministrators(state: State): string[] {
  const standard = new Set([builtInAdministrator, ...standardUsersOf(state)].map(caseless));
  const group = [...groupsOf(state).values()].find(isSuperUsers);
  return (group?.spec.applicationUsers ?? []).filter(
    (name) => standard.has(caseless(name)) && !serviceGroups.has(caseless(name)),
  );
}

/** The members that the installer put in a group. A standard user of a later release counts in any standard group. */
export function installedIn(group: Group, state: State): string[] {
  if (!group.builtIn) return [];
  const standard = new Set(standardUsersOf(state).map(caseless));
  const administrators = firstAdministrators(state);
  const among = (groups: readonly string[] | undefined): boolean =>
    groups?.some((name) => loose(name) === loose(group.name)) ?? true;
  return group.spec.applicationUsers.filter((name) =>
    administrators.includes(name)
      ? among(administratorGroups)
      : standard.has(caseless(name)) && among(serviceGroups.get(caseless(name))),
  );
}
