import { isListChange, type Change } from '../model/change.js';
import { equal, isList, isObject, own, type Json } from '../model/json.js';
import type { Kind } from '../model/kind.js';
import { entryOf } from '../model/memo.js';
import type { AccessChange, Effect, Weakening } from '../model/plan.js';
import { fieldSchema, type Schema } from '../model/schema.js';
import { objectsOf, type Spec, type State } from '../model/state.js';
import { kindNamed, type System } from '../model/system.js';

type Value = Json | undefined;
type Weaker = Pick<Weakening, 'field' | 'before' | 'after'>;

interface Sides {
  readonly system: System;
  readonly before: State;
  readonly after: State;
}

/** Undefined where the schema gives the value no place in its order. */
function strengthOf({ stronger, weakest, strongest }: Schema, value: Value): number | undefined {
  if (value === undefined) return undefined;
  if (equal(value, weakest)) return -Infinity;
  if (equal(value, strongest)) return Infinity;
  if (typeof stronger === 'boolean') return value === stronger ? Infinity : -Infinity;
  if (typeof stronger === 'object') {
    const at = stronger.indexOf(value as string);
    return at < 0 ? undefined : at === stronger.length - 1 ? Infinity : at === 0 ? -Infinity : at;
  }
  if (typeof value !== 'number') return undefined;
  return stronger === 'higher' ? value : stronger === 'lower' ? -value : undefined;
}

/** Whether the object that a field comes to name protects less than the one that it named. */
function namesWeaker(
  sides: Sides,
  kind: Kind,
  path: readonly string[],
  before: Value,
  after: Value,
): boolean {
  const to = kind.references?.find((reference) => {
    const steps = reference.path.split('.');
    return steps.length === path.length && steps.every((step, at) => step === '*' || step === path[at]);
  })?.to;
  if (typeof to !== 'string' || typeof before !== 'string' || typeof after !== 'string') return true;
  const [was, is] = [objectsOf(sides.before, to).get(before), objectsOf(sides.after, to).get(after)];
  return !was || !is || weakerIn(sides, kindNamed(sides.system, to), was.spec, is.spec).length > 0;
}

/** What cannot be shown to be at least as strong is weaker, and so is a field that nobody has classed. */
function weakerIn(sides: Sides, kind: Kind, was: Spec | undefined, is: Spec | undefined): Weaker[] {
  function compare(schema: Schema | undefined, path: string[], before: Value, after: Value): Weaker[] {
    if (equal(before, after) || schema?.class === 'gives' || schema?.class === 'neither') return [];
    const found = [{ field: path.join('.'), before, after }];
    if (schema?.class === 'protects') {
      if (schema.stronger === 'referenced') return namesWeaker(sides, kind, path, before, after) ? found : [];
      return (strengthOf(schema, after) ?? -Infinity) < (strengthOf(schema, before) ?? Infinity) ? found : [];
    }
    if (schema?.items?.properties && [before, after].every((side) => side === undefined || isList(side))) {
      const [had = [], has = []] = [before, after] as (readonly Json[] | undefined)[];
      const places = Array.from({ length: Math.max(had.length, has.length) }, (_, at) => at);
      return places.flatMap((at) => compare(schema.items, [...path, String(at)], had[at], has[at]));
    }
    const [had, has] = [isObject(before) ? before : undefined, isObject(after) ? after : undefined];
    if (!schema || !(had ?? has)) return found;
    return Object.keys({ ...had, ...has }).flatMap((key) =>
      compare(fieldSchema(schema, key), [...path, key], own(had, key), own(has, key)),
    );
  }
  return compare(kind.schema, [], was, is);
}

/** People who move to an object that protects them less than the one that they leave. */
function weakerMoves(sides: Sides, change: Change): Weakening[] {
  const kind = kindNamed(sides.system, change.kind);
  return Object.entries(kind.lists ?? {}).flatMap(([list, { moves }]) => {
    const edited = change.fields?.filter(isListChange).find(({ path }) => path === list);
    const joiners = change.action === 'create' ? change.after?.[list] : edited?.added;
    if (!moves || !isList(joiners) || joiners.length === 0) return [];
    const homes = homesIn(sides.before, kind.name, list);
    const origins = new Map<Spec, string[]>();
    for (const joiner of joiners as readonly string[]) {
      const home = homes.get(joiner);
      if (home) entryOf(origins, home, () => []).push(joiner);
    }
    return [...origins].flatMap(([home, subjects]) =>
      weakerIn(sides, kind, home, change.after).map((weaker) => ({
        ...{ kind: kind.name, name: change.name, ...weaker, subjects },
      })),
    );
  });
}

const homes = new WeakMap<State, Map<string, Map<Json, Spec>>>();

function homesIn(state: State, kind: string, list: string): ReadonlyMap<Json, Spec> {
  const known = homes.get(state) ?? new Map<string, Map<Json, Spec>>();
  homes.set(state, known);
  return entryOf(known, `${kind}.${list}`, () => {
    const found = new Map<Json, Spec>();
    for (const { spec } of objectsOf(state, kind).values())
      for (const member of spec[list] as readonly Json[]) found.set(member, spec);
    return found;
  });
}

export function weakenings(
  system: System,
  before: State,
  after: State,
  changes: readonly Change[],
): Weakening[] {
  const sides = { system, before, after };
  return changes.flatMap((change) => {
    const { action, kind, name } = change;
    const edits =
      action === 'update' ? weakerIn(sides, kindNamed(system, kind), change.before, change.after) : [];
    return [...edits.map((weaker) => ({ kind, name, ...weaker })), ...weakerMoves(sides, change)];
  });
}

export function effectOf(access: readonly AccessChange[], weakens: readonly Weakening[]): Effect {
  const wider = weakens.length > 0 || access.some(({ change }) => change === 'gain');
  const narrower = access.some(({ change }) => change === 'loss');
  return wider ? (narrower ? 'mixed' : 'wider') : narrower ? 'narrower' : 'same';
}
