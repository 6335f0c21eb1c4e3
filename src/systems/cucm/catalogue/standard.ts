import { loose, sortedSet } from '../../../model/names.js';
import type { ApplicationId } from './applications.js';
import { ctiKeys, ctiSecurity } from './invented.js';
import { managedResources } from './standard-resources.js';

export const loginRole = 'Standard CCM Admin Users';
export const axlRole = 'Standard AXL API Access';
export const axlReadRoles = ['Standard AXL API Users', 'Standard AXL Read Only API Access'] as const;
export const proxyRole = 'Standard EM Authentication Proxy Rights';
export const superUsers = 'Standard CCM Super Users';
/** The first administrator in Cisco's guides, and on the stored backend. An installer may choose any name. */
export const builtInAdministrator = 'CCMAdministrator';
/** Cisco sets up AXL accounts in it, so it is taken to hold the AXL role. */
export const tabSyncGroup = 'Standard TabSync User';
/** Standard groups whose roles only a server can tell. */
export const groupsOfUnknownRoles = ['Admin-3rd Party API', 'Third Party Application Users'];

export interface StandardRole {
  readonly name: string;
  /** The first is the one that `resources` belong to. */
  readonly applications: readonly ApplicationId[];
  /**
   * How much of its applications it reaches: `all` of them, `some` (of which `resources` are the likely
   * ones), or `listed`: nothing but `resources`.
   */
  readonly extent: 'all' | 'some' | 'listed';
  readonly readOnly?: boolean;
  readonly resources?: readonly string[];
  readonly groups?: readonly string[];
  /** The short word for it in `can` and in plans. */
  readonly word?: string;
  readonly sensitive?: boolean;
}

const gatewayAdministration = 'Standard CCM Gateway Administration';
const phoneAdministration = 'Standard CCM Phone Administration';
const readOnly = 'Standard CCM Read Only';
const maintenance = 'Standard CCM Server Maintenance';
const monitoring = 'Standard CCM Server Monitoring';
const endUsers = 'Standard CCM End Users';
const sniffers = 'Standard Packet Sniffer Users';
const viewers = [gatewayAdministration, phoneAdministration, readOnly, maintenance, monitoring];

const management = (area: keyof typeof managedResources, ...groups: string[]): StandardRole => ({
  name: `Standard CCM ${area} Management`,
  applications: ['administration'],
  extent: 'some',
  resources: managedResources[area],
  groups,
  sensitive: true,
});

const cti = (ability: string, resource: string, word: string, sensitive = false): StandardRole => ({
  name: `Standard CTI ${ability}`,
  applications: ['cti'],
  extent: 'listed',
  resources: [resource],
  // Cisco capitalises this word in the roles' names and not in the groups'.
  groups: [`Standard CTI ${ability.replace('Supporting', 'supporting')}`],
  word,
  sensitive,
});

const partOf = (name: string, applications: ApplicationId[], ...groups: string[]): StandardRole => ({
  name,
  applications,
  extent: 'some',
  groups,
});

/** From Cisco's System Guide, "Roles and User Groups", and its Administration Guide for 12.5(1). */
export const standardRoles: readonly StandardRole[] = [
  {
    name: loginRole,
    applications: ['administration'],
    extent: 'listed',
    groups: ['Standard CCM Admin Users', ...viewers, superUsers, sniffers],
    word: 'login',
    sensitive: true,
  },
  {
    name: 'Standard CCMADMIN Administration',
    applications: ['administration', 'presence', 'analyzer'],
    extent: 'all',
    groups: [superUsers],
  },
  {
    name: 'Standard CCMADMIN Read Only',
    applications: ['administration', 'presence', 'analyzer'],
    extent: 'all',
    readOnly: true,
    groups: viewers,
  },
  management('Feature', maintenance),
  management('Gateway', gatewayAdministration),
  management('Phone', phoneAdministration),
  management('Route Plan'),
  management('Service', maintenance),
  management('System', maintenance),
  management('User Privilege'),
  { ...partOf('Standard SSO Config Admin', ['administration']), sensitive: true },
  partOf('Standard Confidential Access Level Users', ['administration']),
  {
    ...partOf('Standard Packet Sniffing', ['administration'], sniffers),
    word: 'packet-sniffing',
    sensitive: true,
  },

  {
    name: axlRole,
    applications: ['axl'],
    extent: 'listed',
    resources: ['AXL Database API'],
    groups: [superUsers, tabSyncGroup],
    word: 'AXL',
    sensitive: true,
  },
  { name: axlReadRoles[0], applications: ['axl'], extent: 'listed', word: 'AXL-login', sensitive: true },
  { name: axlReadRoles[1], applications: ['axl'], extent: 'listed', word: 'AXL-read', sensitive: true },
  {
    name: proxyRole,
    applications: ['mobility'],
    extent: 'listed',
    resources: ['EM Proxy Rights'],
    groups: [superUsers, 'Standard EM Authentication Proxy Rights'],
    word: 'proxy',
    sensitive: true,
  },

  cti('Enabled', 'CTI Application', 'CTI'),
  cti('Secure Connection', ctiSecurity, 'CTI-secure-connection'),
  cti('Allow Call Monitoring', 'CTI Call Monitoring', 'call-monitoring', true),
  cti('Allow Call Park Monitoring', 'CTI Call Park', 'call-park-monitoring'),
  cti('Allow Call Recording', 'CTI Call Recording', 'call-recording', true),
  cti('Allow Calling Number Modification', 'CTI Calling Number', 'calling-number-modification'),
  cti('Allow Control of All Devices', 'CTI All Devices', 'control-all-devices', true),
  cti(
    'Allow Control of Phones Supporting Connected Xfer and conf',
    'Standard CTI Allow Control of Phones supporting Connected Xfer and conf',
    'control-connected-transfer',
  ),
  cti(
    'Allow Control of Phones Supporting Rollover Mode',
    'CTI Control of Phones supporting Rollover Mode',
    'control-rollover',
  ),
  cti('Allow Reception of SRTP Key Material', ctiKeys, 'SRTP-keys', true),

  {
    name: 'Standard CCM End Users',
    applications: ['selfCare'],
    extent: 'listed',
    groups: [endUsers],
    word: 'self-care',
  },
  partOf('Standard CCMUSER Administration', ['selfCare'], endUsers),
  partOf('Standard Admin Rep Tool Admin', ['car'], 'Standard CAR Admin Users', superUsers),
  partOf('Standard CUReporting', ['reporting', 'presenceReporting'], 'Standard CCM Admin Users', superUsers),
  {
    ...partOf('Standard Audit Log Administration', ['serviceability'], 'Standard Audit Users'),
    sensitive: true,
  },
  partOf('Standard RealtimeAndTraceCollection', ['serviceability'], 'Standard RealtimeAndTraceCollection'),
  partOf('Standard SERVICEABILITY', ['serviceability'], monitoring, superUsers),
  {
    ...partOf('Standard SERVICEABILITY Administration', ['serviceability', 'analyzer', 'administration']),
    sensitive: true,
  },
  {
    ...partOf('Standard SERVICEABILITY Read Only', ['serviceability', 'analyzer'], readOnly),
    readOnly: true,
  },
  partOf('Standard System Service Management', ['serviceability']),
];

export const standardGroups = sortedSet([
  ...standardRoles.flatMap(({ groups = [] }) => groups),
  ...groupsOfUnknownRoles,
]);

/** Cisco's guides write the product's name of their day where a server has CCM, and some make a name singular. */
function aliasesOf(names: readonly string[], others: Record<string, string>): Record<string, string> {
  const products = ['CCM', 'Unified CM', 'Cisco Unified CM', 'CUCM', 'CM'];
  const known = [...names.map((name) => [name, name] as const), ...Object.entries(others)];
  const spellings = known.flatMap(([spelling, name]) =>
    products
      .map((product) => spelling.replace('CCM', product))
      .flatMap((alias) => [alias, alias.replace(/Users?$/, (word) => (word === 'User' ? 'Users' : 'User'))])
      .map((alias) => [alias, name] as const),
  );
  return Object.fromEntries(spellings.filter(([alias, name]) => alias !== name));
}

export const roleAliases = aliasesOf(
  standardRoles.map(({ name }) => name),
  {
    'Standard CCADMIN Administration': 'Standard CCMADMIN Administration',
    'Standard CCM Administration Users': loginRole,
    'Standard AXL Read Only API': axlReadRoles[1],
  },
);
export const groupAliases = aliasesOf(standardGroups, {
  'Standard CCM Administration Users': 'Standard CCM Admin Users',
});

let byName: Map<string, StandardRole> | undefined;

/** What Cisco's documentation says of a built-in role, however the server spells it. */
export function describedAs(role: { name: string; builtIn?: boolean }): StandardRole | undefined {
  if (!role.builtIn) return undefined;
  byName ??= new Map(standardRoles.map((standard) => [loose(standard.name), standard]));
  return byName.get(loose(role.name));
}

export function isSuperUsers(group: { name: string; builtIn?: boolean }): boolean {
  return group.builtIn === true && loose(group.name) === loose(superUsers);
}
