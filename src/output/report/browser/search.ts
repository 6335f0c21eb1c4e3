import type { Remark } from '../../../model/evaluation.js';
import type { Held, Reader } from '../reader.js';
import type { Group, Permission, Person } from '../review.js';

/** Each field is words that must all occur, or one exact name in double quotes. */
export interface Query {
  readonly person: string;
  readonly permission: string;
  readonly group: string;
}

/** The part of a review that a query leaves. */
export interface Matches {
  readonly people: readonly Person[];
  /** Those with the widest access first. */
  readonly sensitiveHolders: readonly Person[];
  /** Each matching permission that one of `people` holds, with its holders. */
  readonly holders: ReadonlyMap<Permission, readonly Person[]>;
  /** Held permissions that may include the one searched for, without naming it. */
  readonly broader: readonly Permission[];
  readonly groups: readonly Group[];
  readonly findings: readonly Remark[];
  /** Only the matching permissions. */
  readonly heldBy: (holder: Person | Group) => Held[];
}

/** Without letter case, Latin accents, or the difference between full and half width. */
const fold = (text: string): string =>
  text
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .toLowerCase();

function matcher(query: string): (text: string) => boolean {
  const exact = /^"(.+)"$/.exec(query)?.[1];
  if (exact !== undefined) return (text) => text === exact;
  const words = fold(query).split(/\s+/);
  return (text) => query === '' || words.every((word) => fold(text).includes(word));
}

/** Ranks people and groups: a path to more access outweighs a broad permission, and that many single ones. */
export function weightOf({ sensitive, broad, escalation }: Permission): number {
  if (!sensitive) return 0;
  return 1 + (broad ? 1e3 : 0) + (escalation ? 1e6 : 0);
}

export function search({ review, grants, heldBy }: Reader, query: Query): Matches {
  const [isPerson, isPermission, isGroup] = [
    matcher(query.person),
    matcher(query.permission),
    matcher(query.group),
  ];
  const wanted = new Set(review.permissions.filter(({ label }) => isPermission(label)));
  const wantedGroups = review.groups.map(({ name }) => isGroup(name));
  const holders = new Map(review.permissions.map((permission): [Permission, Person[]] => [permission, []]));
  // By the grant's index, since the loop below runs once for each person and permission.
  const tallies = grants.map(({ permission }) => ({
    holders: holders.get(permission),
    wanted: wanted.has(permission),
    weight: wanted.has(permission) ? weightOf(permission) : 0,
  }));
  const people: Person[] = [];
  const weights = new Map<Person, number>();
  const joined = new Set<number>();
  for (const person of review.people) {
    const [name, position, groups] = person;
    if (!isPerson(name) || (query.group !== '' && !groups.some((group) => wantedGroups[group]))) continue;
    let [matches, weight] = [query.permission === '', 0];
    for (const grant of review.positions[position] ?? []) {
      const tally = tallies[grant];
      tally?.holders?.push(person);
      if (tally?.wanted) matches = true;
      weight += tally?.weight ?? 0;
    }
    if (matches) people.push(person);
    if (weight > 0) weights.set(person, weight);
    for (const group of groups) joined.add(group);
  }

  const held = [...holders].filter(([, list]) => list.length > 0);
  const names = new Set(people.map(([name]) => name));
  const concerns = ({ type, name }: Remark): boolean => {
    if (query.person + query.permission + query.group === '') return true;
    if (type === 'cannot-log-in') return names.has(name);
    return query.person + query.permission === '' && isGroup(name);
  };
  return {
    people,
    sensitiveHolders: [...weights].sort((a, b) => b[1] - a[1]).map(([person]) => person),
    holders: new Map(held.filter(([permission]) => wanted.has(permission))),
    broader: held.map(([permission]) => permission).filter((one) => one.broad && !wanted.has(one)),
    groups: review.groups.filter(
      (_, index) => wantedGroups[index] && (query.person === '' || joined.has(index)),
    ),
    findings: review.findings.filter(concerns),
    heldBy: (holder) => heldBy(holder).filter(({ permission }) => wanted.has(permission)),
  };
}
