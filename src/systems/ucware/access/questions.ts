import { answers, type Evaluation, type Reading } from '../../../model/evaluation.js';
import type { Extent } from '../../../model/extent.js';
import { lazy } from '../../../model/memo.js';
import { oneName } from '../../../model/name-sets.js';
import { caseless, closest, counted, didYouMean, listed } from '../../../model/names.js';
import { RingfenceError } from '../../../model/problems.js';
import type { State } from '../../../model/state.js';
import { findWord, permissions, retired } from '../catalogue.js';
import { factsOf, groupsOf, idIn } from '../groups.js';
import type { Grant } from './grants.js';
import { beyondLists, type Granted, type Holdings } from './holdings.js';
import { labelOf, type Roster } from './roster.js';

/** What a question's object is taken for. */
interface Scope extends Pick<Reading, 'wants' | 'spelling' | 'doubt' | 'nearMiss'> {
  readonly object?: string;
  /** The steps from a grant's target to the object. */
  readonly within?: (grant: Grant, wanted: Extent) => string[];
}

const heldOver = ({ permission, granted, target }: Grant): string =>
  `${granted === permission ? permission : `${granted} (which includes ${permission})`} over ${target}`;

export function readingsOf(state: State, roster: Roster, holdings: Holdings): Evaluation['read'] {
  const groups = groupsOf(state);
  const typeOf = (group: string): string => groups.get(group)?.spec.type ?? '';
  const granted = lazy(() => [...groups.values()].flatMap(({ spec }) => Object.entries(spec.grants)));
  const words = lazy(() => [
    ...new Set([...permissions.keys(), ...retired, ...granted().map(([word]) => word)]),
  ]);
  const byName = lazy(() => new Map(Array.from(groups.keys(), (name) => [caseless(name), name])));

  /** A grant counts when it reaches any of the group's members, so that a policy misses nobody. */
  function groupScope(permission: string, group: string): Scope {
    const type = typeOf(group);
    const unseen = [
      ...(type !== 'user' && holdings.extentsOf(group).length > 0 ? (['any'] as const) : []),
      ...(roster.isOpen(group) ? (['some'] as const) : []),
    ];
    return {
      object: group,
      spelling: `group ${group}`,
      wants: [
        ...holdings.extentsOf(group).map((extent) => ({ permission, extent })),
        ...unseen.map((how) => ({ permission: beyondLists(permission, how, type) })),
      ],
      within({ target }, wanted) {
        const { over } = wanted.words();
        if (target === group || !over) return [];
        if (over.count === roster.members(group).size) return [`all of ${group}`];
        return [`${listed(over.first(Infinity))} (${counted(over.count, 'member')} of ${group}, not all)`];
      },
    };
  }

  /** `labels` has one label for each type that the name may be of. */
  function memberScope(permission: string, labels: ReadonlyMap<string, string>): Scope {
    const wants = [...labels].flatMap(([type, label]) => {
      const name = label.slice(type.length + 1);
      const hasId = idIn(name) !== undefined || Object.hasOwn(factsOf(state).memberIds?.[type] ?? {}, name);
      const unseen = hasId ? (['any'] as const) : (['any', 'unnamed'] as const);
      return [
        { permission, extent: oneName(label) },
        ...unseen.map((how) => ({ permission: beyondLists(permission, how, type) })),
      ];
    });
    const [type, label] = [...labels][0] ?? [];
    return {
      object: [...labels.values()].join(' or '),
      spelling: type === 'user' ? `user ${label}` : label,
      wants,
      within: ({ target }) => [labels.get(typeOf(target)) ?? []].flat(),
    };
  }

  function unknownScope(permission: string, object: string, types: readonly string[]): Scope {
    const possible = types.filter((type) => type !== 'user' || state.directory.user === undefined);
    const fitting = (name: string): boolean => types.includes(typeOf(name));
    const candidates = [
      ...types.flatMap((type) => [...roster.known(type)]),
      ...[...groups.keys()].filter(fitting),
    ];
    const suggestion = didYouMean(object, candidates);
    if (possible.length === 0)
      throw new RingfenceError(`The server has no user or group "${object}". ${suggestion}`.trim());
    return {
      ...memberScope(permission, new Map(possible.map((type) => [type, labelOf(type, object)]))),
      object,
      doubt: `No group is called "${object}" or lists that name. ${suggestion}`.trim(),
      // The name might be a person's whom no group lists, but a misspelt group would guard nothing.
      nearMiss: closest(object, new Set(granted().flatMap(([, targets]) => targets.filter(fitting)))),
    };
  }

  /** A member's name comes before a group's. `user support`, `queue support` and `group support` say which is meant. */
  function scopesOf(permission: string, object: string): Scope[] {
    const types = permissions.get(permission)?.targets ?? [...new Set([...groups.keys()].map(typeOf))];
    const labels = new Map<string, string>();
    for (const type of types) {
      const label = [object, labelOf(type, object), type === 'user' ? object.replace(/^user /i, '') : object]
        .map((text) => roster.find(text))
        .find((found) => found && roster.typeOf(found) === type);
      if (label !== undefined) labels.set(type, label);
    }
    const group = byName().get(caseless(object)) ?? byName().get(caseless(object).replace(/^group /, ''));
    const scopes = [
      ...(labels.size > 0 ? [memberScope(permission, labels)] : []),
      ...(group !== undefined && types.includes(typeOf(group)) ? [groupScope(permission, group)] : []),
    ];
    if (scopes.length > 0) return scopes;
    if (group === undefined) return [unknownScope(permission, object, types)];
    throw new RingfenceError(
      `${permission} is held over ${types.join(' or ')} groups, and "${group}" has the type ${typeOf(group)}.`,
    );
  }

  function readingOf(permission: string, { object, within, ...scope }: Scope): Reading {
    const label = object === undefined ? permission : `${permission} over ${object}`;
    const gives = (group: string): boolean =>
      holdings
        .sourceOf(group)
        .holdings.some((held) => held.unconfirmed === undefined && answers(scope, held));
    return {
      ...scope,
      label,
      ending: ({ grant }: Granted, wanted) =>
        grant ? [heldOver(grant), ...(within?.(grant, wanted) ?? [])] : [label],
      whyNot(subject) {
        const holders = [...groups.keys()].filter(gives).sort();
        const elsewhere =
          holders.length > 0 ? `Groups that hold it: ${listed(holders)}.` : 'No group holds it.';
        const misses = roster.groupsWith(subject).flatMap((group) =>
          holdings
            .grantsOf(group)
            .filter((grant) => grant.permission === permission)
            .map(
              (grant) =>
                `${subject} → ${group} → ${heldOver(grant)}, which ${grant.reaches ? `does not have ${object}` : 'has no members'}`,
            ),
        );
        return [`${subject} is in no group that holds ${label}. ${elsewhere}`, ...misses.sort()];
      },
    };
  }

  return (typed, object) => {
    const permission = permissions.has(typed) ? typed : findWord(typed, words());
    if (permission === undefined) {
      const fix = didYouMean(typed, permissions.keys(), 'docs/ucware.md lists the permissions.');
      throw new RingfenceError(`Unknown permission "${typed}". ${fix}`);
    }
    const scopes = object === undefined ? [{ wants: [{ permission }] }] : scopesOf(permission, object);
    return scopes.map((scope) => readingOf(permission, scope));
  };
}
