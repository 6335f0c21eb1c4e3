import { isListChange, type Change, type FieldChange } from '../../model/change.js';
import { isList, isObject, sortKeys, type Json } from '../../model/json.js';
import type { Kind } from '../../model/kind.js';
import { entryOf, remembered } from '../../model/memo.js';
import { listed } from '../../model/names.js';
import type { AccessChange, TargetPlan, Weakening } from '../../model/plan.js';
import { kindNamed, type System } from '../../model/system.js';
import { diffFields } from '../../reconcile/diff.js';
import { checksumOf } from '../../store/versioned.js';

/** Each of the statements holds for each of the names. */
export interface Effects {
  readonly statements: readonly string[];
  readonly names: readonly string[];
}

/**
 * What a plan does, without the state around it, so that two pull requests that each add a member to
 * one group can be merged in either order. Open pull requests keep the wording, so it is a stored format.
 */
export type Outline = readonly Effects[];

const quoted = (value: Json | undefined): string => JSON.stringify(sortKeys(value)) ?? 'unset';
const effect = (statement: string, ...names: string[]): Effects => ({ statements: [statement], names });

function listEffects(statement: string, list: Json | undefined): Effects[] {
  if (isObject(list))
    return Object.keys(list)
      .sort()
      .flatMap((key) => listEffects(`${statement} ${quoted(key)}`, list[key]));
  const names = (isList(list) ? list : [list]).map(quoted);
  return names.length > 0 ? [{ statements: [statement], names }] : [];
}

function fieldEffects({ onDemand }: Kind, object: string, field: FieldChange): Effects[] {
  if (!isListChange(field)) {
    // A snapshot lacks the old value of such a field until a manifest has stated it.
    const from = onDemand?.includes(field.path) ? '' : `${quoted(field.before)} `;
    return [effect(`${object}: set ${field.path}`, `${from}→ ${quoted(field.after)}`)];
  }
  return [
    ...listEffects(`${object}: add to ${field.path}`, field.added),
    ...listEffects(`${object}: remove from ${field.path}`, field.removed),
  ];
}

export function changeEffects(system: System, change: Change): Effects[] {
  const { action, kind, name, previousName, before = {}, stated = {}, secrets = {} } = change;
  const object = `${kind} ${quoted(name)}`;
  const fields = change.fields ?? diffFields(kindNamed(system, kind), before, stated);
  return [
    ...(action === 'update' ? [] : [effect(`${action} ${kind}`, quoted(name))]),
    ...(previousName === undefined ? [] : [effect(`${object}: rename from`, quoted(previousName))]),
    ...fields.flatMap((field) => fieldEffects(kindNamed(system, kind), object, field)),
    ...Object.entries(secrets).map(([path, variable]) => effect(`${object}: send ${path} from`, variable)),
  ];
}

function accessStatement({ change, permission, preposition = 'on', object, over }: AccessChange): string {
  // The text names only the first of the people that it reaches.
  const reach = over
    ? ` over ${listed(over, 10)} (in ${object}) [${checksumOf(over).slice(0, 16)}]`
    : object === undefined
      ? ''
      : ` ${preposition} ${object}`;
  return `${change} of ${permission}${reach}`;
}

export function accessEffects(access: readonly AccessChange[]): Outline {
  const keyOf = remembered((names: readonly string[]) => names.join('\n'));
  const crowds = new Map<string, { statements: string[]; names: readonly string[] }>();
  for (const entry of access) {
    const names = entry.subjects;
    entryOf(crowds, keyOf(names), () => ({ statements: [], names })).statements.push(accessStatement(entry));
  }
  return [...crowds.values()];
}

/** One that an edit causes is among the changes. One that a move causes depends on where the move leads. */
function weakeningEffects({ kind, name, field, subjects }: Weakening): Effects[] {
  return subjects ? [{ statements: [`weaker ${field} in ${kind} ${quoted(name)}`], names: subjects }] : [];
}

export function outlineOf(system: System, { changes, access, weakens = [] }: TargetPlan): Outline {
  return [
    ...changes.flatMap((change) => changeEffects(system, change)),
    ...accessEffects(access),
    ...weakens.flatMap(weakeningEffects),
  ];
}

const opposites: Readonly<Record<string, string>> = {
  create: 'delete',
  delete: 'create',
  'add to': 'remove from',
  'remove from': 'add to',
};

/** The changes that those of an outline take back. */
export function undoneBy(outline: Outline): Outline {
  return outline.flatMap(({ statements: [statement = ''], names }) => {
    const [, object = '', verb = '', rest = ''] =
      /^(\w+ "(?:[^"\\]|\\.)*": |)(create|delete|add to|remove from|set)( .*)$/.exec(statement) ?? [];
    if (verb === 'set')
      return effect(statement, ...names.map((name) => name.split(' → ').reverse().join(' → ')));
    return verb === '' ? [] : { statements: [`${object}${opposites[verb]}${rest}`], names };
  });
}

/** Asks whether an outline has any part of another. */
export function overlapWith(outline: Outline): (other: Outline) => boolean {
  const sets = new Map<string, Set<string>[]>();
  for (const { statements, names } of outline) {
    const set = new Set(names);
    for (const statement of statements) entryOf(sets, statement, () => []).push(set);
  }
  return (other) =>
    other.some(({ statements, names }) =>
      statements.some((statement) => sets.get(statement)?.some((set) => names.some((name) => set.has(name)))),
    );
}

/** The part of `outline` that `other` does not have. */
export function beyond(outline: Outline, other: Outline): Outline {
  const sets = other.map(({ names }) => new Set(names));
  const covers = new Map<string, number[]>();
  for (const [index, { statements }] of other.entries())
    for (const statement of statements) entryOf(covers, statement, () => []).push(index);

  return outline.flatMap(({ statements, names }) => {
    // Statements with the same cover leave the same names, which keeps this from being people × permissions.
    const rests = new Map<string, { statements: string[]; names: string[] }>();
    for (const statement of statements) {
      const cover = covers.get(statement) ?? [];
      const rest = rests.get(cover.join()) ?? {
        statements: [],
        names: names.filter((name) => !cover.some((index) => sets[index]?.has(name))),
      };
      rests.set(cover.join(), rest);
      rest.statements.push(statement);
    }
    return [...rests.values()].filter((rest) => rest.names.length > 0);
  });
}

export function outlineLines(outline: Outline): string[] {
  return outline.flatMap(({ statements, names }) =>
    statements.map((statement) => `${statement}: ${listed(names, 20)}`),
  );
}
