import type { Environment } from '../../../model/backend.js';
import type { Kind } from '../../../model/kind.js';
import type { State } from '../../../model/state.js';
import type { Row } from '../wire.js';
import type { Cupi } from './cupi.js';
import type { Ids } from './ids.js';

/** What a release may be without. Kept in the state's facts, so that a plan can refuse what needs it. */
export type Lack =
  'adminusers' | 'customroles' | 'template credentials' | 'directory import' | 'directory query';

export const lacks = ({ facts }: State, lack: Lack): boolean =>
  ((facts.lacks ?? []) as Lack[]).includes(lack);

/** What a read learns that the writes after it need. They keep it up to date. */
export interface Site {
  readonly cupi: Cupi;
  readonly env: Environment;
  readonly progress: (message: string) => void;
  readonly ids: Ids;
  readonly lacks: Set<Lack>;
  /** This server, among the locations of its network. */
  location: Row;
  storesPath: string;
  /** The fields of the server's classes of service, which show which it has and how it spells them. */
  sampleClass: Row;
  /** By id, the names that factory objects were installed under. */
  readonly installed: Map<string, string>;
  /** The ids of the schedules and schedule sets that cannot be deleted. */
  readonly undeletable: Set<string>;
  /** List rows, by id. */
  readonly users: Map<string, Row>;
  /** The ids of the users with each extension, in any partition. */
  readonly extensions: Map<string, string[]>;
  /** By schedule set id, its members. */
  readonly scheduleSets: Map<string, Row[]>;
  /** The users whose roles this connection has changed. It outlasts a read. */
  readonly reassigned: Set<string>;
  /** How role assignments were read. */
  assignments: 'policies' | 'policies, unconfirmed for custom roles' | 'each user';
}

const endpoints: Readonly<Record<string, readonly [path: string, nameField: string]>> = {
  AuthenticationRule: ['authenticationrules', 'DisplayName'],
  Partition: ['partitions', 'Name'],
  SearchSpace: ['searchspaces', 'Name'],
  HolidaySchedule: ['schedules', 'DisplayName'],
  Schedule: ['schedulesets', 'DisplayName'],
  RestrictionTable: ['restrictiontables', 'DisplayName'],
  ClassOfService: ['coses', 'DisplayName'],
  Role: ['customroles', 'RoleName'],
  UserTemplate: ['usertemplates', 'Alias'],
  User: ['users', 'Alias'],
};

/** Where a kind's objects are, and the field that holds their names. */
export function endpointOf(site: Site, { name }: Pick<Kind, 'name'>): { path: string; nameField: string } {
  const [path, nameField] = endpoints[name] ?? [site.storesPath, 'DisplayName'];
  return { path, nameField };
}

export function idOf(row: Row): string {
  return row.ObjectId ?? '';
}

export function isTrue(text: string | undefined): boolean {
  return text === 'true' || text === '1';
}

export function inOrder(rows: readonly Row[], field: string): Row[] {
  return rows.toSorted((a, b) => Number(a[field]) - Number(b[field]));
}

export function keepUser(site: Site, row: Row): void {
  const { DtmfAccessId: extension } = row;
  site.users.set(idOf(row), row);
  if (extension) site.extensions.set(extension, [...(site.extensions.get(extension) ?? []), idOf(row)]);
}
