import type { Account, Ending, Permission, ReviewedGroup } from '../../../model/access-review.js';
import type { Remark } from '../../../model/evaluation.js';
import { lazy } from '../../../model/memo.js';
import { pick, type Held, type Reader } from '../reader.js';

/** Each field is words that must all occur, or one whole name in double quotes. */
export interface Query {
  readonly person: string;
  readonly permission: string;
  readonly group: string;
}

/** The part of a target's review that a query leaves. */
export interface Matches {
  readonly accounts: readonly Account[];
  /** The same, but what is not a person only when it is searched for. */
  readonly listed: readonly Account[];
  /** Those with the widest access first. */
  readonly sensitiveHolders: () => readonly Account[];
  /** Each matching permission that one of `accounts` holds, with its holders. */
  readonly holders: () => ReadonlyMap<Permission, readonly Account[]>;
  /** Held permissions that may include the one searched for, without naming it. */
  readonly broader: () => readonly Permission[];
  readonly groups: () => readonly ReviewedGroup[];
  readonly remarks: () => readonly Remark[];
  readonly endings: readonly Ending[];
  readonly wants: (held: Held) => boolean;
  /** Whether it is worth a line of its own: it was searched for, or it does not go without saying. */
  readonly tells: (held: Held) => boolean;
  readonly byPermission: boolean;
}

export interface Found {
  readonly reader: Reader;
  readonly matches: Matches;
}

/** Without letter case, Latin accents, or the difference between full and half width. */
const fold = (text: string): string =>
  text
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .toLowerCase();

function matcher(query: string): (text: string) => boolean {
  if (query === '') return () => true;
  const exact = /^"(.+)"$/.exec(query)?.[1]?.toLowerCase();
  if (exact !== undefined) return (text) => text.toLowerCase() === exact;
  const words = fold(query).split(/\s+/);
  return (text) => words.every((word) => fold(text).includes(word));
}

/** Ranks people and groups: a path to more access outweighs a broad permission, and that many single ones. */
export function weightOf({ sensitive, broad, escalation }: Permission): number {
  if (!sensitive) return 0;
  return 1 + (broad ? 1e3 : 0) + (escalation ? 1e6 : 0);
}

/** Read beside update is no news, nor is any part of full control. A mailbox's features are: classes differ in them. */
function isNews({ permission, unconfirmed, includedIn: cover }: Held): boolean {
  if (!cover) return true;
  return (
    !unconfirmed &&
    !cover.sensitive &&
    !cover.broad &&
    (cover.object ?? permission.object) !== permission.object
  );
}

function search(reader: Reader, query: Query, isPerson: (account: Account) => boolean): Matches {
  const { review, grants } = reader;
  const [isPermission, isGroup] = [matcher(query.permission), matcher(query.group)];
  const byPermission = query.permission !== '';
  const wanted = new Set(review.permissions.filter(({ label }) => isPermission(label)));
  const wants = ({ permission }: Held): boolean => wanted.has(permission);
  const tells = byPermission ? wants : isNews;
  const wantedSeats = review.seats.map(({ group, teams = [] }) =>
    [review.groups[group]?.name ?? '', ...teams].some(isGroup),
  );
  // By the list, since the loops below run once for each account.
  const tallies = review.lists.map((list) => {
    const all = pick(grants, list);
    const held = all.filter(wants);
    return { all, held, weight: held.reduce((sum, { permission }) => sum + weightOf(permission), 0) };
  });
  const profiles = review.profiles.map(({ givers, seats }) => ({
    seats,
    lists: givers.flatMap((giver) => tallies[review.givers[giver]?.list ?? -1] ?? []),
  }));
  const listsOf = ({ profile }: Account): typeof tallies => profiles[profile]?.lists ?? [];
  const seatsOf = ({ profile }: Account): readonly number[] => profiles[profile]?.seats ?? [];

  const candidates = review.accounts.filter(
    (account) =>
      isPerson(account) && (query.group === '' || seatsOf(account).some((seat) => wantedSeats[seat])),
  );
  const accounts = byPermission
    ? candidates.filter((account) => listsOf(account).some(({ held }) => held.length > 0))
    : candidates;
  const names = lazy(() => new Set(accounts.map(({ name }) => name)));
  const inUse = lazy(() => [...new Set(candidates.flatMap(listsOf))].flatMap(({ all }) => all));
  const searching = query.person + query.permission + query.group !== '';

  return {
    ...{ accounts, wants, tells, byPermission },
    listed: searching ? accounts : accounts.filter(({ notPerson }) => !notPerson),
    sensitiveHolders: () =>
      accounts
        .map((account) => ({
          account,
          weight: listsOf(account).reduce((sum, { weight }) => sum + weight, 0),
        }))
        .filter(({ weight }) => weight > 0)
        .sort(
          (a, b) =>
            Number(!a.account.administrator) - Number(!b.account.administrator) || b.weight - a.weight,
        )
        .map(({ account }) => account),
    holders() {
      const told = new Set(inUse().flatMap((held) => (tells(held) ? held.permission : [])));
      const holders = new Map(
        review.permissions.filter((one) => told.has(one)).map((one) => [one, [] as Account[]]),
      );
      for (const account of accounts) {
        for (const { held } of listsOf(account)) {
          for (const { permission } of held) {
            const list = holders.get(permission);
            if (list && list[list.length - 1] !== account) list.push(account);
          }
        }
      }
      return holders;
    },
    broader: () => [
      ...new Set(
        inUse().flatMap((held) =>
          held.permission.broad && !wants(held) && isNews(held) ? held.permission : [],
        ),
      ),
    ],
    groups() {
      const taken = new Set(candidates.flatMap(seatsOf));
      const joined = new Set(
        [...taken].flatMap((seat) => (wantedSeats[seat] && review.seats[seat]?.group) ?? []),
      );
      return review.groups.filter(
        ({ name }, index) => joined.has(index) || (query.person === '' && isGroup(name)),
      );
    },
    remarks: () =>
      review.remarks.filter(({ type, name }) => {
        if (!searching) return true;
        return type === 'cannot-log-in'
          ? names().has(name)
          : query.person + query.permission === '' && isGroup(name);
      }),
    endings: review.endings.filter(
      ({ account, group, teams = [] }) =>
        !searching || (names().has(account) && (!group || [group.name, ...teams].some(isGroup))),
    ),
  };
}

export const ownerOf = ({ name, person = name }: Account): string => person;

/** Whoever has an account that matches is found on every target, under whatever name. */
export function searchAll(readers: readonly Reader[], query: Query): Found[] {
  const isName = matcher(query.person);
  const owners = new Set<string>();
  for (const { review } of query.person === '' ? [] : readers)
    for (const { name, person } of review.accounts)
      if (person && isName(name)) owners.add(person.toLowerCase());
  const isPerson = (account: Account): boolean =>
    isName(ownerOf(account)) || (owners.size > 0 && owners.has(ownerOf(account).toLowerCase()));
  return readers.map((reader) => ({ reader, matches: search(reader, query, isPerson) }));
}
