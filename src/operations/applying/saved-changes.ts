// Whoever hands in a plan may have edited it, so its changes are checked against the state and each other.
import type { Change } from '../../model/change.js';
import { equal, sortKeys } from '../../model/json.js';
import type { Kind } from '../../model/kind.js';
import type { TargetPlan } from '../../model/plan.js';
import { RingfenceError } from '../../model/problems.js';
import { objectsOf, type Spec, type State } from '../../model/state.js';
import type { System } from '../../model/system.js';
import type { Desired } from '../../reconcile/desired.js';
import { diffFields } from '../../reconcile/diff.js';
import { defaultSpec } from '../../reconcile/merge.js';
import { address, renamed, renamesIn } from '../../reconcile/renames.js';
import { upgradedChange } from '../../reconcile/upgrade.js';

/** With the fields that the state has and the change does not mention, as when an earlier release did not read them. */
function completed(change: Change, present: Spec | undefined): Change {
  const { before, after } = change;
  if (!before || !after || !present) return change;
  const others = Object.entries(present).filter(
    ([field]) => !Object.hasOwn(before, field) && !Object.hasOwn(after, field),
  );
  const rest = Object.fromEntries(others);
  return others.length === 0
    ? change
    : { ...change, before: sortKeys({ ...rest, ...before }), after: sortKeys({ ...rest, ...after }) };
}

/** Access is worked out from `after`, while a server is sent `fields` or `stated`. They must say the same. */
function isConsistent(
  kind: Kind,
  { action, before, after, fields = [], stated = {} }: Change,
  present: Spec | undefined,
): boolean {
  if (action === 'create')
    return (
      !present &&
      !before &&
      !!after &&
      Object.keys(kind.lists ?? {}).every((field) => equal(stated[field], after[field]))
    );
  if (action === 'delete') return !!present && !!before && !after;
  return (
    !!present &&
    !!before &&
    !!after &&
    JSON.stringify(sortKeys(diffFields(kind, before, after))) === JSON.stringify(sortKeys(fields))
  );
}

/** The state that a plan's changes start from: with its renames made, and the objects that are taken to exist. */
export function startOfPlan(
  system: System,
  state: State,
  { changes }: TargetPlan,
  declared: Desired['declared'],
): State {
  const current = renamed(system, state, renamesIn(changes));
  for (const kind of system.kinds.filter(({ editOnly }) => editOnly)) {
    const changed = changes.filter((change) => change.kind === kind.name).map(({ name }) => name);
    for (const name of [...changed, ...(declared.get(kind.name)?.keys() ?? [])])
      if (!objectsOf(current, kind.name).has(name)) current.put(kind.name, { name, spec: defaultSpec(kind) });
  }
  return current;
}

/** The plan's changes, if a planner could have made them from `current`. */
export function checkedChanges(system: System, current: State, plan: TargetPlan): Change[] {
  const seen = new Set<string>();
  // Only a plan of the first release has no `effect`, and that release may have spelled a state otherwise.
  const isOld = !Object.hasOwn(plan, 'effect');
  return plan.changes.map((given) => {
    const kind = system.kinds.find(({ name }) => name === given.kind);
    const key = address(given.kind, given.name);
    if (kind && !seen.has(key)) {
      seen.add(key);
      const present = objectsOf(current, kind.name).get(given.name)?.spec;
      const change = completed(isOld ? upgradedChange(system, current, given) : given, present);
      const startsHere = isOld || diffFields(kind, change.before ?? {}, present ?? {}).length === 0;
      if (startsHere && isConsistent(kind, change, present)) return change;
    }
    throw new RingfenceError(
      `the plan was edited: its change to ${given.kind} "${given.name}" does not add up. Nothing was applied. Edit the manifests instead, and plan again.`,
    );
  });
}

/** The changes as a server would take them: a new object gets what was stated, whatever `after` says. */
export function asSent(system: System, changes: readonly Change[]): Change[] {
  const sources = new Map(system.kinds.map(({ name, source }) => [name, source]));
  return changes.map((change) => {
    const settings = Object.entries(change.stated ?? {}).filter(
      ([field, value]) =>
        typeof value !== 'object' && value !== undefined && field !== sources.get(change.kind),
    );
    return change.after && settings.length > 0
      ? { ...change, after: { ...change.after, ...Object.fromEntries(settings) } }
      : change;
  });
}
