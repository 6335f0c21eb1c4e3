import type { Forge, Quote, Words } from '../forges/forge.js';
import { findComment, postText } from '../forges/posts.js';
import { sortedSet } from '../model/names.js';
import { hasChanges, type Plan } from '../model/plan.js';
import { RingfenceError, type Diagnostic } from '../model/problems.js';
import { liveConfig } from '../project/backend.js';
import { blameManifests } from '../project/manifests.js';
import type { Project } from '../project/project.js';
import { loadState, snapshotPath } from '../store/state-file.js';
import type { RunOptions, TargetResult } from './apply.js';
import { recordApplied } from './reviewing/applied.js';
import { attemptApply, type Attempt } from './reviewing/attempt.js';
import { endedOn, errorsIn, type CiJob, type Pages } from './reviewing/job.js';
import { mergeFinder, pendingMerges, type Merge } from './reviewing/merges.js';
import { atTipInTurn } from './reviewing/turn.js';
import { takeSnapshot } from './snapshot.js';

export interface Outcome extends Attempt {
  readonly commit?: string;
  readonly merges: readonly Merge[];
  /** The branch's history was rewritten, so only its last merge counted. */
  readonly rewritten?: boolean;
  readonly approver?: string;
}

export interface MergeOptions extends Pick<RunOptions, 'allow' | 'signal' | 'onPlan' | 'onApplied'> {
  /** The ID of a plan that the person who started the job vouches for. */
  readonly approve?: string;
  readonly render: (job: CiJob, outcome: Outcome) => Pages;
}

/** How often a job starts over because its branch has moved on. */
const mostRounds = 4;
/** A forge may take this long after a merge to say which request it was. */
const listingPausesMs = [2000, 4000, 8000, 16_000];
const freshMs = 120_000;

export const guardsOf = ({ targets }: Plan): string[] =>
  sortedSet(targets.flatMap(({ guards }) => guards.map(({ guard }) => guard)));

export const approvalAdvice = (words: Words, plan: Plan, id: string, quote: Quote): string =>
  `To apply this plan, someone with write access ${words.approve(id, guardsOf(plan).join(), quote)}.`;

async function approverOf(forge: Forge, { runner }: CiJob): Promise<string> {
  const name = runner.starter();
  if (await forge.starterMayWrite()) return name;
  throw new RingfenceError(
    `${name} cannot approve a plan without write access to this repository. Nothing was changed.`,
  );
}

/** An apply that finishes saves its own snapshot. The next request needs one after any other outcome too. */
async function refreshSnapshots(
  project: Project,
  { plan, results, waiting, errors }: Attempt,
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

async function report(forge: Forge, job: CiJob, outcome: Outcome, { render }: MergeOptions): Promise<void> {
  const { post, summary } = render(job, outcome);
  job.runner.summarize(summary);
  const eventful = outcome.errors.length > 0 || (outcome.plan !== undefined && hasChanges(outcome.plan));
  for (const { number } of outcome.merges) {
    const existing = await findComment(forge, job, 'result', number);
    if (existing || eventful)
      await forge.saveComment({ on: 'request', number }, postText(forge, job, 'result', post), existing);
  }
}

/** A job that failed before it knew what was pending still tells its own request, if nothing else has. */
async function reportEarly(
  forge: Forge,
  job: CiJob,
  error: unknown,
  { render }: MergeOptions,
): Promise<void> {
  const { commit } = job.runner;
  const outcome = { commit, merges: [], results: [], differences: [], errors: errorsIn(error) };
  const { post, summary } = render(job, outcome);
  job.runner.summarize(summary);
  for (const { number } of commit ? await mergeFinder(forge, job.runner.branch())(commit) : []) {
    if (!(await findComment(forge, job, 'result', number)))
      await forge.saveComment({ on: 'request', number }, postText(forge, job, 'result', post));
  }
}

/** Whether a commit that has only just arrived, seemingly through no request, turns out to have one. */
async function turnsOutMerged(forge: Forge, job: CiJob, commit: string): Promise<boolean> {
  if (Date.now() - (await job.checkout.commit(commit)).time > freshMs) return false;
  for (const pause of listingPausesMs) {
    await job.wait(pause);
    if ((await mergeFinder(forge, job.runner.branch())(commit)).length > 0) return true;
  }
  return false;
}

interface Round extends MergeOptions {
  readonly approver?: string;
  /** The commit that the job was started with. */
  readonly start: string;
  readonly last: boolean;
}

type Finished = Pick<Attempt, 'results' | 'errors'>;

async function applyTip(
  forge: Forge,
  job: CiJob,
  project: Project,
  commit: string,
  round: Round,
): Promise<Finished | 'again'> {
  const { approve, approver, allow, signal, onPlan, onApplied } = round;
  const warn = (message: string): void => project.onWarnings([{ severity: 'warning', message }]);
  const pending = await pendingMerges(forge, job, project, commit);
  for (const [target, { applied }] of pending) {
    if (commit === round.start || applied?.commit !== commit || approve) continue;
    warn(`${target.name} was skipped, because a later commit has already been applied to it.`);
    pending.delete(target);
  }
  if (pending.size === 0) return { results: [], errors: [] };
  if (commit !== round.start)
    warn(`the branch has moved on since this job's commit, so the job works from ${commit}.`);

  const all = [...pending.values()];
  const merges = [...new Set(all.flatMap((since) => since.merges))];
  const attempt = await attemptApply(project, pending, {
    ...{ approve, allow, signal, onPlan, onApplied },
    origin: { commit, pullRequests: merges.map(({ number }) => number).reverse(), allowedBy: approver },
    hasEnded: endedOn(forge),
    isCurrent: async () => (await job.checkout.tipOf(job.runner.branch())) === commit,
  });
  if (!round.last && !signal?.aborted) {
    const unlisted = attempt.differences.length > 0 && all.some(({ tipUnlisted }) => tipUnlisted);
    if (attempt.overtaken || (unlisted && (await turnsOutMerged(forge, job, commit).catch(() => false))))
      return 'again';
  }

  const outcome = { ...attempt, commit, merges, approver, rewritten: all.some(({ rewritten }) => rewritten) };
  const errors: Diagnostic[] = [...attempt.errors];
  const applied = attempt.results.map(({ name }) => name);
  // None of these may keep the others from happening, or hide why the apply stopped.
  for (const followUp of [
    () => recordApplied(project, applied, commit),
    () => report(forge, job, outcome, round),
    () => (signal?.aborted || attempt.overtaken ? Promise.resolve() : refreshSnapshots(project, attempt)),
  ]) {
    await followUp().catch((error: unknown) => errors.push(...errorsIn(error)));
  }
  if (attempt.plan && attempt.waiting) {
    const message = approvalAdvice(job.runner.words, attempt.plan, attempt.waiting, (text) => `"${text}"`);
    errors.push({ severity: 'error', message });
  }
  return { results: attempt.results, errors };
}

/** Applies the tip of the job's branch, if it was reviewed, and reports on the requests that made it. */
export async function applyMerged(job: CiJob, options: MergeOptions): Promise<readonly TargetResult[]> {
  if (options.allow?.length && !options.approve)
    throw new RingfenceError('a guard is overridden for one plan only. Give its ID with --approve as well.');
  const forge = await job.runner.connect(job.wait);
  const approver = options.approve ? await approverOf(forge, job) : undefined;
  const start = await job.checkout.head();
  const turn = { after: 'expire', signal: options.signal } as const;
  for (let count = 1; ; count++) {
    const round = { ...options, approver, start, last: count === mostRounds };
    const finished = await atTipInTurn(forge, job, turn, (project, tip) =>
      applyTip(forge, job, project, tip, round),
    ).catch(async (error: unknown) => {
      // The job's own failure matters more than a failure to tell of it.
      await reportEarly(forge, job, error, options).catch(() => {});
      throw error;
    });
    if (finished === 'again') continue;
    if (finished.errors.length > 0) throw new RingfenceError(finished.errors);
    return finished.results;
  }
}
