// Role and group names, and which group holds which role, are Cisco's. The resources are a sample of the names in
// its AXL schema for 9.1, and those in `LATER` stand for what later releases added. Invented: those, all numbers
// but that of `AXL Database API` (96), the bits of the CTI actions, and the resources' place in roles.

const READ = 1;
const ALLOW = 1;
const UPDATE = 3;

const pages = (...topics: string[]) => topics.map((topic) => `${topic} web pages`);

const PHONES = pages(
  'Phone',
  'Directory Number',
  'CTI Route Point',
  'Phone Button Template',
  'Firmware Load',
);
const FEATURES = [
  ...pages('Call Park', 'Call Pickup', 'Meet Me', 'Message Waiting', 'Voice Mail Pilot'),
  'CMC Info',
  'Fac Info',
];
const GATEWAYS = pages('Gateway', 'Gate Keeper', 'Trunk');
const ROUTING = [
  ...pages('Route Pattern', 'Route Partition', 'Calling Search Space', 'Line Group', 'Route Plan Report'),
  ...['Route List', 'Hunt List', 'Hunt Pilot', 'Time Period', 'Dial Rules Info'],
];
const MEDIA = pages('Annunciator', 'Conference Bridge', 'Transcoder', 'Media Resource Group');
const SYSTEM = [
  ...pages('Server', 'Device Pool', 'Location', 'Enterprise Parameters', 'Plugin', 'Date/Time Group'),
  ...['Phone Security Profile', 'SIP Trunk Security Profile'],
];
const LATER = {
  capture: 'Packet Capture web pages',
  signOn: 'Single Sign-On web pages',
  levels: 'Confidential Access Level web pages',
  readOnly: 'AXL Read Only API',
  records: 'CDR Reports',
};
const ADMINISTRATION = [
  ...[PHONES, FEATURES, GATEWAYS, ROUTING, MEDIA, SYSTEM].flat(),
  ...pages('User', 'Access Control Group', 'Role', 'Region ', 'Line Appearance'),
  ...['User and Phone add', 'Application User Web Pages', 'BLF Speeddial', 'Credential', 'Credential Policy'],
  ...['Bulk Update Users', 'Bulk Config Tool Import', 'Bulk Config Tool Export', 'Bulk Reset Password/PIN'],
  ...['LDAP Directory Configuration Pages', 'Blocked Learned Pattern', 'Blocked Learned Patterns'],
  ...[LATER.capture, LATER.signOn, LATER.levels],
];
const SERVICEABILITY = [
  'Alarm Configuration web page',
  'Trace Configuration web page',
  'SNMP->V3 Configuration->User web page',
  'RTMT->Alert Config',
];
const [SOAP, AUDIT, ACTIVATION] = [
  'SOAP Log Collection APIs',
  'Audit Configuration',
  'Service Activation web page',
];

/** Ten actions on eight resources. */
const CTI: [action: string, resource: string, bit: number][] = [
  ['Allow Call Monitoring', 'CTI Call Monitoring', 1],
  ['Allow Call Park Monitoring', 'CTI Call Park', 1],
  ['Allow Call Recording', 'CTI Call Recording', 1],
  ['Allow Calling Number Modification', 'CTI Calling Number', 1],
  ['Allow Control of All Devices', 'CTI All Devices', 1],
  [
    'Allow Control of Phones Supporting Connected Xfer and conf',
    'Standard CTI Allow Control of Phones supporting Connected Xfer and conf',
    1,
  ],
  ['Allow Control of Phones Supporting Rollover Mode', 'CTI Control of Phones supporting Rollover Mode', 1],
  ['Enabled', 'CTI Application', 1],
  ['Secure Connection', 'CTI Application', 2],
  ['Allow Reception of SRTP Key Material', 'CTI Application', 4],
];

export const AXL_RESOURCE = { name: 'AXL Database API', number: 96 };

export const APPLICATIONS: Record<string, string[]> = {
  'Cisco Call Manager Administration': ADMINISTRATION,
  'Cisco Call Manager Serviceability': [...SERVICEABILITY, AUDIT, ACTIVATION, SOAP],
  'Cisco Computer Telephone Interface (CTI)': [...new Set(CTI.map(([, resource]) => resource))],
  'Cisco Call Manager AXL Database': [AXL_RESOURCE.name, LATER.readOnly],
  'Cisco Extension Mobility': ['EM Proxy Rights'],
  'Cisco Call Manager End User': ['CCMUser: User Settings'],
  'Cisco Unified Reporting': ['Show Report'],
  'Cisco Call Manager Dialed Number Analyser': ['DNA Analyser'],
  'Cisco Call Manager CDR Analysis and Reporting': [LATER.records],
};

export const AXL_WRITE_ROLE = 'Standard AXL API Access';
export const AXL_READ_ROLES = ['Standard AXL API Users', 'Standard AXL Read Only API Access'];
export const SUPER_USERS = 'Standard CCM Super Users';

const GATEWAY_ADMINS = 'Standard CCM Gateway Administration';
const PHONE_ADMINS = 'Standard CCM Phone Administration';
const READERS = 'Standard CCM Read Only';
const MONITORS = 'Standard CCM Server Monitoring';
const MAINTAINERS = 'Standard CCM Server Maintenance';
const ADMIN_USERS = 'Standard CCM Admin Users';
const END_USERS = 'Standard CCM End Users';
const SNIFFERS = 'Standard Packet Sniffer Users';
const PROXY = 'Standard EM Authentication Proxy Rights';
const VIEWERS = [GATEWAY_ADMINS, PHONE_ADMINS, READERS, MAINTAINERS, MONITORS];

type StandardRole = [name: string, permission: number, resources: string[], groups: string[]];

export const STANDARD_ROLES: StandardRole[] = [
  [AXL_WRITE_ROLE, ALLOW, [AXL_RESOURCE.name], [SUPER_USERS, 'Standard TabSync User', 'Admin-3rd Party API']],
  ['Standard AXL API Users', ALLOW, [], ['Third Party Application Users']],
  ['Standard AXL Read Only API Access', ALLOW, [LATER.readOnly], []],
  ['Standard Admin Rep Tool Admin', UPDATE, [LATER.records], ['Standard CAR Admin Users', SUPER_USERS]],
  ['Standard Audit Log Administration', UPDATE, [AUDIT], ['Standard Audit Users']],
  [ADMIN_USERS, ALLOW, [], [ADMIN_USERS, ...VIEWERS, SUPER_USERS, SNIFFERS]],
  [END_USERS, ALLOW, [], [END_USERS]],
  ['Standard CCM Feature Management', UPDATE, FEATURES, [MAINTAINERS]],
  ['Standard CCM Gateway Management', UPDATE, GATEWAYS, [GATEWAY_ADMINS]],
  ['Standard CCM Phone Management', UPDATE, PHONES, [PHONE_ADMINS]],
  ['Standard CCM Route Plan Management', UPDATE, ROUTING, []],
  ['Standard CCM Service Management', UPDATE, MEDIA, [MAINTAINERS]],
  ['Standard CCM System Management', UPDATE, SYSTEM, [MAINTAINERS]],
  ['Standard CCM User Privilege Management', UPDATE, ['Application User Web Pages'], []],
  ['Standard CCMADMIN Administration', UPDATE, [...ADMINISTRATION, 'DNA Analyser'], [SUPER_USERS]],
  ['Standard CCMADMIN Read Only', READ, [...ADMINISTRATION, 'DNA Analyser'], VIEWERS],
  ['Standard CCMUSER Administration', UPDATE, ['CCMUser: User Settings'], [END_USERS]],
  // Cisco writes "Supporting" in the roles' names and "supporting" in the groups'.
  ...CTI.map(([action, resource, bit]): StandardRole => [
    `Standard CTI ${action}`,
    bit,
    [resource],
    [`Standard CTI ${action.replace('Supporting', 'supporting')}`],
  ]),
  ['Standard SSO Config Admin', UPDATE, [LATER.signOn], []],
  ['Standard Confidential Access Level Users', UPDATE, [LATER.levels], []],
  ['Standard CUReporting', UPDATE, ['Show Report'], [ADMIN_USERS, SUPER_USERS]],
  [PROXY, ALLOW, ['EM Proxy Rights'], [SUPER_USERS, PROXY]],
  ['Standard Packet Sniffing', UPDATE, [LATER.capture], [SNIFFERS]],
  ['Standard RealtimeAndTraceCollection', UPDATE, [SOAP], ['Standard RealtimeAndTraceCollection']],
  ['Standard SERVICEABILITY', UPDATE, [...SERVICEABILITY, SOAP], [MONITORS, SUPER_USERS]],
  ['Standard SERVICEABILITY Administration', UPDATE, [...SERVICEABILITY, SOAP, ...pages('Plugin')], []],
  ['Standard SERVICEABILITY Read Only', READ, [...SERVICEABILITY, SOAP], [READERS]],
  ['Standard System Service Management', UPDATE, [ACTIVATION], []],
];

const BASE = ['Standard CTI Enabled', 'Standard CTI Allow Control of All Devices', PROXY];
const XFER = 'Standard CTI Allow Control of Phones supporting Connected Xfer and conf';
const ROLLOVER = 'Standard CTI Allow Control of Phones supporting Rollover Mode';
const SECURE = 'Standard CTI Secure Connection';

export const ADMINISTRATOR_GROUPS = [SUPER_USERS, 'Standard Audit Users'];

/** The installed application users other than the first administrator, and their groups. */
export const SERVICE_USERS: Record<string, string[]> = {
  CCMSysUser: BASE,
  IPMASysUser: [...BASE, XFER],
  CCMQRTSysUser: [...BASE, XFER, ROLLOVER],
  WDSysUser: [...BASE, XFER, ROLLOVER],
  CCMQRTSecureSysUser: [...BASE, XFER, ROLLOVER, SECURE],
  WDSecureSysUser: [...BASE, XFER, ROLLOVER, SECURE],
  IPMASecureSysUser: [...BASE, SECURE],
  TabSyncSysUser: ['Standard TabSync User'],
  CUCService: [ADMIN_USERS, 'Standard RealtimeAndTraceCollection'],
  presencevieweradmin: ['Admin-3rd Party API'],
};
