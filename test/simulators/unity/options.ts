import type { ServerOptions } from '../server.js';

export interface UnityOptions extends ServerOptions {
  /** The installed build. Default 14.0.1.13900-70. */
  version?: string;
  /** The server's name, after which its first partition and search space are named. Default cuc1. */
  host?: string;
  /** System roles of the account. Default: System Administrator. */
  accountRoles?: string[];
  /** The most rows in one reply, whatever was asked for. Default 2001. */
  pageCap?: number;
  /** The Nth cookieless login within a second gets 503. Default 3; false for no limit. */
  loginLimit?: number | false;
  /** Path segments that answer 404, such as `policies`, `adminusers` or `customroles`. */
  without?: string[];
  /** Whether `/policies` shows assignments of custom roles. Default true. */
  customRolesInPolicies?: boolean;
  /** Whether a custom role's privilege list includes the inherited ones. Default true. */
  listInheritedPrivileges?: boolean;
  /** Deleting an assigned custom role unassigns it instead of being refused. */
  deleteAssignedRoles?: boolean;
  mailboxStoresPath?: 'mailboxstores' | 'voicemailboxstores';
  /** Where a new restriction pattern lands. Default first. */
  newPattern?: 'first' | 'before-last';
  /** The final `*` pattern refuses even a change to `Blocked`. */
  frozenFinalPattern?: boolean;
  /** As Cisco's API guide has it. Its administration guide says that they can be edited and renamed. */
  frozenFactoryTables?: boolean;
  /** Which object of a template has `ScheduleSetObjectId`. Default handler. */
  templateSchedule?: 'handler' | 'template' | 'nowhere';
  /** Whether `/usertemplates` lists `voicemailusertemplate`. Default true. */
  listFactoryTemplate?: boolean;
  /** False makes a GET of a template's credential 405. */
  readableTemplateCredentials?: boolean;
  /** A credential refuses edits that leave `CredMustChange` true. */
  frozenWhileMustChange?: boolean;
  /** Writes to the fields that Cisco lists as read-only, yet writes in examples, are silently dropped. */
  ignoreDoubtfulFields?: boolean;
  /** `EnableVideoMessaging` and `AutoAlternateExtension` are spelled in lower case. */
  lowerCaseKeys?: boolean;
  /** Classes of service have neither of those two fields, and refuse a write that has one. */
  fewerClassFields?: boolean;
  /** What a query does with a field that list rows lack. Default works. */
  hiddenFieldQueries?: 'works' | 'ignored' | 'refused';
  /** Starts as a site that has been in use for years: see lived-in.ts. A number is its people; default 2,000. */
  livedIn?: boolean | number;
  /** Unset fields come as "" instead of being absent. */
  emptyFields?: boolean;
  /** How errors come when JSON was asked for. Default object. */
  jsonErrors?: 'object' | 'array' | 'xml' | 'html';
}
