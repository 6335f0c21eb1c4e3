// The order of `stepsFor` knows only lists and references. Here it is tried against the evaluator, which also knows
// what people hold only through several objects at once, and steps are put off where that keeps them within bounds.
import type { TargetConfig } from '../generated/config.js';
import { isListChange, type Change, type Step } from '../model/change.js';
import { objectsOf, type Spec, type State } from '../model/state.js';
import { kindNamed, type System } from '../model/system.js';
import { withChanges } from './diff.js';
import { judgeOf, type Excess, type Judge } from './excess.js';
import { impliedBy } from './implied.js';
import { entryCount } from './lists.js';
import { stateAfter, withUpdate, type Passage } from './midway.js';
import { eachReference } from './references.js';
import { address, renamed, renamesIn } from './renames.js';
import { stepsFor, type PlannedStep } from './steps.js';

/** Access that people hold for a part of the way, and at neither end. */
export interface Overreach {
  readonly excess: readonly Excess[];
  /** The step after which it was first found. */
  readonly from: Step;
  /** The later step that ends it. */
  readonly until: Step;
}

export interface Route {
  readonly steps: readonly PlannedStep[];
  /** Set when no order that was tried avoids it. */
  readonly overreach?: Overreach;
  /** What people hold beyond both ends when these steps alone are made. */
  excessAfter(steps: readonly PlannedStep[]): Excess[];
}

const mostStates = 100;
/** Objects and list entries, summed over the states that are evaluated. Beyond it, those are a sample. */
const mostWork = 500_000;

function sizeOf({ system, next }: Passage): number {
  let size = 0;
  for (const kind of system.kinds)
    for (const { spec } of objectsOf(next, kind.name).values())
      size += Object.keys(kind.lists ?? {}).reduce((sum, field) => sum + entryCount(spec[field]), 1);
  return size;
}

/** How many steps have been made in each state to look at: all, or the end of each phase and some between. */
function checkpoints(steps: readonly PlannedStep[], most: number): number[] {
  const stride = Math.ceil(steps.length / Math.max(most, 1));
  return steps.flatMap(({ phase }, index) => {
    const following = steps[index + 1]?.phase;
    const counts =
      following !== undefined && phase !== 'rename' && (following !== phase || (index + 1) % stride === 0);
    return counts ? index + 1 : [];
  });
}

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
    return hasSetting && (adds || lists.some(({ shape }) => shape === 'map'));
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
function reordered(passage: Passage, judge: Judge, steps: readonly PlannedStep[]): PlannedStep[] | undefined {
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

/** A plan's steps for a live server, in an order that never gives what neither end does, if one is found. */
export function routeOf(
  system: System,
  config: TargetConfig,
  state: State,
  changes: readonly Change[],
): Route {
  const steps = stepsFor(system, changes, state.account);
  const direct: Route = { steps, excessAfter: () => [] };
  if (steps.filter(({ phase }) => phase !== 'rename').length < 2) return direct;
  const next = withChanges(system, state, changes);
  const implied = impliedBy(system, changes, (kind, name) => objectsOf(next, kind).get(name)?.spec);
  const passage = { system, current: renamed(system, state, renamesIn(changes)), next, implied };
  const judge = judgeOf(passage, config, changes);
  if (judge === undefined) return direct;
  const excessAfter: Route['excessAfter'] = (made) =>
    judge.excessIn(
      stateAfter(
        passage,
        made.map(({ step }) => step),
      ),
    );

  const affordable = Math.floor(mostWork / (sizeOf(passage) + steps.length));
  const counts = checkpoints(steps, Math.min(affordable, mostStates));
  const isWider = (count: number): boolean => excessAfter(steps.slice(0, count)).length > 0;
  const first = counts.find(isWider);
  if (first === undefined) return { steps, excessAfter };
  const better =
    steps.length <= Math.min(affordable, mostStates) * 4 ? reordered(passage, judge, steps) : undefined;
  if (better) return { steps: better, excessAfter };
  const last = counts.find((count) => count > first && !isWider(count)) ?? steps.length;
  const [from, until] = [steps[first - 1]?.step, steps[last - 1]?.step];
  return {
    steps,
    excessAfter,
    overreach: from && until && { excess: excessAfter(steps.slice(0, first)), from, until },
  };
}
