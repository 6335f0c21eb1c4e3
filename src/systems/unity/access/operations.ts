import { greetingAdministrator, privilege as p, systemAdministrator } from '../catalogue.js';

/** Every entry is needed. A list inside it is met by any one of its privileges. */
export type Needs = readonly (string | readonly string[])[];

type Rows = readonly (readonly [operations: readonly string[], needs: Needs])[];

/** The guide's table of operations, by heading. */
const table: Readonly<Record<string, Rows>> = {
  'Manage Users': [[['Users', 'Import Users', 'Synch Users'], [p.users]]],
  'Manage Class of Service': [[['Class of Service', 'Class of Service Membership'], [p.classes]]],
  'Manage Templates': [
    [['User Templates'], [p.userTemplates, p.users]],
    [['Call Handler Template'], [p.users, p.callHandlers]],
    [['Contact Template'], [p.userTemplates]],
    [['Notification Template'], [p.notificationTemplates]],
  ],
  'Manage Contacts': [[['Contacts'], [p.users]]],
  'Manage Distribution Lists': [[['System Distribution List'], [p.lists]]],
  'Manage Call Management': [
    [['System Call Handler'], [p.users, p.callHandlers]],
    [['Directory Handler'], [p.directoryHandlers]],
    [['Interview Handler'], [p.interviewHandlers]],
    [['Custom Recordings'], [p.callHandlers]],
    [['Call Routing'], [p.routing]],
  ],
  'Manage Message Storage': [
    [['Mailbox Stores', 'Mailbox Stores Membership', 'Mailbox Quotas', 'Message Aging'], [p.storage]],
  ],
  'Manage Networking': [
    [['Legacy Link', 'Branch Management', 'HTTPS Links', 'Locations'], [p.networking]],
    [['VPIM'], [p.vpim]],
    [['Connection Location Passwords'], [p.enterprisePasswords]],
  ],
  'Manage Unified Messaging': [
    [
      ['Unified Messaging Services', 'Unified Messaging Account Status'],
      [p.messaging, p.users],
    ],
    [['SpeechView Transcription'], [p.speechView]],
  ],
  'Manage Video': [[['Video Services', 'Video Services Account Status'], [p.video]]],
  'Manage Dial Plan': [[['Partitions', 'Search Spaces'], [p.dialPlan]]],
  'Manage System Settings': [
    [['System Settings'], [p.settings]],
    [['General Configuration'], [p.general]],
    [['Cluster', 'Enterprise Parameters', 'Service Parameters', 'Plugins'], [p.cluster]],
    [['Authentication Rules'], [p.authentication]],
    [['Restriction Table'], [p.restrictionTables]],
    [['Schedules', 'Holiday Schedules'], [p.schedules]],
    [['Global Nicknames'], [p.nicknames]],
    [['Subject Line Format'], [p.subjectLines]],
    [['Attachment Description'], [p.attachments]],
    [['Fax Server'], [p.faxServer]],
    [['LDAP', 'SAML Single Sign On'], [[p.samlAndLdap, p.cluster]]],
    [['Cross Origin Resource Sharing'], [p.cors]],
    [['SMTP Configurations'], [p.smtp]],
    [['Advanced'], [p.advanced]],
  ],
  'Manage Telephony Integrations': [
    [['Phone System', 'Port Group', 'Port', 'Speech Connect Port', 'Trunk', 'Security'], [p.telephony]],
  ],
  'Manage Tools': [
    [['Task Management'], [p.tasks]],
    [['Bulk Administration Tool', 'Migration Utilities'], [p.bulk]],
    [['Custom Keypad Mapping'], [p.keypad]],
    [['Grammar Statistics', 'SMTP Address Search', 'Show Dependencies'], [p.tools]],
  ],
  'Manage Serviceability': [
    [['Cisco Unity Connection Serviceability'], [p.serviceability]],
    [['Cisco Unified Serviceability'], [p.serviceability, p.cluster]],
  ],
};

export const operations: ReadonlyMap<string, Needs> = new Map(
  Object.values(table)
    .flat()
    .flatMap(([names, needs]) => names.map((name) => [name, needs] as const)),
);

/** Further words for `can`. A heading asks for all that is under it, unless the guide gives it a privilege. */
export const headings: ReadonlyMap<string, Needs> = new Map([
  ...Object.entries(table).map(([name, rows]): [string, Needs] => [
    name,
    [...new Set(rows.flatMap(([, needs]) => needs))],
  ]),
  ['Manage System Settings', [p.settings]],
  ['login', [p.read]],
]);

export const assignSystemRoles = 'Assign System Roles';
/** Changing an account that has a system role. No custom role may, whatever it has or inherits. */
export const seniorAccounts = 'Accounts With System Roles';
export const remoteAdministration = 'Remote Administration';

/** What no privilege gives: each comes only with one system role, or with a role that inherits it. */
export const abilities: ReadonlyMap<string, string> = new Map([
  [assignSystemRoles, systemAdministrator],
  ['Custom Roles', systemAdministrator],
  ['Administrator Accounts', systemAdministrator],
  ['All Mailboxes', 'Mailbox Access Delegate Account'],
  ['Audit Logs', 'Audit Administrator'],
  [remoteAdministration, 'Remote Administrator'],
  ['Greetings by Phone', greetingAdministrator],
]);
