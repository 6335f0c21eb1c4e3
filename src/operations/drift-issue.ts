import type { Forge } from '../forges/forge.js';
import { dataIn, findDriftIssue, postText } from '../forges/posts.js';
import type { LockFile } from '../generated/lock.js';
import { hasChanges, hasViolations, type Plan } from '../model/plan.js';
import { RingfenceError } from '../model/problems.js';
import type { Project } from '../project/project.js';
import { readLock } from '../store/locks.js';
import { hasEnded } from '../store/processes.js';
import { checksumOf } from '../store/versioned.js';
import { findDrift, hasDrifted, type Drift } from './drift.js';
import { atTip, endedOn, type CiJob, type Pages } from './reviewing/job.js';
import { unlessFaulty } from './reviewing/replan.js';
import { planId } from './reviewing/review.js';
import { unlockProject } from './unlock.js';

export interface DriftCheck {
  readonly drift: Drift;
  /** Some target could not be checked, and not because an apply was at work. */
  readonly broken: boolean;
  /** The plan that would undo the drift, if it can be approved. */
  readonly repair?: { readonly plan: Plan; readonly id: string };
}

export interface DriftPages extends Pages {
  readonly title: string;
  /** For a comment, since an edit notifies nobody. */
  readonly news: string;
}

export interface IssueResult {
  readonly action: 'opened' | 'updated' | 'unchanged' | 'closed';
  readonly url: string;
}

export interface IssueOptions {
  /** Takes the servers' undeclared objects, as they are, for the new baseline. */
  readonly accept?: boolean;
  readonly render: (job: CiJob, check: DriftCheck) => DriftPages;
  /** Hears of the drift before the forge does. */
  readonly onDrift?: (drift: Drift) => void;
}

/** The time limit of the apply jobs that `init` writes. */
const longestApplyMs = 120 * 60_000;

async function isAtWork(forge: Forge, { ciRun, processSpace, pid, since }: LockFile): Promise<boolean> {
  const ended = ciRun && (await forge.runEnded(ciRun).catch(unlessFaulty));
  if (ended !== undefined) return !ended;
  return !hasEnded(processSpace, pid) && Date.now() - Date.parse(since) < longestApplyMs;
}

/** What a dead job left half done is drift, which its lock would hide. */
async function clearDeadLocks(forge: Forge, project: Project): Promise<void> {
  const store = await project.store.view();
  for (const target of project.targets) {
    if ((await readLock(store, target.name).catch(unlessFaulty))?.ciRun)
      await unlockProject({ ...project, targets: [target] }, { hasEnded: endedOn(forge) }).catch(
        unlessFaulty,
      );
  }
}

async function check(forge: Forge, project: Project, { accept }: IssueOptions): Promise<DriftCheck> {
  await clearDeadLocks(forge, project);
  const drift = await findDrift(project, { accept, isAtWork: (lock) => isAtWork(forge, lock) });
  const plan: Plan = { formatVersion: 1, targets: drift.targets.map((target) => target.plan) };
  const repairable =
    hasChanges(plan) &&
    !hasViolations(plan) &&
    drift.targets.every(({ obstacles }) => obstacles.length === 0);
  return {
    drift,
    broken: drift.targets.length + drift.busy.length < project.targets.length,
    repair: repairable ? { plan, id: planId(project, plan) } : undefined,
  };
}

/** A merge that is applied during the check would look like drift from the manifests before it. */
async function checkTip(forge: Forge, job: CiJob, options: IssueOptions, rounds = 3): Promise<DriftCheck> {
  const [checked, tip] = await atTip(
    job,
    async (project, commit) => [await check(forge, project, options), commit] as const,
  );
  const doubtful = rounds > 1 && checked.drift.targets.some(hasDrifted);
  const moved = doubtful && (await job.checkout.tipOf(job.runner.branch())) !== tip;
  return moved ? checkTip(forge, job, options, rounds - 1) : checked;
}

async function updateIssue(
  forge: Forge,
  job: CiJob,
  { drift, broken }: DriftCheck,
  { post, title, news }: DriftPages,
): Promise<IssueResult | undefined> {
  const issue = await findDriftIssue(forge, job);
  const wanted = broken || drift.targets.some(hasDrifted);
  const digest = checksumOf(post(Infinity));
  const body = postText(forge, job, 'drift', post, digest);
  if (issue === undefined)
    return wanted ? { action: 'opened', url: await forge.openIssue({ title, body }) } : undefined;

  const { url } = issue;
  // A target that an apply is busy with may still have its drift.
  if (wanted ? dataIn(issue) === digest : drift.busy.length > 0) return { action: 'unchanged', url };
  const thread = { on: 'issue', number: issue.id } as const;
  await forge.edit(thread, wanted ? { body } : 'close');
  await forge.saveComment(thread, news);
  return { action: wanted ? 'updated' : 'closed', url };
}

/** Looks for drift from the tip of the job's branch. One issue stays open while there is any, or a target cannot be checked. */
export async function reportDrift(
  job: CiJob,
  options: IssueOptions,
): Promise<{ drift: Drift; issue?: IssueResult }> {
  const forge = await job.runner.connect(job.wait);
  const checked = await checkTip(forge, job, options).catch((error: unknown): DriftCheck => {
    if (!(error instanceof RingfenceError)) throw error;
    return { drift: { targets: [], errors: error.diagnostics, busy: [] }, broken: true };
  });
  options.onDrift?.(checked.drift);
  const pages = options.render(job, checked);
  job.runner.summarize(pages.summary);
  return { drift: checked.drift, issue: await updateIssue(forge, job, checked, pages) };
}
