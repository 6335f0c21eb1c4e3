import { hasChanges, hasViolations, type Plan } from '../model/plan.js';
import { RingfenceError, messageOf, type Diagnostic } from '../model/problems.js';
import { runPlans, type RunOptions, type TargetResult } from '../operations/apply.js';
import { liveConfig } from '../project/backend.js';
import { blameManifests } from '../project/manifests.js';
import { fromManifests } from '../operations/applying/planners.js';
import type { Project, Target } from '../project/project.js';
import { takeSnapshot } from '../operations/snapshot.js';
import { loadState, snapshotPath } from '../store/state-file.js';
import { connect, required, unlessDenied, type GitHub } from './api.js';
import { addToSummary, requireLastingStore, type Job } from './job.js';
import { pendingMerges, recordApplied, type Merge } from './merges.js';
import { outlineLines } from './outline.js';
import { findComment, postText, saveComment } from './posts.js';
import { approvalAdvice, resultSections, type Outcome } from './result.js';
import { differenceOf, planId, type Difference } from './review.js';

export interface MergeOptions extends Pick<RunOptions, 'allow' | 'signal' | 'onPlan' | 'onApplied'> {
  /** The ID of a plan that the person who started the job vouches for. */
  readonly approve?: string;
}

/** Who approves, once GitHub has confirmed that they may. */
async function approverOf({ octokit, repository }: GitHub, { env }: Job): Promise<string> {
  // When a job is run again, GITHUB_ACTOR still names whoever ran it first.
  const username = env.GITHUB_TRIGGERING_ACTOR || required(env, 'GITHUB_ACTOR', 'the name of who approves');
  const level = await octokit.repos
    .getCollaboratorPermissionLevel({ ...repository, username })
    .catch(unlessDenied);
  if (['admin', 'write'].includes(level?.data.permission ?? '')) return username;
  throw new RingfenceError(
    `${username} cannot approve a plan without write access to this repository. Nothing was changed.`,
  );
}

function unreviewedError({ target, unreviewed }: Difference): Diagnostic {
  const lines = outlineLines(unreviewed);
  const more = lines.length > 5 ? `; and ${lines.length - 5} more` : '';
  return {
    severity: 'error',
    message: `the plan for ${target} does what no merged pull request showed: ${lines.slice(0, 5).join('; ')}${more}. Nothing was changed.`,
  };
}

/** Plans under the lock and applies, if the plan was reviewed or approved. A failure is in the outcome. */
async function attempt(
  project: Project,
  pending: ReadonlyMap<Target, readonly Merge[]>,
  { approve, onPlan, onApplied, ...options }: MergeOptions & Pick<RunOptions, 'origin'>,
): Promise<Outcome> {
  const targets = [...pending.keys()];
  const results: TargetResult[] = [];
  let plan: Plan | undefined;
  let differences: Difference[] = [];
  let waits = false;

  function holdToReview(live: Plan): void {
    plan = live;
    onPlan?.(live);
    if (!hasChanges(live) || hasViolations(live)) return;
    waits = true;
    if (approve && approve !== planId(project, live))
      throw new RingfenceError('the approved plan is not the plan that there is now. Nothing was changed.');
    differences = (approve ? [] : live.targets).flatMap((target, index) => {
      const reviews = pending.get(targets[index] as Target)?.flatMap((merge) => merge.reviews) ?? [];
      return differenceOf(project, target, reviews) ?? [];
    });
    if (differences.length > 0) throw new RingfenceError(differences.map(unreviewedError));
    waits = live.targets.some(({ guards }) => guards.some(({ guard }) => !options.allow?.includes(guard)));
  }

  const errors = await runPlans(project, targets, fromManifests(project, {}), {
    ...options,
    onPlan: holdToReview,
    onApplied(result) {
      results.push(result);
      onApplied?.(result);
    },
  }).then(
    () => [],
    (error: unknown): readonly Diagnostic[] =>
      error instanceof RingfenceError
        ? error.diagnostics
        : [{ severity: 'error', message: messageOf(error) }],
  );
  const waiting = plan && waits ? planId(project, plan) : undefined;
  return { plan, results, differences, waiting, errors };
}

/** An apply that finishes saves its own snapshot. The next pull request needs one after any other outcome too. */
async function refreshSnapshots(
  project: Project,
  { plan, results, waiting, errors }: Outcome,
): Promise<void> {
  // Manifests that passed on the snapshot fail on the server. Any other failure may be a login, not to be repeated.
  const outdated =
    plan === undefined &&
    errors.every((error) => error.severity !== 'error' || blameManifests(project, [error]));
  for (const target of project.targets) {
    if (outdated && liveConfig(target)) await takeSnapshot(project, target);
    const read = plan?.targets.find(({ name }) => name === target.name);
    if (read?.source !== 'live' || results.some(({ name, run }) => name === target.name && run)) continue;
    const untouched = waiting !== undefined || read.changes.length === 0;
    const snapshot = await loadState(project.store, snapshotPath(target.name), target.system);
    if (!untouched || snapshot?.fingerprint !== read.fingerprint) await takeSnapshot(project, target);
  }
}

async function report(github: GitHub, job: Job, merges: readonly Merge[], outcome: Outcome): Promise<void> {
  const sections = resultSections(job, merges, outcome);
  addToSummary(job, sections);
  const eventful = outcome.errors.length > 0 || (outcome.plan !== undefined && hasChanges(outcome.plan));
  for (const { number } of merges) {
    const existing = await findComment(github, job, 'result', number);
    if (existing || eventful) await saveComment(github, number, existing, postText(job, 'result', sections));
  }
}

/** Applies the checked-out commit as far as it was reviewed, and reports on its pull requests. */
export async function applyMerged(job: Job, project: Project, options: MergeOptions): Promise<void> {
  const { env } = job;
  requireLastingStore(project);
  if (options.allow?.length && !options.approve)
    throw new RingfenceError('a guard is overridden for one plan only. Give its ID with --approve as well.');
  const commit = required(env, 'GITHUB_SHA', 'the commit that is checked out', /^[0-9a-f]{40,64}$/);
  const ref = required(
    env,
    'GITHUB_REF',
    'the branch that was merged to, as refs/heads/NAME',
    /^refs\/heads\/./,
  );
  const github = await connect(env);
  const approver = options.approve ? await approverOf(github, job) : undefined;
  const warn = (message: string): void => project.onWarnings([{ severity: 'warning', message }]);

  const pending = await pendingMerges(github, job, project, {
    branch: ref.slice('refs/heads/'.length),
    commit,
  });
  for (const target of project.targets.filter((target) => !pending.has(target)))
    warn(`${target.name} was skipped, because a later commit has already been applied to it.`);
  if (pending.size === 0) return;
  const merges = [...new Map([...pending.values()].flat().map((merge) => [merge.number, merge])).values()];

  const origin = { commit, pullRequest: merges[0]?.number, allowedBy: approver };
  const outcome = { ...(await attempt(project, pending, { ...options, origin })), approver };
  const errors = [...outcome.errors];
  const applied = outcome.results.map(({ name }) => name);
  // None of these may keep the others from happening, or hide why the apply stopped.
  for (const followUp of [
    () => recordApplied(project, applied, commit),
    () => report(github, job, merges, outcome),
    () => (options.signal?.aborted ? Promise.resolve() : refreshSnapshots(project, outcome)),
  ]) {
    await followUp().catch((error: unknown) => errors.push({ severity: 'error', message: messageOf(error) }));
  }
  if (outcome.plan && outcome.waiting)
    errors.push({
      severity: 'error',
      message: approvalAdvice(outcome.plan, outcome.waiting, (text) => `"${text}"`),
    });
  if (errors.length > 0) throw new RingfenceError(errors);
}
