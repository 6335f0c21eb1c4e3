import type { Inactive } from '../../directories/entry.js';
import type { Reading } from '../../directories/reading.js';
import type { MemberEntry } from '../../generated/member.js';
import type { Day } from '../../model/days.js';
import { caseless, compare, counted, listed } from '../../model/names.js';
import { RingfenceError } from '../../model/problems.js';
import { personIn } from '../../people/teams.js';
import { isMassRemoval } from '../../reconcile/mass-removal.js';

export interface Removed {
  readonly name: string;
  /** Set when the source still lists them. */
  readonly account?: Inactive;
}

export interface Difference {
  readonly added: readonly string[];
  readonly removed: readonly Removed[];
  /** How many of the people that sync looks after stay. */
  readonly kept: number;
}

/** An entry with an end date, or for another team, is someone's own decision, and sync leaves it. */
export const syncedName = (entry: MemberEntry): string | undefined =>
  typeof entry === 'string' || entry.until === undefined ? personIn(entry) : undefined;

const byKey = (names: readonly string[]): Map<string, string> =>
  new Map(names.map((name) => [caseless(name), name]));

const inOrder = (names: Map<string, string>, except: Map<string, string>): string[] =>
  [...names]
    .filter(([key]) => !except.has(key))
    .sort(([a], [b]) => compare(a, b))
    .map(([, name]) => name);

/** Letter case is no difference. It throws rather than remove someone whom the reading may only have missed. */
export function differenceOf(entries: readonly MemberEntry[], reading: Reading): Difference {
  const found = byKey(reading.members);
  const synced = byKey(entries.flatMap((entry) => syncedName(entry) ?? []));
  const inactive = new Map([...reading.inactive].map(([name, why]) => [caseless(name), why]));
  const removed = inOrder(synced, found).map((name) => ({ name, account: inactive.get(caseless(name)) }));
  const unseen = removed.filter(({ account }) => !account).map(({ name }) => name);
  const doubt = unseen.map((name) => reading.doubtAbout?.(name)).find(Boolean) ?? reading.doubts[0];
  if (doubt !== undefined && unseen.length > 0)
    throw new RingfenceError(
      `${listed(unseen)} would be removed, but the source was not read whole: ${doubt}`,
    );
  if (doubt !== undefined && found.size + inactive.size === 0) throw new RingfenceError(doubt);
  const named = byKey(entries.flatMap((entry) => personIn(entry) ?? []));
  return { added: inOrder(found, named), removed, kept: synced.size - removed.length };
}

/** Those whom the source has, and whom an entry with a date that has passed keeps out. */
export function keptOut(entries: readonly MemberEntry[], { members }: Reading, today: Day): string[] {
  const isEnded = (entry: MemberEntry): boolean =>
    typeof entry === 'object' && (entry.until ?? today) < today;
  const peopleIn = (some: readonly MemberEntry[]): Map<string, string> =>
    byKey(some.flatMap((entry) => personIn(entry) ?? []));
  const found = byKey(members);
  return inOrder(
    peopleIn(entries.filter(isEnded)),
    peopleIn(entries.filter((entry) => !isEnded(entry))),
  ).filter((name) => found.has(caseless(name)));
}

/** Each team is weighed alone, so that large ones do not hide an emptied one; then all together. */
export function massRemovals(teams: readonly (Difference & { readonly name: string })[]): string[] {
  const alone = teams
    .filter(
      ({ removed: { length }, kept, added }) =>
        isMassRemoval(length, length + kept) || (length > 0 && kept + added.length === 0),
    )
    .map(
      ({ name, removed: { length }, kept }) =>
        `team "${name}" would lose ${length} of ${counted(length + kept, 'member')}`,
    );
  const removed = teams.reduce((sum, team) => sum + team.removed.length, 0);
  const total = teams.reduce((sum, team) => sum + team.kept, removed);
  return alone.length === 0 && isMassRemoval(removed, total)
    ? [`the teams would lose ${removed} of ${counted(total, 'member')}`]
    : alone;
}
