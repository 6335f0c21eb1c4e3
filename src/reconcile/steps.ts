import type { Change, Step } from '../model/change.js';
import type { Kind } from '../model/kind.js';
import { caseless } from '../model/names.js';
import type { Spec } from '../model/state.js';
import { kindNamed, type System } from '../model/system.js';
import { crossingsIn, givingFields, memberLists } from './crossings.js';
import { diffFields } from './diff.js';
import { withGrants } from './lists.js';
import { eachReference, withTidyLists } from './references.js';
import { address } from './renames.js';

export interface PlannedStep {
  readonly step: Step;
  readonly change: Change;
  readonly phase: Phase;
  /** Earlier steps. While one of them is not done, this one would give access that no state has. */
  readonly waitsFor: readonly PlannedStep[];
}

/** The objects that the vendor copies when this plan creates others from them, such as templates. */
function copiedObjects(system: System, changes: readonly Change[]): Set<string> {
  const copied = new Set<string>();
  for (const { kind: name, stated } of changes) {
    const kind = kindNamed(system, name);
    if (stated === undefined || kind.initial === undefined) continue;
    eachReference(
      kind,
      stated,
      (source, to, [field]) => kind.inputs?.includes(String(field)) && copied.add(address(to, source)),
    );
  }
  return copied;
}

function grantsOnly(kind: Kind, before: Spec, after: Spec): Spec {
  const result = { ...after };
  for (const [field, rule] of Object.entries(kind.lists ?? {}))
    result[field] = withGrants(rule, before[field], after[field]);
  return result;
}

/** `wanted`, except that fields which name an object yet to be created keep their value from `before`. */
function readyPart(kind: Kind, before: Spec, wanted: Spec, pending: ReadonlySet<string>): Spec {
  const waiting = new Set<string>();
  if (pending.size > 0)
    eachReference(
      kind,
      wanted,
      (name, to, [field]) => pending.has(address(to, name)) && waiting.add(String(field)),
    );
  return withTidyLists(kind, withFieldsOf(before, [...waiting], wanted));
}

/** `spec` with only the members that `side` has too, and ringfence's own account. */
function withMembersOf(kind: Kind, side: Spec, account: string, spec: Spec): Spec {
  const result = { ...spec };
  for (const field of memberLists(kind)) {
    const names = new Set(side[field] as string[]);
    result[field] = (spec[field] as string[]).filter(
      (name) => names.has(name) || caseless(name) === caseless(account),
    );
  }
  return result;
}

function withFieldsOf(source: Spec, fields: readonly string[], spec: Spec): Spec {
  const result = { ...spec };
  for (const field of fields) {
    if (source[field] === undefined) delete result[field];
    else result[field] = source[field];
  }
  return result;
}

const phases = ['rename', 'grant', 'waited', 'leave', 'widen', 'revoke', 'delete', 'join'] as const;
type Phase = (typeof phases)[number];

/**
 * Orders a plan for a server that takes one write at a time. Grants come before revocations, so that stopping
 * anywhere takes away nothing that both the old and the new state give:
 *
 *   rename → create, set and grant → grants that waited for a creation → revoke → delete
 *
 * The exception is a crossing, where that order would give what neither state does. Its members `leave` before
 * it `widen`s, and `join` last. ringfence's own `account` never does, because it must be able to go on.
 */
export function stepsFor(system: System, changes: readonly Change[], account = ''): PlannedStep[] {
  const steps: { phase: Phase; step: Step; change: Change; waitsFor: PlannedStep[] }[] = [];
  const pending = new Set(
    changes.filter(({ action }) => action === 'create').map(({ kind, name }) => address(kind, name)),
  );
  const copied = copiedObjects(system, changes);
  const crossings = crossingsIn(system, changes);

  for (const change of changes) {
    const { name, previousName, before = {}, after = {}, stated, secrets } = change;
    const kind = kindNamed(system, change.kind);
    const object = { kind: kind.name, name };
    const { leavesEarly, gainsWaitFor = [], joinsWaitFor = [] } = crossings.get(change) ?? {};
    const lessJoiners = (spec: Spec): Spec =>
      joinsWaitFor.length > 0 ? withMembersOf(kind, before, account, spec) : spec;
    const lessLeavers = (spec: Spec): Spec =>
      leavesEarly ? withMembersOf(kind, after, account, spec) : spec;

    let reached = before;
    const add = (phase: Phase, step: Step): void => void steps.push({ phase, step, change, waitsFor: [] });
    const update = (phase: Phase, to: Spec, send?: Change['secrets']): void => {
      const fields = diffFields(kind, reached, to);
      if (fields.length > 0 || send)
        add(phase, { action: 'update', ...object, before: reached, after: to, fields, secrets: send });
      reached = to;
    };

    if (previousName !== undefined) add('rename', { action: 'rename', ...object, previousName });
    if (change.action === 'delete') {
      update('leave', lessLeavers(before));
      add('delete', { action: 'delete', ...object, before: reached });
    } else if (stated) {
      reached = readyPart(kind, {}, lessJoiners(stated), pending);
      add('grant', { action: 'create', ...object, after: reached, secrets });
      pending.delete(address(kind.name, name));
      update('waited', lessJoiners(stated));
      update('join', stated);
    } else {
      // A template must be as the plan leaves it before anything is copied from it.
      const granted = lessJoiners(
        copied.has(address(kind.name, name)) ? after : grantsOnly(kind, before, after),
      );
      // A role waits as a whole, since its settings decide how its privileges are spelled.
      const held = memberLists(kind).length > 0 ? withFieldsOf(before, givingFields(kind), granted) : before;
      const safe = gainsWaitFor.length > 0 ? held : granted;
      update('grant', readyPart(kind, before, safe, pending), secrets);
      update('waited', safe);
      update('leave', lessLeavers(safe));
      update('widen', lessLeavers(granted));
      const moved = Object.keys(kind.lists ?? {}).filter((field) => kind.lists?.[field]?.moves);
      reached = withFieldsOf(after, moved, reached);
      update('revoke', lessJoiners(after));
      update('join', after);
    }
  }

  const removals = new Map<Change, typeof steps>();
  for (const step of steps.filter(({ phase }) => ['leave', 'widen', 'revoke', 'delete'].includes(phase)))
    removals.set(step.change, [...(removals.get(step.change) ?? []), step]);
  const stepsOf = (others: readonly Change[] = []): typeof steps =>
    [...new Set(others)].flatMap((other) => removals.get(other) ?? []);
  for (const step of steps) {
    const { gainsWaitFor, joinsWaitFor } = crossings.get(step.change) ?? {};
    if (step.phase === 'widen')
      step.waitsFor = stepsOf(gainsWaitFor).filter(({ phase }) => phase === 'leave');
    if (step.phase === 'join') step.waitsFor = stepsOf(joinsWaitFor);
  }
  return phases.flatMap((phase) => steps.filter((step) => step.phase === phase));
}
