import { entryOf } from '../../../model/memo.js';
import { compare, sortedSet } from '../../../model/names.js';
import { createState, type Resource, type State } from '../../../model/state.js';
import { serverCatalogue, type Catalogue } from '../catalogue/resources.js';
import { applicationUser, highestRank, parametersName, type Facts } from '../cluster.js';
import {
  bitName,
  isSpareBit,
  levelBits,
  privilegeFields,
  type Place,
  type Privilege,
} from '../privileges.js';
import type { Reading, Tables } from './read.js';
import { isTrue } from './sql.js';

/** The `status` of an end user whom LDAP no longer has. */
const inactive = '2';

/** The server's own resources, and the numbers that its tables know them by. */
export interface Numbering {
  readonly resources: Record<string, string[]>;
  readonly catalogue: Catalogue;
  readonly places: ReadonlyMap<string, Place>;
}

const rankOf = (cell: string | undefined): number => Number(cell) || highestRank;

function groupBy<Row>(rows: readonly Row[], key: (row: Row) => string): Map<string, Row[]> {
  const groups = new Map<string, Row[]>();
  for (const row of rows) entryOf(groups, key(row), () => []).push(row);
  return groups;
}

export function numberingOf(tables: Tables): Numbering {
  const names = new Map(tables.applications.map((row) => [row.enum, row.name]));
  const owned = groupBy(
    tables.resources,
    (row) => names.get(row.tkapplication) ?? `Application ${row.tkapplication}`,
  );
  const resources = Object.fromEntries(
    sortedSet([...names.values(), ...owned.keys()]).map((name) => [
      name,
      sortedSet((owned.get(name) ?? []).map((row) => row.name)),
    ]),
  );
  const catalogue = serverCatalogue(resources);
  const places = catalogue.applications.flatMap((application) => {
    // Numbers that share a name share one place.
    const byName = groupBy(owned.get(application.name) ?? [], (row) => row.name);
    return [...byName].flatMap(([resource, rows]) => {
      const place = { application, resource };
      return rows.map((row) => [row.enum, place] as const);
    });
  });
  return { resources, catalogue, places: new Map(places) };
}

type PermissionRow = { readonly tkresource: string; readonly permission: string };

/** A role's bits on each resource that it has a row for. Rows may repeat. */
export function bitsIn(rows: readonly PermissionRow[], { places }: Numbering): Map<Place, number> {
  const bits = new Map<Place, number>();
  for (const { tkresource, permission } of rows) {
    const place = places.get(tkresource);
    if (place) bits.set(place, (bits.get(place) ?? 0) | Number(permission));
  }
  return bits;
}

/** A row of 0 is no privilege. Update includes viewing, so 2 reads like 3. */
function privilegesIn([{ application, resource }, bits]: [Place, number]): Privilege[] {
  const known = bits & levelBits(application);
  const level = application.allows ? 'allow' : known === 1 ? 'read' : 'update';
  const privileges: Privilege[] = known ? [{ application, resource, level }] : [];
  for (let bit = 2; bit <= bits >>> 0; bit *= 2)
    if (bits & bit && isSpareBit(application, bit))
      privileges.push({ application, resource: bitName(resource, bit), level: 'allow' });
  return privileges;
}

function roles(tables: Tables, numbering: Numbering): Resource[] {
  const rows = groupBy(tables.roleResources, (row) => row.fkfunctionrole);
  return tables.roles.map(({ pkid, name, description, isstandard }) => ({
    name,
    spec: {
      description,
      ...privilegeFields([...bitsIn(rows.get(pkid) ?? [], numbering)].flatMap(privilegesIn)),
    },
    ...(isTrue(isstandard) && { builtIn: true }),
  }));
}

/** Gives a group's list of names. A link to something that has been deleted since is no entry. */
function linked<Link extends { fkdirgroup: string }>(
  links: readonly Link[],
  target: (link: Link) => string,
  names: ReadonlyMap<string, string>,
): (group: string) => string[] {
  const byGroup = groupBy(links, (link) => link.fkdirgroup);
  return (group) => sortedSet((byGroup.get(group) ?? []).flatMap((link) => names.get(target(link)) ?? []));
}

function groups(tables: Tables): Resource[] {
  const names = (rows: readonly { pkid: string; name: string }[]): Map<string, string> =>
    new Map(rows.map(({ pkid, name }) => [pkid, name]));
  const userIds = new Map(tables.users.map(({ pkid, userid }) => [pkid, userid]));
  const roles = linked(tables.groupRoles, (link) => link.fkfunctionrole, names(tables.roles));
  const members = linked(tables.groupUsers, (link) => link.fkenduser, userIds);
  const applicationUsers = linked(
    tables.groupApplicationUsers,
    (link) => link.fkapplicationuser,
    names(tables.applicationUsers),
  );
  return tables.groups.map(({ pkid, name, isstandard, minimumuserrank }) => ({
    name,
    spec: {
      roles: roles(pkid),
      members: members(pkid),
      applicationUsers: applicationUsers(pkid),
      minimumRank: rankOf(minimumuserrank),
    },
    ...(isTrue(isstandard) && { builtIn: true }),
  }));
}

export function stateOf({ tables, overlap, policies }: Reading, account: string): State {
  const numbering = numberingOf(tables);
  const byName = <T extends { name: string }>(items: readonly T[]): T[] =>
    items.toSorted((a, b) => compare(a.name, b.name));
  const applicationUsers = byName(tables.applicationUsers);
  const inactiveUsers = sortedSet(
    tables.users.filter(({ status }) => status.trim() === inactive).map((row) => row.userid),
  );
  const facts: Facts = {
    resources: numbering.resources,
    ranks: (tables.ranks ?? []).map((row) => Number(row.enum)),
    applicationUserRanks: Object.fromEntries(
      applicationUsers
        .map(({ name, userrank }) => [name, rankOf(userrank)] as const)
        .filter(([, rank]) => rank !== highestRank),
    ),
    standardApplicationUsers: applicationUsers.filter((row) => isTrue(row.isstandard)).map((row) => row.name),
    ...(inactiveUsers.length > 0 && { inactiveUsers }),
    ...(overlap.meaning && { overlapValue: overlap.value }),
  };
  const parameters = overlap.meaning ? { overlappingPrivileges: overlap.meaning } : {};
  return createState(
    {
      Role: byName(roles(tables, numbering)),
      User: byName(
        tables.users.map(({ userid, userrank }) => ({ name: userid, spec: { rank: rankOf(userrank) } })),
      ),
      UserGroup: byName(groups(tables)),
      EnterpriseParameters: [{ name: parametersName, builtIn: true, spec: parameters }],
      CredentialPolicy: byName(policies),
    },
    { directory: { [applicationUser]: applicationUsers.map((row) => row.name) }, facts, account },
  );
}
