import { own } from '../../model/json.js';
import { loose } from '../../model/names.js';
import type { State } from '../../model/state.js';

/** The privileges that Cisco's administration guide lists for custom roles. */
export const privilege = {
  read: 'Read Access to System Configuration Data - Read Access',
  users: 'Manage Users - Full Access',
  assignRoles: 'Manage Users: Assign/Unassign Roles',
  userNames: 'Manage Users: User Name Attributes - View, Update',
  bulk: 'Manage Users In Bulk - Full Access',
  classes: 'Class of Service - Full Access',
  userTemplates: 'Templates: User Templates - Full Access',
  handlerGreetings: 'Manage Call Handlers Greetings - Full Access',
  callHandlers: 'Manage Call Handler Templates And System Call Handlers - Full Access',
  editCallHandlers: 'Manage Call Handler Templates And System Call Handlers - View, Create, Update',
  notificationTemplates: 'Templates: Notification Templates - Full Access',
  lists: 'Distribution Lists - Full Access',
  directoryHandlers: 'Call Management: Directory Handlers - Full Access',
  editDirectoryHandlers: 'Call Management: Directory Handlers - View, Create, Update',
  interviewHandlers: 'Call Management: Interview Handlers - Full Access',
  editInterviewHandlers: 'Call Management: Interview Handlers - View, Create, Update',
  routing: 'Call Management: Call Routing Rules - Full Access',
  storage: 'Message Storage - Full Access',
  vpim: 'Networking: VPIM - Full Access',
  networking: 'Manage Networking And Server Roles/Activation/Deactivation - Full Access',
  messaging: 'Unified Messaging: Configuration - Full Access',
  speechView: 'Unified Messaging: Speechview Transcription - Full Access',
  video: 'Video Service - Full Access',
  dialPlan: 'Dial Plan: Partitions and Search Spaces - Full Access',
  settings: 'System Settings - Full Access',
  advanced: 'System Settings: Advanced - Full Access',
  general: 'System Settings: General Configuration - Full Access',
  authentication: 'System Settings: Authentication Rules - Full Access',
  cluster: 'System Settings: Cluster, Plugins, LDAP, SAML, Enterprise and Service Parameters - Full Access',
  restrictionTables: 'System Settings: Restriction Tables - Full Access',
  schedules: 'System Settings: Schedules, Holidays - Full Access',
  nicknames: 'System Settings: Global Nicknames - Full Access',
  subjectLines: 'System Settings: Subject Line Formats - Full Access',
  attachments: 'System Settings: Attachment Descriptions - Full Access',
  enterprisePasswords: 'System Settings: Enterprise Passwords - Full Access',
  faxServer: 'System Settings: Fax Server - Full Access',
  samlAndLdap: 'System Settings: SAML And LDAP - Full Access',
  numberTransforms: 'System Settings: LDAP Phone Number Transforms - Full Access',
  cors: 'System Settings: CORS - Full Access',
  smtp: 'System Settings: SMTP Configuration - Full Access',
  telephony: 'Telephony Integrations - Full Access',
  tasks: 'Tools: Task Management - Full Access',
  tools: 'Tools: Run Administration Tools',
  keypad: 'Tools: Custom Keypad Mapping - Full Access',
  resetMwi: 'Reset User MWI',
  resetPasswords: 'Reset User Passwords',
  serviceability: 'Run Serviceability Page',
} as const;

const p = privilege;

/** The guide's operations table spells these differently from its privilege table. */
const otherSpellings = new Map(
  Object.entries({
    'System Settings: CUCM Inherited Settings - Full Access': p.cluster,
    'Manage Enterprise Passwords - Add/Delete/Modify passwords': p.enterprisePasswords,
    'System Settings: Restriction Table - Full Access': p.restrictionTables,
    'Manage System Settings - Full Access': p.settings,
  }).map(([other, name]) => [loose(other), loose(name)]),
);

/** The same for every spelling of one privilege. */
export function privilegeKey(name: string): string {
  const key = loose(name);
  return otherSpellings.get(key) ?? key;
}

/** A server's own catalogue once one was read, or else the guide's. */
export function privilegesIn(state: State): readonly string[] {
  return state.directory.privilege ?? Object.values(privilege);
}

/** Privileges that contain others. System Settings leaves out the cluster, LDAP and SAML ones. */
export const contained: Readonly<Record<string, readonly string[]>> = {
  [p.users]: [p.userNames],
  [p.callHandlers]: [p.editCallHandlers],
  [p.directoryHandlers]: [p.editDirectoryHandlers],
  [p.interviewHandlers]: [p.editInterviewHandlers],
  // prettier-ignore
  [p.settings]: [
    p.advanced, p.general, p.authentication, p.restrictionTables, p.schedules, p.nicknames,
    p.subjectLines, p.attachments, p.enterprisePasswords, p.faxServer, p.cors, p.smtp,
  ],
};

export const systemAdministrator = 'System Administrator';
export const greetingAdministrator = 'Greeting Administrator';

export interface SystemRole {
  /** Listed by the server or the guide, or named in so many words by the role's description. */
  readonly certain: readonly string[];
  /** Present when the whole list is not known: what the description suggests besides. */
  readonly likely?: readonly string[];
  readonly inheritable?: boolean;
}

export const systemRoles: Readonly<Record<string, SystemRole>> = {
  'Audio Text Administrator': {
    certain: [],
    likely: [p.read, p.editCallHandlers, p.editDirectoryHandlers, p.editInterviewHandlers],
    inheritable: true,
  },
  'Audit Administrator': { certain: [], likely: [] },
  [greetingAdministrator]: { certain: [], likely: [p.handlerGreetings], inheritable: true },
  'Help Desk Administrator': { certain: [p.resetPasswords], likely: [p.read], inheritable: true },
  'Mailbox Access Delegate Account': { certain: [], likely: [] },
  'Read Only Administrator': { certain: [p.read] },
  'Remote Administrator': { certain: [], likely: [] },
  [systemAdministrator]: { certain: Object.values(privilege) },
  Technician: {
    // prettier-ignore
    certain: [
      p.read, p.advanced, p.numberTransforms, p.dialPlan, p.telephony, p.cluster, p.networking, p.vpim,
      p.resetMwi, p.tools,
    ],
    inheritable: true,
  },
  'Tenant Administrator': { certain: [], likely: [p.read], inheritable: true },
  'User Administrator': {
    certain: [p.users],
    likely: [p.read, p.bulk, p.resetMwi, p.resetPasswords],
    inheritable: true,
  },
};

/** What a system role holds. A server's own list, kept in the state's facts, replaces the guide's. */
export function systemRoleIn(state: State, name: string): SystemRole {
  if (name === systemAdministrator) return { certain: [...privilegesIn(state), ...Object.values(privilege)] };
  const listed = own(state.facts.systemRoles as Record<string, string[]> | undefined, name);
  return listed ? { certain: listed } : (own(systemRoles, name) ?? { certain: [], likely: [] });
}

/** A custom role's list in the form the state keeps: without read access and what is surely inherited. */
export function ownPrivileges(all: readonly string[], inherited: readonly string[]): string[] {
  const given = new Set([p.read, ...inherited].map(privilegeKey));
  return all.filter((name) => !given.has(privilegeKey(name)));
}
