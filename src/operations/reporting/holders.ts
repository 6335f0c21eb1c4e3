import type { Account, Giver, Holders, Profile, Seat } from '../../model/access-review.js';
import type { Access } from '../../model/access.js';
import type { GroupName, Source } from '../../model/evaluation.js';
import { entryOf, remembered } from '../../model/memo.js';
import { compare } from '../../model/names.js';
import type { People } from '../../model/people.js';
import { byName, numbering } from './grants.js';

/** Stores each distinct item once. */
function table<Item, Key = string>(): { items: Item[]; indexOf: (key: Key, item: Item) => number } {
  const [items, indexes] = [[] as Item[], new Map<Key, number>()];
  return { items, indexOf: (key, item) => entryOf(indexes, key, () => items.push(item) - 1) };
}

const keyOf = ({ kind, name }: GroupName): string => `${kind}/${name}`;

/** Who holds what, as the evaluator says, with the teams and dates that the manifests give. */
export function holdersIn(access: Access, people: People | undefined): Holders {
  const { evaluation } = access;
  const groups = evaluation
    .groups()
    .filter(({ template }) => !template)
    .sort((a, b) => byName(a.name, b.name) || compare(a.kind, b.kind));
  const groupIndexes = new Map(groups.map((group, index) => [keyOf(group), index]));

  const seats = table<Seat>();
  const seatsOf = new Map<string, number[]>();
  groups.forEach(({ kind, name, members }, group) => {
    for (const member of members) {
      const membership = people?.used ? people.membership({ kind, name }, member) : undefined;
      const { teams = [], until, reason } = membership ?? {};
      const seat = { group, ...(teams.length > 0 && { teams }), until, reason };
      const key = membership ? JSON.stringify(seat) : `{"group":${group}}`;
      entryOf(seatsOf, member, () => []).push(seats.indexOf(key, seat));
    }
  });

  const lists = table<Source['holdings'], Source['holdings']>();
  const givers = table<Giver>();
  const says = remembered((holdings: Source['holdings']) => holdings.some(({ tacit }) => !tacit));
  const giverOf = remembered(({ through, group, holdings }: Source) => {
    const list = lists.indexOf(holdings, holdings);
    const giver = { through, group: group && groupIndexes.get(keyOf(group)), list };
    return givers.indexOf(JSON.stringify(giver), giver);
  });

  const profiles = table<Profile>();
  const others = new Set(evaluation.others);
  const administrators = new Set(
    access
      .ask(evaluation.administrator())
      .holders()
      .flatMap(({ subject, answer }) => (answer.verdict === 'yes' || answer.inactive ? subject : [])),
  );
  const subjects = [...new Set([...evaluation.people(), ...others])].sort(byName);
  const accounts = subjects.map((name): Account => {
    const sources = evaluation.sourcesOf(name).filter(({ holdings }) => says(holdings));
    const held = { givers: sources.map(giverOf), seats: seatsOf.get(name) ?? [] };
    const profile = profiles.indexOf(`${held.givers.join()} ${held.seats.join()}`, held);
    if (others.has(name)) return { name, profile, notPerson: true };
    const person = people?.personOf(name) ?? name;
    const [inactive, left] = [evaluation.inactive?.(name), people?.departure(name)?.left];
    return {
      name,
      profile,
      ...(person !== name && { person }),
      ...(administrators.has(name) && { administrator: true }),
      ...(inactive !== undefined && { inactive }),
      ...(left !== undefined && { left }),
    };
  });

  const offers = groups.map((group) => group.sources().flatMap(({ holdings }) => holdings));
  const { permissions, grants, numbered } = numbering([...lists.items, ...offers]);
  return {
    permissions,
    grants,
    lists: lists.items.map(numbered),
    givers: givers.items,
    groups: groups.map(({ kind, name, members }, index) => ({
      ...{ kind, name, size: members.length },
      grants: numbered(offers[index] ?? []),
    })),
    seats: seats.items,
    profiles: profiles.items,
    accounts,
  };
}
