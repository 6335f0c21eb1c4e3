// What a server holds when only some of a plan's steps have been made.
import { isListChange, type FieldChange, type Step } from '../model/change.js';
import { own, withValueAt } from '../model/json.js';
import type { Kind } from '../model/kind.js';
import { draftOf, objectsOf, type Draft, type Spec, type State } from '../model/state.js';
import { kindNamed, type System } from '../model/system.js';
import type { Implied } from './implied.js';
import { union, without } from './lists.js';
import { namesIn, peopleLists } from './people-lists.js';

/** The two ends of a plan. */
export interface Passage {
  readonly system: System;
  /** With the plan's renames made. */
  readonly current: State;
  readonly next: State;
  readonly implied: Implied | undefined;
}

/** `spec` with one update's own part made, whichever of the object's other steps came before. */
export function withUpdate(kind: Kind, spec: Spec, fields: readonly FieldChange[], after: Spec): Spec {
  return fields.reduce((result, field) => {
    const rule = own(kind.lists, field.path);
    const [top = ''] = field.path.split('.');
    const value =
      rule && isListChange(field)
        ? union(rule, without(rule, result[top], field.removed), field.added)
        : after[top];
    return withValueAt(result, [top], value);
  }, spec);
}

/** What the server does on its own: a new account joins lists, a deleted one leaves them, and a move has two ends. */
function settlePeople(
  { system, current, next, implied }: Passage,
  draft: Draft,
  moved: ReadonlyMap<string, string>,
): void {
  for (const kind of system.kinds.filter(({ lists }) => lists)) {
    for (const resource of objectsOf(draft, kind.name).values()) {
      const { name } = resource;
      const spec = { ...resource.spec };
      for (const { field, rule, namespace } of peopleLists(kind, spec)) {
        const [before, now] = [objectsOf(current, namespace), objectsOf(draft, namespace)];
        const joins = (person: string): boolean =>
          now.has(person) &&
          !before.has(person) &&
          (rule.moves === true || implied?.(kind.name, name, person) === true);
        const stays = (person: string): boolean =>
          (now.has(person) || !before.has(person)) && (!rule.moves || (moved.get(person) ?? name) === name);
        const newcomers = namesIn(objectsOf(next, kind.name).get(name)?.spec, field).filter(joins);
        spec[field] = union(rule, namesIn(spec, field).filter(stays), newcomers);
      }
      draft.put(kind.name, { ...resource, spec });
    }
  }
}

export function stateAfter(passage: Passage, steps: readonly Step[]): State {
  const { system, current, next } = passage;
  const draft = draftOf(current);
  const moved = new Map<string, string>();
  let hasPeople = false;
  for (const step of steps) {
    const kind = kindNamed(system, step.kind);
    const { name } = step;
    hasPeople ||= kind.people === true && step.action !== 'update';
    if (step.action === 'delete') draft.remove(kind.name, name);
    if (step.action === 'delete' || step.action === 'rename') continue;
    const resource = objectsOf(draft, kind.name).get(name);
    const lists = Object.entries(kind.lists ?? {});
    const spec =
      step.action === 'update'
        ? withUpdate(kind, resource?.spec ?? step.before, step.fields, step.after)
        : {
            ...objectsOf(next, kind.name).get(name)?.spec,
            ...Object.fromEntries(lists.map(([field]) => [field, step.after[field]])),
          };
    for (const [field] of lists.filter(([, { moves }]) => moves)) {
      const had = new Set(namesIn(resource?.spec, field));
      for (const person of namesIn(spec, field)) if (!had.has(person)) moved.set(person, name);
    }
    draft.put(kind.name, { ...resource, name, spec });
  }
  if (hasPeople || moved.size > 0) settlePeople(passage, draft, moved);
  return draft;
}
