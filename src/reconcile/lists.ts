import { own, type Json } from '../model/json.js';
import type { AccessList, Kind } from '../model/kind.js';
import { rememberedFor } from '../model/memo.js';
import { sortedSet } from '../model/names.js';

/** Set algebra on the three shapes of access list. Results are sorted, and never share a changed value. */
type Names = readonly string[];
type Levels = Readonly<Record<string, string>>;
type Sets = Readonly<Record<string, Names>>;
type List = Json | undefined;

/** A kind's lists, each with its field. */
export const listsOf = rememberedFor((kind: Kind): readonly (readonly [string, AccessList])[] =>
  Object.entries(kind.lists ?? {}),
);

function isTidy(names: Names): boolean {
  for (let index = 1; index < names.length; index++)
    if ((names[index - 1] as string) >= (names[index] as string)) return false;
  return true;
}

const noNames: Names = [];

const tidyNames = (names: Names): Names => (isTidy(names) ? names : sortedSet(names));

function namesWithout(names: Names, others: Names): Names {
  if (others.length === 0) return names;
  if (names.length === others.length && names.every((name, index) => name === others[index])) return [];
  const excluded = new Set(others);
  return names.filter((name) => !excluded.has(name));
}

/** Builds a mapping in key order, leaving out keys whose value is undefined or an empty list. */
function mapping<T extends string | Names>(keys: Names, valueOf: (key: string) => T | undefined): Json {
  const result: Record<string, T> = {};
  for (const key of tidyNames(keys)) {
    const value = valueOf(key);
    if (value === undefined || value.length === 0) continue;
    // Assigning it would set the prototype.
    if (key === '__proto__') Object.defineProperty(result, key, { value, enumerable: true });
    else result[key] = value;
  }
  return result;
}

export function tidy({ shape }: AccessList, list: List): Json {
  if (shape === 'set') return tidyNames((list ?? noNames) as Names);
  const keys = Object.keys(list ?? {});
  if (shape === 'map') {
    const levelOf = (key: string): string | undefined => (list as Levels)[key];
    return list && isTidy(keys) && keys.every(levelOf) ? list : mapping(keys, levelOf);
  }
  return mapping(keys, (key) => tidyNames((list as Sets)[key] ?? []));
}

/** Where a map has a key on both sides, `extra` wins. */
export function union({ shape }: AccessList, list: List, extra: List): Json {
  if (shape === 'set') return tidyNames([...((list ?? []) as Names), ...((extra ?? []) as Names)]);
  const keys = [...Object.keys(list ?? {}), ...Object.keys(extra ?? {})];
  if (shape === 'map') return mapping(keys, (key) => own(extra as Levels, key) ?? own(list as Levels, key));
  return mapping(keys, (key) =>
    tidyNames([...(own(list as Sets, key) ?? []), ...(own(extra as Sets, key) ?? [])]),
  );
}

export function without({ shape }: AccessList, list: List, others: List): Json {
  if (shape === 'set') return namesWithout((list ?? []) as Names, (others ?? []) as Names);
  const keys = Object.keys(list ?? {});
  if (shape === 'sets')
    return mapping(keys, (key) => namesWithout((list as Sets)[key] ?? [], own(others as Sets, key) ?? []));
  return mapping(keys, (key) => {
    const level = (list as Levels)[key];
    return level === own(others as Levels, key) ? undefined : level;
  });
}

export function shared(rule: AccessList, list: List, others: List): Json {
  return without(rule, list, without(rule, list, others));
}

/** `list` with everything that `wanted` adds, and nothing taken away or lowered. */
export function withGrants(rule: AccessList, list: List, wanted: List): Json {
  if (rule.shape !== 'map') return union(rule, list, wanted);
  const rank = (levels: List, key: string): number =>
    rule.levels?.indexOf(own(levels as Levels, key) ?? '') ?? 0;
  const raised = mapping(Object.keys(wanted ?? {}), (key) =>
    rank(wanted, key) >= rank(list, key) ? (wanted as Levels)[key] : undefined,
  );
  return union(rule, list, raised);
}

/** The entries of `list` that `wanted` lacks or lowers. */
export function dropped(rule: AccessList, list: List, wanted: List): Json {
  return without(rule, rule.shape === 'map' ? withGrants(rule, list, wanted) : list, wanted);
}

/** Each entry in words: `ana`, `Phone web pages: update`, `spy_calls: support`. */
export function entriesIn(list: List): string[] {
  if (Array.isArray(list)) return list as string[];
  return Object.entries((list ?? {}) as Levels | Sets).flatMap(([key, value]: [string, string | Names]) =>
    [value].flat().map((one) => `${key}: ${one}`),
  );
}

export function entryCount(list: List): number {
  if (Array.isArray(list)) return list.length;
  const values = Object.values(list ?? {}) as (string | Names)[];
  return values.reduce((count, value) => count + (typeof value === 'string' ? 1 : value.length), 0);
}
