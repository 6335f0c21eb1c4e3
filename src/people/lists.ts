import { earlier, type Day } from '../model/days.js';
import type { AccessList, Manifest } from '../model/kind.js';
import { lazy } from '../model/memo.js';
import { caseless } from '../model/names.js';
import type { Membership } from '../model/people.js';
import type { Accounts } from './accounts.js';
import { expand, personOn, routesIn, type Route } from './expand.js';
import { personIn, rosterOf, type Roster, type Teams } from './teams.js';

export interface Context {
  readonly teams: Teams;
  readonly accounts: Accounts;
  readonly day: Day;
}

/** One list of one manifest, in account names. */
export interface ResolvedList {
  readonly manifest: Manifest;
  readonly field: string;
  readonly rule: AccessList;
  readonly roster: Roster;
  /** It has names only: no team and no date. */
  readonly plain: boolean;
  readonly ofPeople: boolean;
  present: readonly string[];
  /** Those whose every entry has ended. */
  readonly ended: readonly string[];
  readonly nextEnd?: Day;
  /** By the account's caseless name. */
  readonly routes: () => ReadonlyMap<string, Route>;
  /** Whether the list itself, and not only a team, has an entry for the account that still counts. */
  namesDirectly(account: string): boolean;
}

export const isPlain = (entries: Roster['entries']): entries is readonly string[] =>
  entries.every((entry) => typeof entry === 'string');

export function resolveList(
  manifest: Manifest,
  field: string,
  rule: AccessList,
  context: Context,
): ResolvedList {
  const { teams, accounts, day } = context;
  const roster = rosterOf(manifest, field);
  const ofPeople = rule.ofPeople?.(manifest.spec) !== false;
  const renames = ofPeople && accounts.renames;
  const accountsOf = (names: readonly string[]): readonly string[] =>
    renames ? names.map((name) => accounts.accountOf(name)) : names;
  const keyOf = (name: string): string => caseless(renames ? accounts.accountOf(name) : name);
  const { entries } = roster;
  const plain = isPlain(entries);
  const { present, ended, nextEnd } = plain
    ? { present: entries, ended: [], nextEnd: undefined }
    : expand(roster, teams, day);
  const staying = new Set(ended.length > 0 ? present.map(keyOf) : []);
  const direct = lazy(() => {
    const lasting = roster.entries.filter(
      (entry) => typeof entry === 'string' || (entry.until ?? day) >= day,
    );
    return new Set(lasting.flatMap((entry) => personIn(entry) ?? []).map(keyOf));
  });
  return {
    manifest,
    field,
    rule,
    roster,
    plain,
    ofPeople,
    present: accountsOf(present),
    ended: accountsOf(ended.filter((name) => !staying.has(keyOf(name)))),
    nextEnd,
    routes: lazy(() => routesIn(roster, teams, keyOf)),
    namesDirectly: (account) => direct().has(caseless(account)),
  };
}

export function membershipIn(
  list: ResolvedList,
  account: string,
  { accounts, day }: Context,
): Membership | undefined {
  const route = list.routes().get(caseless(account));
  if (route === undefined) return undefined;
  // Nobody leaves a list that everyone needs one of.
  const departure = list.ofPeople && !list.rule.moves ? accounts.departure(account) : undefined;
  const until = earlier(departure?.left, route.until);
  return {
    person: list.ofPeople && accounts.renames ? accounts.personOf(account) : personOn(route),
    teams: route.teams,
    until,
    leaves: departure && until === departure.left,
    ended: until !== undefined && until < day,
    reason: route.reason,
    position: () => route.roster.position(route.index),
  };
}
