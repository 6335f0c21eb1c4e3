import { isListChange, type Step } from '../model/change.js';
import { own } from '../model/json.js';
import type { Spec } from '../model/state.js';
import { kindNamed, type System } from '../model/system.js';
import type { Judge } from './excess.js';
import { entryCount } from './lists.js';
import { stateAfter, withUpdate, type Passage } from './midway.js';
import { eachReference } from './references.js';
import { address } from './renames.js';
import type { PlannedStep } from './steps.js';

/** The objects that a step starts to name, and those that it stops naming. */
function namedBy(system: System, step: Step): { starts: Set<string>; stops: Set<string> } {
  const namesIn = (spec: Spec = {}): Set<string> => {
    const names = new Set<string>();
    eachReference(kindNamed(system, step.kind), spec, (name, to) => names.add(address(to, name)));
    return names;
  };
  const [before, after] = [
    namesIn('before' in step ? step.before : {}),
    namesIn('after' in step ? step.after : {}),
  ];
  const only = (names: Set<string>, others: Set<string>): Set<string> =>
    new Set([...names].filter((name) => !others.has(name)));
  return { starts: only(after, before), stops: only(before, after) };
}

/** Whether a server might refuse a step, or take it otherwise, while an earlier one has not been made. */
function needs(system: System, later: PlannedStep, earlier: PlannedStep): boolean {
  const [{ step }, { step: first }] = [later, earlier];
  if (later.waitsFor.includes(earlier)) return true;
  const lists = Object.values(kindNamed(system, first.kind).lists ?? {});
  if (later.change === earlier.change) {
    if (step.action !== 'update' || first.action !== 'update') return true;
    // How a map's keys are spelled can depend on a setting, and a group's setting can decide whom it admits.
    const hasSetting = !first.fields.every(isListChange);
    const adds = step.fields.some((field) => isListChange(field) && entryCount(field.added) > 0);
    return hasSetting && lists.some(({ shape, moves }) => shape === 'map' || (adds && !moves));
  }
  if (step.action === 'delete') {
    const emptiesIt = step.kind === first.kind && lists.some(({ moves }) => moves);
    return emptiesIt || namedBy(system, first).stops.has(address(step.kind, step.name));
  }
  return namedBy(system, step).starts.has(address(first.kind, first.name));
}

/** An update as it stands once the object's steps come in another order. */
function rebased(system: System, planned: PlannedStep, done: readonly PlannedStep[]): Step {
  const { step, change } = planned;
  if (step.action !== 'update' || change.before === undefined) return step;
  const kind = kindNamed(system, step.kind);
  const before = done
    .filter((other) => other.change === change)
    .reduce((spec, { step: made }) => (made.action === 'update' ? made.after : spec), change.before);
  return { ...step, before, after: withUpdate(kind, before, step.fields, step.after) };
}

/** Puts off each step until it gives nobody too much. Undefined when some step always would. */
function puttingOff(
  passage: Passage,
  judge: Judge,
  steps: readonly PlannedStep[],
): PlannedStep[] | undefined {
  const { system } = passage;
  const done: PlannedStep[] = [];
  const made = new Map<PlannedStep, PlannedStep>();
  const isSafe = ({ step }: PlannedStep): boolean => {
    if (step.action === 'rename') return true;
    const state = stateAfter(passage, [...done.map((one) => one.step), step]);
    return judge.excessIn(state).length === 0 && !judge.hampers(state);
  };
  for (let pending = steps; pending.length > 0;) {
    const putOff: PlannedStep[] = [];
    for (const planned of pending) {
      if (putOff.some((earlier) => needs(system, planned, earlier)) || !isSafe(planned)) {
        putOff.push(planned);
        continue;
      }
      const overtakers = steps.slice(steps.indexOf(planned) + 1);
      const waitsFor = [...planned.waitsFor, ...overtakers].flatMap((other) => made.get(other) ?? []);
      const placed = { ...planned, step: rebased(system, planned, done), waitsFor };
      made.set(planned, placed);
      done.push(placed);
    }
    if (putOff.length === pending.length) return undefined;
    pending = putOff;
  }
  return done;
}

/** An object that people move into gets its settings and its newcomers in two steps. */
function splitMoves(system: System, planned: PlannedStep): PlannedStep[] {
  const { step } = planned;
  if (step.action !== 'update') return [planned];
  const moves = step.fields.filter(({ path }) => own(kindNamed(system, step.kind).lists, path)?.moves);
  const rest = step.fields.filter((field) => !moves.includes(field));
  if (moves.length === 0 || rest.length === 0) return [planned];
  return [rest, moves].map((fields) => ({ ...planned, step: { ...step, fields } }));
}

/** The same steps in an order that gives nobody too much, if one is found. */
export function reordered(
  passage: Passage,
  judge: Judge,
  steps: readonly PlannedStep[],
): PlannedStep[] | undefined {
  const finer = steps.flatMap((planned) => splitMoves(passage.system, planned));
  return (
    puttingOff(passage, judge, steps) ??
    (finer.length > steps.length ? puttingOff(passage, judge, finer) : undefined)
  );
}
