import type { Evaluation, Group, GroupName } from '../model/evaluation.js';
import { equal, isList, isObject, own, type Json } from '../model/json.js';
import type { Kind } from '../model/kind.js';
import { entryOf } from '../model/memo.js';
import type { AccessChange, Effect, Weakening } from '../model/plan.js';
import { fieldSchema, type Schema } from '../model/schema.js';
import { objectsOf, type Spec, type State } from '../model/state.js';
import { kindNamed, type System } from '../model/system.js';

type Value = Json | undefined;
type Weaker = Pick<Weakening, 'field' | 'before' | 'after'>;

export interface Side {
  readonly state: State;
  readonly evaluation: Evaluation;
}

interface Sides {
  readonly system: System;
  readonly before: Side;
  readonly after: Side;
}

/** Undefined where the schema gives the value no place in its order. */
function strengthOf(
  { stronger, weakest, strongest, enum: words = [] }: Schema,
  value: Value,
): number | undefined {
  if (value === undefined) return undefined;
  if (equal(value, weakest)) return -Infinity;
  if (equal(value, strongest)) return Infinity;
  if (typeof stronger === 'boolean') return value === stronger ? Infinity : -Infinity;
  if (typeof stronger === 'object' && !('switches' in stronger)) {
    const at = stronger.indexOf(value as string);
    if (at < 0) return words.includes(value) ? Infinity : undefined;
    return at === 0 ? -Infinity : at === words.length - 1 ? Infinity : at;
  }
  if (typeof value !== 'number') return undefined;
  return stronger === 'higher' ? value : stronger === 'lower' ? -value : undefined;
}

function isWeaker(schema: Schema, before: Value, after: Value): boolean {
  if (schema.stronger !== 'fewer')
    return (strengthOf(schema, after) ?? -Infinity) < (strengthOf(schema, before) ?? Infinity);
  const had = new Set(isList(before) ? before : []);
  return !isList(after) || after.some((item) => !had.has(item));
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
  const [was, is] = [
    objectsOf(sides.before.state, to).get(before),
    objectsOf(sides.after.state, to).get(after),
  ];
  return !was || !is || weakerIn(sides, kindNamed(sides.system, to), was.spec, is.spec).length > 0;
}

/** What cannot be shown to be at least as strong is weaker, and so is a field that nobody has classed. */
function weakerIn(sides: Sides, kind: Kind, was: Spec | undefined, is: Spec | undefined): Weaker[] {
  function compare(schema: Schema | undefined, path: string[], before: Value, after: Value): Weaker[] {
    if (equal(before, after)) return [];
    const found = [{ field: path.join('.'), before, after }];
    if (schema?.stronger === 'referenced') return namesWeaker(sides, kind, path, before, after) ? found : [];
    if (schema?.class) return schema.class === 'protects' && isWeaker(schema, before, after) ? found : [];
    if (schema?.items?.properties && [before, after].every((side) => side === undefined || isList(side))) {
      const [had = [], has = []] = [before, after] as (readonly Json[] | undefined)[];
      const places = Array.from({ length: Math.max(had.length, has.length) }, (_, at) => at);
      return places.flatMap((at) => compare(schema.items, [...path, String(at)], had[at], has[at]));
    }
    const [had, has] = [isObject(before) ? before : undefined, isObject(after) ? after : undefined];
    if (!schema || !(had ?? has)) return found;
    const isHarmless = (key: string): boolean =>
      compare(fieldSchema(schema, key), [...path, key], undefined, own(has, key)).length === 0;
    return Object.keys({ ...had, ...has }).flatMap((key) => {
      const field = fieldSchema(schema, key);
      const { stronger } = field ?? {};
      if (typeof stronger === 'object' && 'switches' in stronger && stronger.switches.every(isHarmless))
        return [];
      // An entry of a map that is gone, such as a notification device, does nothing any more.
      if (field && field === schema.additionalProperties && own(has, key) === undefined) return [];
      return compare(field, [...path, key], own(had, key), own(has, key));
    });
  }
  return compare(kind.schema, [], was, is);
}

/** People who move to an object that protects them less than the one that they leave. */
function weakerMoves(sides: Sides, kind: Kind): Weakening[] {
  const groupsIn = ({ evaluation }: Side): Group[] =>
    evaluation.groups().filter((group) => group.kind === kind.name);
  const specIn = ({ state }: Side, name: string): Spec | undefined =>
    objectsOf(state, kind.name).get(name)?.spec;
  // The evaluation also has those whom no list names, and who are in an object by default.
  const homes = new Map<string, string>();
  for (const { name, members } of groupsIn(sides.before))
    for (const member of members) homes.set(member, name);
  return groupsIn(sides.after).flatMap(({ name, members }) => {
    const origins = new Map<string, string[]>();
    for (const member of members) {
      const home = homes.get(member);
      if (home !== undefined && home !== name) entryOf(origins, home, () => []).push(member);
    }
    return [...origins].flatMap(([home, subjects]) =>
      weakerIn(sides, kind, specIn(sides.before, home), specIn(sides.after, name)).map((weaker) => ({
        ...{ kind: kind.name, name, ...weaker, subjects },
      })),
    );
  });
}

/** `changed` are the objects that differ, under the names that both states have for them. */
export function weakenings(
  system: System,
  before: Side,
  after: Side,
  changed: readonly GroupName[],
): Weakening[] {
  const sides = { system, before, after };
  const edits = changed.flatMap(({ kind, name }) => {
    const [was, is] = [before, after].map(({ state }) => objectsOf(state, kind).get(name)?.spec);
    return was && is
      ? weakerIn(sides, kindNamed(system, kind), was, is).map((weaker) => ({ kind, name, ...weaker }))
      : [];
  });
  const kinds = new Set(changed.map(({ kind }) => kind));
  const homes = system.kinds.filter(
    ({ name, lists = {} }) => kinds.has(name) && Object.values(lists).some(({ moves }) => moves),
  );
  return [...edits, ...homes.flatMap((kind) => weakerMoves(sides, kind))];
}

export function effectOf(access: readonly AccessChange[], weakens: readonly Weakening[]): Effect {
  const wider = weakens.length > 0 || access.some(({ change }) => change === 'gain');
  const narrower = access.some(({ change }) => change === 'loss');
  return wider ? (narrower ? 'mixed' : 'wider') : narrower ? 'narrower' : 'same';
}
