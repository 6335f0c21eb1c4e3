import type { Answer, Question } from '../../../model/legacy-access.js';
import { caseless, counted, didYouMean, listed } from '../../../model/names.js';
import { RingfenceError } from '../../../model/problems.js';
import type { State } from '../../../model/state.js';
import { findWord, permissions, retired } from '../catalogue.js';
import { allHosts, allUsers, factsOf, groupsOf, idIn } from '../groups.js';
import type { Grant } from './grants.js';
import { labelOf, remembered, type Roster } from './roster.js';

/** How a target group bears on a question: the end of the chain, and any doubt. Undefined when it does not. */
type Match = { readonly ending: string; readonly doubt?: string } | undefined;

interface Scope {
  readonly label?: string;
  readonly doubt?: string;
  match(grant: Grant): Match;
}

const anything: Scope = { match: ({ reaches, doubt }) => (reaches || doubt ? { ending: '' } : undefined) };

function unlisted(target: string): Match {
  return { ending: '', doubt: `the server does not name the members of ${target}` };
}

/** A grant counts when it reaches any of the group's members, so that a policy misses nobody. */
function groupScope(state: State, roster: Roster, group: string): Scope {
  const typeOf = (name: string): string | undefined => groupsOf(state).get(name)?.spec.type;
  const wanted = roster.members(group);
  const overlap = remembered((target: string) =>
    [...roster.members(target)].filter((label) => wanted.has(label)),
  );
  return {
    label: group,
    match({ target }) {
      if (target === group) return { ending: '' };
      if (typeOf(target) !== typeOf(group)) return undefined;
      const shared = overlap(target);
      if (shared.length === 0) {
        const open = [target, group].find((name) => roster.isOpen(name) && name !== allHosts);
        return open === undefined ? undefined : unlisted(open);
      }
      if (shared.length === wanted.size) return { ending: ` → all of ${group}` };
      return { ending: ` → ${listed(shared)} (${counted(shared.length, 'member')} of ${group}, not all)` };
    },
  };
}

/** `labels` has one label for each type that the name may be of. */
function memberScope(state: State, roster: Roster, labels: ReadonlyMap<string, string>): Scope['match'] {
  return ({ target }) => {
    const { type = '', members = [] } = groupsOf(state).get(target)?.spec ?? {};
    const label = labels.get(type);
    if (label === undefined) return undefined;
    if (target === allUsers || target === allHosts || roster.members(target).has(label)) {
      return { ending: ` → ${label}` };
    }
    if (roster.isOpen(target)) return unlisted(target);
    if (type === 'user') return undefined;
    const name = label.slice(type.length + 1);
    const hasId = idIn(name) !== undefined || Object.hasOwn(factsOf(state).memberIds?.[type] ?? {}, name);
    return !hasId && members.some((member) => idIn(member) !== undefined) ? unlisted(target) : undefined;
  };
}

/** A member's name comes before a group's. `group support` and `queue support` say which is meant. */
function scopeOf(state: State, roster: Roster, permission: string, object: string): Scope {
  const groups = [...groupsOf(state).values()];
  const types = permissions.get(permission)?.targets ?? [...new Set(groups.map(({ spec }) => spec.type))];
  const labels = new Map<string, string>();
  for (const type of types) {
    const label = [object, labelOf(type, object)]
      .map((text) => roster.find(text))
      .find((found) => found && roster.typeOf(found) === type);
    if (label !== undefined) labels.set(type, label);
  }
  if (labels.size > 0)
    return { label: [...labels.values()].join(' or '), match: memberScope(state, roster, labels) };

  const group = groups.find(({ name }) => [name, `group ${name}`].map(caseless).includes(caseless(object)));
  if (group && types.includes(group.spec.type)) return groupScope(state, roster, group.name);
  if (group) {
    throw new RingfenceError(
      `${permission} is held over ${types.join(' or ')} groups, and "${group.name}" has the type ${group.spec.type}.`,
    );
  }

  const possible = types.filter((type) => type !== 'user' || state.directory.user === undefined);
  const candidates = [
    ...types.flatMap((type) => [...roster.known(type)]),
    ...groups.filter(({ spec }) => types.includes(spec.type)).map(({ name }) => name),
  ];
  const suggestion = didYouMean(object, candidates);
  if (possible.length === 0)
    throw new RingfenceError(`The server has no user or group "${object}". ${suggestion}`.trim());
  return {
    label: object,
    doubt: `No group is called "${object}" or lists that name. ${suggestion}`.trim(),
    match: memberScope(state, roster, new Map(possible.map((type) => [type, labelOf(type, object)]))),
  };
}

function spelled(state: State, typed: string): string {
  const found = [...groupsOf(state).values()].flatMap(({ spec }) => Object.keys(spec.grants));
  const permission = findWord(typed, [...new Set([...permissions.keys(), ...retired, ...found])]);
  if (permission !== undefined) return permission;
  const fix = didYouMean(typed, permissions.keys(), 'docs/ucware.md lists the permissions.');
  throw new RingfenceError(`Unknown permission "${typed}". ${fix}`);
}

export function questionOf(
  state: State,
  roster: Roster,
  grantsOf: (group: string) => Grant[],
  typed: string,
  object: string | undefined,
): Question {
  const permission = spelled(state, typed);
  const scope = object === undefined ? anything : scopeOf(state, roster, permission, object);
  const label = scope.label === undefined ? permission : `${permission} over ${scope.label}`;

  const routes = remembered((holder: string) =>
    grantsOf(holder)
      .filter((grant) => grant.permission === permission)
      .map((grant) => {
        const match = scope.match(grant);
        const held =
          grant.granted === permission ? permission : `${grant.granted} (which includes ${permission})`;
        const chain = `${holder} → ${held} over ${grant.target}`;
        if (!match) {
          return {
            verdict: 'no',
            text: `${chain}, which ${grant.reaches ? `does not have ${scope.label}` : 'has no members'}`,
          };
        }
        const doubt = grant.doubt ?? match.doubt;
        if (doubt === undefined) return { verdict: 'yes', text: chain + match.ending };
        return { verdict: 'unknown', text: `${chain}${match.ending}, but ${doubt}` };
      }),
  );
  const holders = [...groupsOf(state).keys()].filter((name) =>
    routes(name).some(({ verdict }) => verdict === 'yes'),
  );
  const elsewhere =
    holders.length > 0 ? `Groups that hold it: ${listed(holders.sort())}.` : 'No group holds it.';

  function answer(subject: string): Answer {
    const found = roster.groupsWith(subject).flatMap(routes);
    const chains = (wanted: string): string[] =>
      found
        .filter(({ verdict }) => verdict === wanted)
        .map(({ text }) => `${subject} → ${text}`)
        .sort();
    for (const verdict of ['yes', 'unknown'] as const) {
      const reasons = chains(verdict);
      if (reasons.length > 0) return { verdict, reasons };
    }
    return {
      verdict: 'no',
      reasons: [`${subject} is in no group that holds ${label}. ${elsewhere}`, ...chains('no')],
    };
  }

  return { label, doubt: scope.doubt, answer };
}
