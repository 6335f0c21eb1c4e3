// Who is in a group. A server and an LDIF export of it go through the same rules, and so give the same people.
import { counted, listed } from '../model/names.js';
import { RingfenceError } from '../model/problems.js';
import { dnKey, nameKey, parseDn } from './dn.js';
import {
  hasClass,
  inactivity,
  isGroup,
  isNoPerson,
  ridOf,
  shouldHaveId,
  userIdOf,
  valuesOf,
  type Entry,
} from './entry.js';
import { limits } from './limits.js';
import { addAccount, emptyReading, type Reading } from './reading.js';

export interface Directory {
  readonly userAttribute: string;
  readonly isActiveDirectory: boolean;
  /** Completes "there is no group ...". */
  readonly place: string;
  /** Set where a member that is not found may still exist. It says why, and the fix. */
  readonly gaps?: string;
  groupsNamed(name: string): Promise<readonly Entry[]>;
  /** Those that exist, in any order. */
  entriesAt(dns: readonly string[]): Promise<readonly Entry[]>;
  /** The entries whose attribute has any of the values. */
  entriesWith(attribute: string, values: readonly string[]): Promise<readonly Entry[]>;
}

const some = (names: readonly string[]): string => listed(names.map((name) => `"${name}"`).sort(), 3);

async function findGroup(directory: Directory, name: string): Promise<Entry> {
  const at = parseDn(name) ? await directory.entriesAt([name]) : [];
  const [group, ...others] = at.length > 0 ? at : await directory.groupsNamed(name);
  if (group === undefined) throw new RingfenceError(`there is no group "${name}" ${directory.place}`);
  if (others.length > 0)
    throw new RingfenceError(
      `several groups are named "${name}": ${some([group, ...others].map(({ dn }) => dn))}. Write the DN of the one that is meant.`,
    );
  if (!isGroup(group)) throw new RingfenceError(`"${group.dn}" is not a group. Name a group.`);
  return group;
}

/** A group that must have a member, and has none, holds an empty DN. `uniqueMember` may end in an ID. */
export const memberDns = (group: Entry): string[] =>
  [
    ...valuesOf(group, 'member'),
    ...valuesOf(group, 'uniqueMember').map((dn) => dn.replace(/(?<!\\)#'[01]*'B$/, '')),
  ].filter((dn) => dn.trim() !== '');

/** Why a group's list of members cannot be the whole truth. */
async function checkListed(directory: Directory, group: Entry): Promise<void> {
  if (valuesOf(group, 'member').length + valuesOf(group, 'uniqueMember').length > 0) return;
  if (valuesOf(group, 'memberURL').length > 0)
    throw new RingfenceError(
      `"${group.dn}" is a dynamic group, and its members are not listed. Have the server list them in member, or name another group.`,
    );
  const isHidden =
    hasClass(group, 'groupOfNames', 'groupOfUniqueNames') ||
    (directory.isActiveDirectory && (await directory.entriesWith('memberOf', [group.dn])).length > 0);
  if (isHidden)
    throw new RingfenceError(
      `the members of "${group.dn}" cannot be seen. Let the account read its member attribute, and include that in an export.`,
    );
}

/** Primary members are in no list: their own entry names the group, by number. */
async function primaryMembers(directory: Directory, group: Entry, reading: Reading): Promise<Entry[]> {
  const rid = ridOf(group);
  if (rid === undefined && directory.isActiveDirectory)
    reading.warnings.push(
      'objectSid was not read, so people whose primary group this is are left out. Read or export objectSid and primaryGroupID too.',
    );
  const found = [
    ...(await directory.entriesWith('primaryGroupID', rid === undefined ? [] : [rid])),
    ...(await directory.entriesWith(
      'gidNumber',
      hasClass(group, 'posixGroup') ? valuesOf(group, 'gidNumber') : [],
    )),
  ];
  return found.filter((entry) => !isGroup(entry));
}

/** Every entry that a group leads to, each once, so that cycles end; and the members that have no entry. */
async function walk(
  directory: Directory,
  top: Entry,
  reading: Reading,
): Promise<{ found: Entry[]; groups: Entry[]; missing: string[] }> {
  const found = new Map([[dnKey(top.dn), top]]);
  const missing = new Set<string>();
  for (let groups = [top], depth = 1; groups.length > 0; depth++) {
    if (depth > limits.nesting)
      throw new RingfenceError(
        `groups are nested deeper than the limit of ${limits.nesting} levels at "${groups[0]?.dn}". Name an inner group.`,
      );
    const dns = new Map(groups.flatMap(memberDns).map((dn) => [dnKey(dn), dn]));
    const uids = groups.flatMap((group) => valuesOf(group, 'memberUid'));
    if (Math.max(found.size, dns.size, uids.length) > limits.entries)
      throw new RingfenceError(
        `the group has more than the limit of ${counted(limits.entries, 'member')}. Name a smaller one.`,
      );
    const byUid = await directory.entriesWith('uid', uids);
    const reached = [
      byUid,
      await directory.entriesAt([...dns].flatMap(([key, dn]) => (found.has(key) ? [] : dn))),
    ];
    for (const group of groups) {
      await checkListed(directory, group);
      reached.push(await primaryMembers(directory, group, reading));
    }
    groups = [];
    for (const entry of reached.flat()) {
      const key = dnKey(entry.dn);
      if (!found.has(key) && isGroup(entry)) groups.push(entry);
      found.set(key, entry);
    }
    const known = new Set(byUid.flatMap((entry) => valuesOf(entry, 'uid')).map(nameKey));
    for (const uid of uids) if (!known.has(nameKey(uid))) missing.add(uid);
    for (const [key, dn] of dns) if (!found.has(key)) missing.add(dn);
  }
  const all = [...found.values()];
  return {
    found: all.filter((entry) => !isGroup(entry)),
    groups: all.filter(isGroup),
    missing: [...missing],
  };
}

/** The attribute that names an entry, and its folder. */
function shelfOf(dn: string): { naming: string; shelf: string } {
  const [own = [], ...outer] = parseDn(dn) ?? [];
  const naming = own.map(([type]) => type).join('+');
  const folder = outer.map((pairs) => pairs.map(([, value]) => nameKey(value)));
  return { naming, shelf: JSON.stringify([naming, folder]) };
}

/** Members without an entry that are named like the groups, and lie beside none of the people. Each may stand for many. */
function likeGroups(
  missing: readonly string[],
  groups: readonly Entry[],
  people: readonly Entry[],
): string[] {
  if (missing.length === 0) return [];
  const namings = new Set(groups.map(({ dn }) => shelfOf(dn).naming));
  const shelves = new Set(people.map(({ dn }) => shelfOf(dn).shelf));
  return missing.filter((dn) => {
    const { naming, shelf } = shelfOf(dn);
    return namings.has(naming) && !shelves.has(shelf);
  });
}

/** The people in a group and in the groups within it. `name` is a name or a DN. */
export async function readGroup(directory: Directory, name: string, now: Date): Promise<Reading> {
  const { userAttribute, gaps } = directory;
  const reading = emptyReading();
  const { found, groups, missing } = await walk(directory, await findGroup(directory, name), reading);
  const [nameless, foreign, unjudged]: [string[], string[], string[]] = [[], [], []];
  for (const entry of found.filter((one) => !isNoPerson(one))) {
    const id = userIdOf(entry, userAttribute);
    const inactive = inactivity(entry, now);
    if (id !== undefined) {
      addAccount(reading, id, inactive);
      if (directory.isActiveDirectory && valuesOf(entry, 'userAccountControl').length === 0)
        unjudged.push(id);
    } else if (hasClass(entry, 'foreignSecurityPrincipal')) foreign.push(entry.dn);
    else if (shouldHaveId(entry) && !inactive) nameless.push(entry.dn);
  }

  const lacks = `no entry was found for ${counted(missing.length, 'member')}: ${some(missing)}.`;
  const lost = gaps === undefined ? likeGroups(missing, groups, found) : [];
  if (lost.length > 0)
    reading.doubts.push(
      `no entry was found for what looks like a group within it: ${some(lost)}. Let the account read it, or take it out of the group.`,
    );
  if (missing.length > 0 && (gaps !== undefined || found.length === 0))
    reading.doubts.push(`${lacks} ${gaps ?? 'Let the account read them, or take them out of the group.'}`);
  else if (missing.length > 0)
    reading.warnings.push(`${lacks} They are taken as deleted. If they exist, let the account read them.`);
  if (nameless.length > 0)
    reading.doubts.push(
      `no ${userAttribute} was read for ${counted(nameless.length, 'member')}: ${some(nameless)}. Check userAttribute, and that they have one which the account may read.`,
    );
  if (foreign.length > 0)
    reading.warnings.push(
      `members from another forest have no user ID here, and are left out: ${some(foreign)}.`,
    );
  if (unjudged.length > 0)
    reading.warnings.push(
      `userAccountControl was not read for ${some(unjudged)}, so they count even if they are disabled. Read or export it, and accountExpires.`,
    );
  return reading;
}
