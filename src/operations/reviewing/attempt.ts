import type { Change } from '../../model/change.js';
import { hasChanges, hasViolations, type Plan, type TargetPlan } from '../../model/plan.js';
import { RingfenceError, type Diagnostic } from '../../model/problems.js';
import type { Project, Target } from '../../project/project.js';
import { runPlans, type RunOptions, type TargetResult } from '../apply.js';
import { fromManifests, type Planner } from '../applying/planners.js';
import type { Planned } from '../planning/review.js';
import { differenceOf, sourcesOf, unreviewedWaivers, type Difference } from './compare.js';
import { differsByDates } from './dates.js';
import { differsByWording } from './first-release.js';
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

async function unreviewedIn(
  project: Project,
  target: Target,
  planned: Planned,
  since: Pending,
): Promise<Difference | undefined> {
  const difference = differenceOf(target.system, planned.plan, since.merges);
  const isReal =
    difference &&
    !(await differsByWording(project, target, planned.plan, since.merges)) &&
    !(await differsByDates(project, target, planned, since));
  return isReal ? difference : undefined;
}

/** A waiver changes no server, so it stops nothing. But once it is recorded, no plan shows it again. */
function withReviewedWaivers(project: Project, plan: TargetPlan, { merges }: Pending): TargetPlan {
  const unseen = unreviewedWaivers(plan, merges);
  if (plan.waivers === undefined || unseen.length === 0) return plan;
  project.onWarnings(
    unseen.map(({ name, check, object }) => ({
      severity: 'warning',
      message: `no merged request showed the waiver "${name}", which accepts ${check} for ${object} on ${plan.name}. Every plan shows it as new until one that does is merged.`,
    })),
  );
  const added = plan.waivers.added.filter((waiver) => !unseen.includes(waiver));
  return { ...plan, waivers: { ...plan.waivers, added } };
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
      const [planned, since] = [await planLocked(backend), pending.get(target) as Pending];
      if (planned.plan.changes.length > 0) {
        sources.set(target.name, sourcesOf(target.system, planned.plan, since.merges));
        const difference = approve ? undefined : await unreviewedIn(project, target, planned, since);
        if (difference) found.push(difference);
      }
      if (target === targets.at(-1) && sources.size > 0) overtaken = !(await isCurrent());
      return { ...planned, plan: withReviewedWaivers(project, planned.plan, since) };
    };
  };

  async function holdToReview(live: Plan): Promise<void> {
    if (overtaken)
      throw new RingfenceError('the branch moved on while this plan was being made. Nothing was changed.');
    plan = live;
    await onPlan?.(live);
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
