export type Json = string | number | boolean | null | readonly Json[] | JsonObject;
export type JsonObject = { readonly [key: string]: Json | undefined };

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function isList(value: unknown): value is readonly Json[] {
  return Array.isArray(value);
}

/** Reads a key that a user may have chosen, so that `constructor` finds nothing. */
export function own<T>(record: Readonly<Record<string, T>> | undefined, key: string): T | undefined {
  return record !== undefined && Object.hasOwn(record, key) ? record[key] : undefined;
}

export function valueAt(value: Json | undefined, path: readonly string[]): Json | undefined {
  return path.reduce((inner, key) => (isObject(inner) ? own(inner, key) : undefined), value);
}

/** A copy with the value at `path` replaced, or removed when `value` is undefined. */
export function withValueAt(
  object: JsonObject,
  path: readonly string[],
  value: Json | undefined,
): JsonObject {
  const [key, ...rest] = path;
  if (key === undefined) return isObject(value) ? value : {};
  const inner = own(object, key);
  if (inner === undefined && value === undefined) return object;
  const replacement = rest.length === 0 ? value : withValueAt(isObject(inner) ? inner : {}, rest, value);
  if (replacement !== undefined) return { ...object, [key]: replacement };
  return Object.fromEntries(Object.entries(object).filter(([other]) => other !== key));
}

/** `top` laid over `base`: objects merge key by key, anything else is replaced. */
export function overlay(base: JsonObject, top: JsonObject): JsonObject {
  const merged = { ...base };
  for (const key in top) {
    const value = top[key];
    const under = own(base, key);
    if (value !== undefined) merged[key] = isObject(value) && isObject(under) ? overlay(under, value) : value;
  }
  return merged;
}

function equalLists(a: readonly Json[], b: readonly Json[]): boolean {
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) if (!equal(a[index], b[index])) return false;
  return true;
}

/** Equality that ignores the order of keys, keys whose value is undefined, and how accents are composed. */
export function equal(a: Json | undefined, b: Json | undefined): boolean {
  if (a === b) return true;
  if (typeof a === 'string') return typeof b === 'string' && a.normalize() === b.normalize();
  if (isList(a)) return isList(b) && equalLists(a, b);
  if (!isObject(a) || !isObject(b)) return false;
  for (const key in a) if (!equal(a[key], own(b, key))) return false;
  for (const key in b) if (b[key] !== undefined && !Object.hasOwn(a, key)) return false;
  return true;
}

/** A copy with every object's keys sorted, so that equal values serialise alike. */
export function sortKeys<T>(value: T): T {
  if (Array.isArray(value)) return value.map(sortKeys<unknown>) as T;
  if (!isObject(value)) return value;
  const keys = Object.keys(value).sort();
  return Object.fromEntries(keys.map((key) => [key, sortKeys(value[key])])) as T;
}
