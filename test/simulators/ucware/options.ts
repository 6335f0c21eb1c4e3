import type { ServerOptions } from '../server.js';

/** The writes that have no public method name, with the arguments each takes in its default order. */
export const UNNAMED_WRITES = {
  createGroup: ['name', 'title', 'type'],
  retitleGroup: ['group', 'title'],
  deleteGroup: ['group'],
  removeMember: ['member', 'group'],
  grant: ['group', 'permission', 'target'],
  revoke: ['group', 'permission', 'target'],
} as const;

export type UnnamedWrite = keyof typeof UNNAMED_WRITES;
export type Argument = (typeof UNNAMED_WRITES)[UnnamedWrite][number];

export interface MethodLayout {
  method: string;
  /** Default admin/group. */
  endpoint?: string;
  /** Per position, an argument or an object of them by key. Groups and users go by id or by name. */
  params?: readonly (Argument | Record<string, Argument>)[];
}

export interface UcwareOptions extends ServerOptions {
  /** Start as a site of about 2,000 people, not as a fresh install. */
  livedIn?: boolean;
  /** Offers each of these writes under the given method name or layout. Default: none. */
  writes?: Partial<Record<UnnamedWrite, string | MethodLayout>>;
  /** Default: groups and phonebooks come as keyed objects and users as an array. */
  collections?: 'object' | 'array';
  /** Default name. */
  targetGroup?: 'name' | 'id' | 'id-as-string';
  /** Whether `users` and `hosts` list their members. Default true. */
  listAutomaticMembers?: boolean;
  /** Fields left out of every group. */
  omitFields?: string[];
  /** The wire spelling of group types, such as `{ user: 'USER' }`. */
  typeNames?: Record<string, string>;
  /** A refused login is HTTP 401 (the default) or an error inside a 200 reply. */
  refusedLogin?: 'status' | 'rpc-error';
  /** Whether `admin/*` needs the `admin` permission. Default true. */
  requireAdmin?: boolean;
  /** Adding a present member or grant, or removing an absent one, is an error. */
  refuseRepeats?: boolean;
}
