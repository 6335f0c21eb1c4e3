import type { Evaluation, GroupName, Source } from '../model/evaluation.js';
import { labelOf } from '../model/extent.js';
import { entryOf } from '../model/memo.js';
import { caseless, listed } from '../model/names.js';
import type { Departure } from '../model/people.js';
import type { Diagnostic } from '../model/problems.js';
import type { State } from '../model/state.js';

/** A group that someone is in, with what it gives them. What no group gives has none. */
export interface Place {
  readonly group?: GroupName;
  readonly sources: Source[];
}

export const groupLabel = ({ kind, name }: GroupName): string => `${kind} "${name}"`;

/** A state, with what follows from it. */
export interface Site {
  readonly state: State;
  readonly evaluation: Evaluation;
}

/** For each of the accounts: the subjects that the site has by that name, and their places. */
export function placesOf(
  { state, evaluation }: Site,
  accounts: readonly string[],
): Map<string, Map<string, Place[]>> {
  // A stored backend takes any name to exist, but only those that something lists have an account to speak of.
  const known = state.account === undefined ? new Set(evaluation.people()) : undefined;
  const subjectsOf = new Map(
    accounts.map((account) => [
      account,
      evaluation.subjectsNamed(account).filter((subject) => known?.has(subject) ?? true),
    ]),
  );
  const places = new Map(
    [...subjectsOf.values()].flat().map((subject) => [subject, new Map<string, Place>()]),
  );
  for (const { kind, name, members } of places.size > 0 ? evaluation.groups() : []) {
    const group = { kind, name };
    for (const member of members) places.get(member)?.set(groupLabel(group), { group, sources: [] });
  }
  for (const [subject, own] of places) {
    for (const source of evaluation.sourcesOf(subject)) {
      const { group } = source;
      entryOf(own, group ? groupLabel(group) : '', () => ({ group, sources: [] })).sources.push(source);
    }
  }
  const placed = (subject: string): [string, Place[]] => [
    subject,
    [...(places.get(subject)?.values() ?? [])],
  ];
  return new Map(Array.from(subjectsOf, ([account, subjects]) => [account, new Map(subjects.map(placed))]));
}

function describe({ group, sources }: Place): string[] {
  const holdings = sources.flatMap((source) =>
    source.holdings.filter(({ includedIn, tacit }) => !includedIn && !tacit),
  );
  const gives = listed(
    [...new Set(holdings.map(({ permission, extent }) => labelOf(permission, extent.words())))],
    3,
  );
  if (group === undefined) return gives === '' ? [] : [gives];
  return [gives === '' ? groupLabel(group) : `${groupLabel(group)} (${gives})`];
}

/** What those who have left still have in a state. People who keep the same share a warning. */
export function remainsOf(site: Site, departures: readonly Departure[]): Diagnostic[] {
  const places = placesOf(
    site,
    departures.map(({ account }) => account),
  );
  const alike = new Map<string, { first: Departure; names: string[] }>();
  for (const departure of departures) {
    const { person, account } = departure;
    const subjects = [...(places.get(account)?.values() ?? [])];
    if (subjects.length === 0) continue;
    const kept = ['the account', ...subjects.flat().flatMap(describe)].join('; ');
    const name = caseless(person) === caseless(account) ? account : `${person} (${account})`;
    entryOf(alike, kept, () => ({ first: departure, names: [] })).names.push(name);
  }
  return Array.from(alike, ([kept, { first, names }]) => ({
    severity: 'warning',
    message: `what remains of ${listed(names, 10)} after leaving: ${kept}.`,
    position: first.position(),
  }));
}
