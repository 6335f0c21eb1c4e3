import { remembered } from '../../../model/memo.js';
import { caseless } from '../../../model/names.js';
import type { State } from '../../../model/state.js';
import { allHosts, allUsers, groupsOf, isAutomatic } from '../groups.js';

/** Stands for the hosts that no group names. */
const everyHost = 'every host';

/**
 * Who and what is in each group. A user goes by their name, and anything else by its type and name
 * (`queue support`), since a user and a queue may share a name.
 */
export interface Roster {
  /** The usual spelling of a user's name, or of a label such as `queue support`, if either state has it. */
  find(label: string): string | undefined;
  /** Everything of one type that either state has. */
  known(type: string): ReadonlySet<string>;
  /** One set for each group, however often it is asked for. */
  members(group: string): ReadonlySet<string>;
  typeOf(label: string): string;
  /** The automatic group of its type, and its other groups that hold a permission. */
  groupsWith(label: string): readonly string[];
  /** Whether the group has members that ringfence cannot list. */
  isOpen(group: string): boolean;
}

export function labelOf(type: string, name: string): string {
  return type === 'user' ? name : `${type} ${name}`;
}

interface Entry {
  label: string;
  readonly type: string;
  groups?: string[];
}

const automaticByType = new Map([
  ['user', allUsers],
  ['host', allHosts],
]);

export function rosterOf(state: State, other: State | undefined): Roster {
  const groups = groupsOf(state);
  const entries = new Map<string, Entry>();
  const bySpelling = new Map<string, Entry>();

  function enter(type: string, label: string): Entry {
    let entry = bySpelling.get(label);
    if (entry) return entry;
    const key = caseless(label);
    entry = entries.get(key) ?? { label, type };
    // Of two spellings, both states must pick the same one.
    if (label > entry.label) entry.label = label;
    entries.set(key, entry);
    bySpelling.set(label, entry);
    return entry;
  }
  const automaticFor = (type: string): string[] => {
    const name = automaticByType.get(type);
    return name !== undefined && groups.has(name) ? [name] : [];
  };

  enter('host', everyHost);
  for (const name of state.directory.user ?? []) enter('user', name);
  for (const { name, spec } of groups.values()) {
    const holds = Object.keys(spec.grants).length > 0;
    for (const member of spec.members) {
      const entry = enter(spec.type, labelOf(spec.type, member));
      if (holds) (entry.groups ??= automaticFor(spec.type)).push(name);
    }
  }
  for (const { name, spec } of other ? groupsOf(other).values() : []) {
    if (spec.members === groups.get(name)?.spec.members) continue;
    for (const member of spec.members) enter(spec.type, labelOf(spec.type, member));
  }

  const entryOf = (label: string): Entry | undefined => bySpelling.get(label) ?? entries.get(caseless(label));
  const typeOf = (label: string): string => entryOf(label)?.type ?? 'user';
  const known = remembered((type: string) => {
    const labels = new Set<string>();
    for (const entry of entries.values()) if (entry.type === type) labels.add(entry.label);
    return labels;
  });
  return {
    find: (label) => entryOf(label)?.label,
    known,
    members: remembered((name: string) => {
      const { type = '', members = [] } = groups.get(name)?.spec ?? {};
      if (automaticByType.get(type) === name) return known(type);
      return new Set(members.map((member) => enter(type, labelOf(type, member)).label));
    }),
    typeOf,
    groupsWith: (label) => entryOf(label)?.groups ?? automaticFor(typeOf(label)),
    isOpen: (name) => isAutomatic(state, name) && groups.get(name)?.spec.type !== 'user',
  };
}
