// The order of `stepsFor` knows only lists and references. Here it is tried against the evaluator, which also knows
// what people hold only through several objects at once, and steps are put off where that keeps them within bounds.
import type { TargetConfig } from '../generated/config.js';
import type { Change, Step } from '../model/change.js';
import { objectsOf, type State } from '../model/state.js';
import type { System } from '../model/system.js';
import { withChanges } from './diff.js';
import { judgeOf, together, type Excess } from './excess.js';
import { impliedBy } from './implied.js';
import { entryCount } from './lists.js';
import { stateAfter, type Passage } from './midway.js';
import { renamed, renamesIn } from './renames.js';
import { reordered } from './reorder.js';
import { stepsFor, type PlannedStep } from './steps.js';

/** Access that people hold for a part of the way, and at neither end. */
export interface Overreach {
  readonly excess: readonly Excess[];
  /** The step after which it was first found. */
  readonly from: Step;
  /** The later step after which none is left. */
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
  const wider = counts
    .filter((count) => count >= first)
    .map((count) => ({ count, excess: excessAfter(steps.slice(0, count)) }))
    .filter(({ excess }) => excess.length > 0);
  const last = counts.find((count) => count > (wider.at(-1)?.count ?? first)) ?? steps.length;
  const [from, until] = [steps[first - 1]?.step, steps[last - 1]?.step];
  const excess = together(wider.flatMap(({ excess }) => excess));
  return { steps, excessAfter, overreach: from && until && { excess, from, until } };
}
