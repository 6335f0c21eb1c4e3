import { hasViolations, type Plan } from '../model/plan.js';
import { RingfenceError, hasErrors, type Diagnostic } from '../model/problems.js';
import { markdownCode } from '../output/escape.js';
import { planSections } from '../output/markdown.js';
import { paragraphs, type Section } from '../output/sections.js';
import { liveConfig } from '../project/backend.js';
import { planProject, type PlanOptions } from '../operations/plan.js';
import { forEachTarget, type Project } from '../project/project.js';
import { violationErrors } from '../operations/applying/refusals.js';
import { validateProject } from '../operations/validate.js';
import { snapshotPath } from '../store/state-file.js';
import { GitHubError, connect, type GitHub } from './api.js';
import { addToSummary, diagnosticsSection, eventValue, headingOf, storeFault, type Job } from './job.js';
import { findComment, postText, saveComment } from './posts.js';
import { encodeReview } from './review.js';

export interface Proposed {
  readonly project: Project;
  readonly plan: Plan;
  /** Live targets that have no snapshot to plan against. They were only validated. */
  readonly unplanned: readonly string[];
}

/** A target's first pull request must be able to pass, although nothing has read its server yet. */
export async function planForReview(project: Project, options: PlanOptions): Promise<Proposed> {
  const store = await project.store.view();
  const unplanned: string[] = [];
  const plans = await forEachTarget(project.targets, async (target) => {
    const alone = { ...project, targets: [target] };
    const blind = options.snapshot && liveConfig(target) && !(await store.read(snapshotPath(target.name)));
    if (!blind) return (await planProject(alone, options)).targets;
    const diagnostics = await validateProject(alone);
    if (hasErrors(diagnostics)) throw new RingfenceError(diagnostics);
    project.onWarnings(diagnostics);
    unplanned.push(target.name);
    return [];
  });
  return { project, plan: { formatVersion: 1, targets: plans.flat() }, unplanned };
}

function proposalSections(job: Job, { project, plan, unplanned }: Proposed): Section[] {
  const fault = storeFault(project);
  const warnings = fault ? [{ severity: 'warning' as const, ...fault }] : [];
  project.onWarnings(warnings);
  const notes = unplanned.map(
    (name) =>
      `### ${markdownCode(name)}\n\n**Valid, but not planned:** there is no snapshot of this server yet. Merging takes one, shows the plan here, and waits for approval.`,
  );
  return [diagnosticsSection(job, warnings), ...planSections(plan), paragraphs(...notes)];
}

function pullRequestOf(job: Job): number {
  const number =
    eventValue(job, 'pull_request', 'number') ?? /^refs\/pull\/(\d+)\//.exec(job.env.GITHUB_REF ?? '')?.[1];
  if (Number(number) > 0) return Number(number);
  throw new RingfenceError('this job does not belong to a pull request. Name one with --pull-request.');
}

/** Returns the comment's address, or else a warning that says why there is none. */
async function publish(
  github: GitHub,
  job: Job,
  number: number,
  bodyFor: (head: string) => string,
): Promise<string | Diagnostic> {
  const skipped = (reason: string): Diagnostic => ({
    severity: 'warning',
    message: `no comment was written, because ${reason}. The plan is in the job's summary and log.`,
  });
  try {
    const { data: pull } = await github.octokit.pulls.get({ ...github.repository, pull_number: number });
    // The comment is the record of what was reviewed, so running an old job again must not replace it.
    if (pull.merged_at) return skipped('the pull request is already merged');
    if ((eventValue(job, 'pull_request', 'head', 'sha') ?? pull.head.sha) !== pull.head.sha)
      return skipped('the pull request has newer commits than this job');
    const existing = await findComment(github, job, 'plan', number);
    return await saveComment(github, number, existing, bodyFor(pull.head.sha));
  } catch (error) {
    if (!(error instanceof GitHubError && error.forbidden)) throw error;
    return skipped('the token is read-only, as it is for a fork, so merging will wait for approval');
  }
}

export interface Published {
  readonly url?: string;
  /** The errors of the manifests and failed policies, and why there is no comment. */
  readonly diagnostics: readonly Diagnostic[];
}

/** Puts the plan, or the errors that prevent one, in the job's summary and on the pull request. */
export async function commentOnPullRequest(
  job: Job,
  pullRequest: number | undefined,
  propose: () => Promise<Proposed>,
): Promise<Published> {
  const number = pullRequest ?? pullRequestOf(job);
  const github = await connect(job.env);
  const diagnostics: Diagnostic[] = [];
  const proposed = await propose().catch((error: unknown) => {
    if (!(error instanceof RingfenceError)) throw error;
    for (const diagnostic of error.diagnostics) diagnostics.push(diagnostic);
  });
  const sections = [
    paragraphs(headingOf(job, 'plan')),
    ...(proposed
      ? proposalSections(job, proposed)
      : [paragraphs('**There is no plan, because of these errors.**'), diagnosticsSection(job, diagnostics)]),
  ];
  if (proposed && hasViolations(proposed.plan))
    diagnostics.push(...violationErrors(proposed.project.root, proposed.plan));
  addToSummary(job, sections);

  const outcome = await publish(github, job, number, (head) =>
    postText(
      job,
      'plan',
      [...sections, paragraphs(`<sub>For commit ${head}.</sub>`)],
      proposed ? encodeReview(proposed.project, proposed.plan, head) : '',
    ),
  ).catch((error: unknown): Diagnostic => {
    if (error instanceof GitHubError) return { severity: 'error', message: error.message };
    throw error;
  });
  return typeof outcome === 'string'
    ? { url: outcome, diagnostics }
    : { diagnostics: [...diagnostics, outcome] };
}
