import type { Holding, Means, Opening, Source } from '../../../model/evaluation.js';
import { whole, type Extent } from '../../../model/extent.js';
import { lazy, remembered } from '../../../model/memo.js';
import { everyName, oneName, someNames } from '../../../model/name-sets.js';
import type { State } from '../../../model/state.js';
import { permissions, retired } from '../catalogue.js';
import { allHosts, allUsers, groupsOf, idIn } from '../groups.js';
import { grantsOf, type Grant } from './grants.js';
import type { Roster } from './roster.js';

export interface Granted extends Holding {
  readonly grant?: Grant;
}

export interface Holdings {
  readonly grantsOf: (group: string) => readonly Grant[];
  readonly sourceOf: (group: string) => Source;
  /** A group's members, as far as they can be told, and a stand-in for those that cannot. */
  readonly extentsOf: (group: string) => readonly Extent[];
}

/**
 * Tacit permissions, for objects that no list can settle. `any`: the target has, or may have, whatever is of its
 * type. `unnamed`: it has members that go by number. `some`: it may share members with a group that the server fills.
 */
export const beyondLists = (permission: string, how: 'any' | 'unnamed' | 'some', type: string): string =>
  `${permission} over ${how} ${type}`;

/** Held over every host, a permission needs no object: "ana gains record_call". */
const everything = everyName({});

const anyPermission: readonly Opening[] = [
  {
    step: 'grants it in the admin client',
    obtains: [
      {
        through: [],
        holdings: [...permissions].flatMap(([permission, { holders, sensitive }]) =>
          holders.includes('user') ? { permission, extent: everything, sensitive } : [],
        ),
      },
    ],
  },
];
const administration: Means = {
  how: 'can grant any permission in the admin client',
  openings: () => anyPermission,
};

const unlisted = (group: string): string => `the server does not name the members of ${group}`;

export function holdingsOf(state: State, roster: Roster): Holdings {
  const groups = groupsOf(state);
  const grants = remembered((group: string) => grantsOf(state, roster, group));
  const standIn = remembered((group: string) =>
    oneName(`members of ${group}`, { object: group, preposition: 'over' }),
  );
  const extentsOf = remembered((group: string): Extent[] => {
    if (group === allHosts) return [everything];
    const members = roster.members(group);
    return [
      ...(members.size > 0 ? [someNames(members, { object: group, group: true })] : []),
      ...(roster.isOpen(group) ? [standIn(group)] : []),
    ];
  });
  const openOfType = lazy(() => {
    const open = [...groups.values()].filter(({ name }) => name !== allHosts && roster.isOpen(name));
    return new Set(open.map(({ spec }) => spec.type));
  });

  const impersonation = remembered((target: string): Means => ({
    how: 'can impersonate other users',
    openings: lazy(() => {
      const exemplars = new Map<string, string>();
      for (const member of roster.members(target))
        for (const group of roster.groupsWith(member))
          if (!exemplars.has(group)) exemplars.set(group, member);
      return Array.from(exemplars, ([group, member]) => ({
        step: `impersonates ${member}`,
        obtains: [sourceOf(group)],
        unconfirmed: 'UCware does not say which permissions come with impersonating someone',
      }));
    }),
  }));

  function beyond(grant: Grant): Granted[] {
    const { permission, target, doubt } = grant;
    const { type = '', members = [] } = groups.get(target)?.spec ?? {};
    const tacit = (how: 'any' | 'unnamed' | 'some', unconfirmed?: string): Granted => ({
      ...{ permission: beyondLists(permission, how, type), extent: whole, tacit: true, grant },
      unconfirmed: doubt ?? unconfirmed,
    });
    if (target === allHosts) return [];
    if (type === 'user' && target !== allUsers) return [];
    if (type === 'user') {
      const { sensitive } = permissions.get(permission) ?? {};
      // Without a server's list, any name is taken to be a user's.
      return [
        {
          ...tacit('any'),
          ...(!state.directory.user && sensitive !== undefined && { extends: permission, sensitive }),
        },
      ];
    }
    return [
      ...(roster.isOpen(target) ? [tacit('any', unlisted(target))] : []),
      ...(members.some((member) => idIn(member) !== undefined) ? [tacit('unnamed', unlisted(target))] : []),
      ...(openOfType().has(type)
        ? [tacit('some', 'the server does not name the members of that group')]
        : []),
    ];
  }

  const sourceOf = remembered((name: string): Source => {
    const holdings: Granted[] = [];
    let including: readonly Holding[] = [];
    for (const grant of grants(name)) {
      const { permission, granted, target, doubt } = grant;
      const extents = extentsOf(target).length === 0 && doubt ? [standIn(target)] : extentsOf(target);
      const held = extents.map((extent, at): Granted => ({
        ...{ permission, extent, grant, unconfirmed: doubt },
        sensitive: permissions.get(permission)?.sensitive,
        // All Users has several retired permissions from the factory.
        tacit: name === allUsers && retired.has(granted),
        includedIn: granted === permission ? undefined : including[at],
        opens:
          permission === 'admin'
            ? administration
            : permission === 'sudo_user'
              ? impersonation(target)
              : undefined,
      }));
      if (granted === permission) including = held;
      holdings.push(...held, ...beyond(grant));
    }
    return { through: [name], group: { kind: 'Group', name }, holdings };
  });

  return { grantsOf: grants, sourceOf, extentsOf };
}
