import { isList, isObject, own, type Json } from '../model/json.js';
import type { Kind } from '../model/kind.js';
import type { Path } from '../model/problems.js';
import type { Spec } from '../model/state.js';
import { listsOf, tidy } from './lists.js';

/** Returns the name to keep. Undefined takes the name out of a list. `field` is the path of that list or value. */
export type Visit = (name: string, namespace: string, field: Path) => string | undefined;

const splitPaths = new Map<string, string[]>();

function stepsOf(path: string): string[] {
  let steps = splitPaths.get(path);
  if (!steps) splitPaths.set(path, (steps = path.split('.')));
  return steps;
}

function walk(
  value: Json | undefined,
  steps: readonly string[],
  at: Path,
  namespace: string,
  visit: Visit,
): Json | undefined {
  const step = steps[at.length];
  if (typeof value === 'string')
    return step !== undefined || value === '' ? value : (visit(value, namespace, at) ?? value);
  if (isList(value)) {
    // The list is copied from its first change on.
    let items: Json[] | undefined;
    for (let index = 0; index < value.length; index++) {
      const item = value[index];
      const kept =
        typeof item === 'string'
          ? visit(item, namespace, at)
          : walk(item, steps, [...at, index], namespace, visit);
      if (kept !== item) items ??= value.slice(0, index);
      if (kept !== undefined) items?.push(kept);
    }
    return items ?? value;
  }
  if (!isObject(value) || step === undefined) return value;
  let result = value;
  for (const key of step === '*' ? Object.keys(value).sort() : [step]) {
    const inner = own(value, key);
    if (inner === undefined) continue;
    const walked = walk(inner, steps, [...at, key], namespace, visit);
    if (walked !== inner) result = { ...result, [key]: walked };
  }
  return result;
}

export function withTidyLists(kind: Kind, spec: Spec): Spec {
  let result: Record<string, Json | undefined> | undefined;
  for (const [field, rule] of listsOf(kind)) {
    const list = tidy(rule, spec[field]);
    if (list !== spec[field]) (result ??= { ...spec })[field] = list;
  }
  return result ?? spec;
}

/** Passes every name that `spec` refers to through `visit`. Returns `spec` itself when none changed. */
export function mapReferences(kind: Kind, spec: Spec, visit: Visit, whole: Spec = spec): Spec {
  let result = spec;
  for (const { path, to } of kind.references ?? []) {
    result = walk(result, stepsOf(path), [], typeof to === 'string' ? to : to(whole), visit) as Spec;
  }
  return result === spec ? spec : withTidyLists(kind, result);
}

export function eachReference(
  kind: Kind,
  spec: Spec,
  visit: (...reference: Parameters<Visit>) => void,
  whole: Spec = spec,
): void {
  const keep: Visit = (name, namespace, field) => {
    visit(name, namespace, field);
    return name;
  };
  mapReferences(kind, spec, keep, whole);
}
