import type { Change } from '../../model/change.js';
import { hasChanges, hasViolations, type Plan } from '../../model/plan.js';
import { RingfenceError, type Diagnostic } from '../../model/problems.js';
import type { Project, Target } from '../../project/project.js';
import { runPlans, type RunOptions, type TargetResult } from '../apply.js';
import { fromManifests, type Planner } from '../applying/planners.js';
import { differenceOf, sourcesOf, type Difference } from './compare.js';
import { differsByDates } from './dates.js';
import { errorsIn } from './job.js';
import type { Pending } from './merges.js';
import { outlineLines } from './outline.js';
import { planId } from './review.js';

/** What came of applying a branch. */
export interface Attempt {
  /** Absent when planning failed. */
  readonly plan?: Plan;
  /** The targets that match their manifests. */
  readonly results: readonly TargetResult[];
  readonly differences: readonly Difference[];
  /** The plan's ID, when all that it lacks is a person's approval. */
  readonly waiting?: string;
  /** The branch moved on before anything was written. */
  readonly overtaken?: boolean;
  readonly errors: readonly Diagnostic[];
}

export interface AttemptOptions extends RunOptions {
  /** The ID of a plan that the person who started the job vouches for. */
  readonly approve?: string;
  /** Asked under the locks, after the last plan that has changes. */
  readonly isCurrent: () => Promise<boolean>;
}

function unreviewedError({ target, unreviewed }: Difference): Diagnostic {
  const lines = outlineLines(unreviewed);
  const more = lines.length > 5 ? `; and ${lines.length - 5} more` : '';
  return {
    severity: 'error',
    message: `the plan for ${target} does what no merged request showed: ${lines.slice(0, 5).join('; ')}${more}. Nothing was changed.`,
  };
}

/** Plans under the lock and applies, if the plan was reviewed or approved. A failure is in the result. */
export async function attemptApply(
  project: Project,
  pending: ReadonlyMap<Target, Pending>,
  { approve, isCurrent, onPlan, onApplied, ...options }: AttemptOptions,
): Promise<Attempt> {
  const targets = [...pending.keys()];
  const results: TargetResult[] = [];
  const found: Difference[] = [];
  const sources = new Map<string, (change: Change) => number[]>();
  let plan: Plan | undefined;
  let [waits, overtaken] = [false, false];

  const planner: Planner = async (target) => {
    const planLocked = await fromManifests(project, {})(target);
    return async (backend) => {
      const [planned, since] = [await planLocked(backend), pending.get(target)];
      if (since && planned.plan.changes.length > 0) {
        sources.set(target.name, sourcesOf(target.system, planned.plan, since.merges));
        const difference = approve ? undefined : differenceOf(target.system, planned.plan, since.merges);
        if (difference && !(await differsByDates(project, target, planned, since))) found.push(difference);
      }
      if (target === targets.at(-1) && sources.size > 0) overtaken = !(await isCurrent());
      return planned;
    };
  };

  function holdToReview(live: Plan): void {
    if (overtaken)
      throw new RingfenceError('the branch moved on while this plan was being made. Nothing was changed.');
    plan = live;
    onPlan?.(live);
    if (!hasChanges(live) || hasViolations(live)) return;
    waits = true;
    if (approve && approve !== planId(project, live))
      throw new RingfenceError('the approved plan is not the plan that there is now. Nothing was changed.');
    if (found.length > 0) throw new RingfenceError(found.map(unreviewedError));
    waits = live.targets.some(({ guards }) => guards.some(({ guard }) => !options.allow?.includes(guard)));
  }

  const errors = await runPlans(project, targets, planner, {
    ...options,
    onPlan: holdToReview,
    shownBy: (target, change) => sources.get(target)?.(change) ?? [],
    onApplied(result) {
      results.push(result);
      onApplied?.(result);
    },
  }).then(() => [], errorsIn);
  const waiting = plan && waits ? planId(project, plan) : undefined;
  return { plan, results, differences: waiting ? found : [], waiting, overtaken, errors };
}
