import { hasChanges, hasViolations, type Plan } from '../model/plan.js';
import { driftSections } from '../output/drift.js';
import { markdownCode, printable } from '../output/escape.js';
import { paragraphs, type Section } from '../output/sections.js';
import { hasDrifted, type Drift, type DriftOptions } from '../operations/drift.js';
import type { Project } from '../project/project.js';
import { checksumOf } from '../store/versioned.js';
import { connect, type GitHub } from './api.js';
import {
  addToSummary,
  diagnosticsSection,
  headingOf,
  requireLastingStore,
  runLink,
  type Job,
} from './job.js';
import { dataIn, findDriftIssue, postText, saveComment } from './posts.js';
import { approvalAdvice } from './result.js';
import { planId } from './review.js';

interface IssueResult {
  readonly action: 'opened' | 'updated' | 'unchanged' | 'closed';
  readonly url: string;
}

function issueSections(job: Job, project: Project, drift: Drift): Section[] {
  const plan: Plan = { formatVersion: 1, targets: drift.targets.map((target) => target.plan) };
  const obstacles = drift.targets.flatMap((target) => target.obstacles);
  const advice = [
    hasChanges(plan) && 'To keep what differs from the manifests, write it into them.',
    hasChanges(plan) &&
      !hasViolations(plan) &&
      obstacles.length === 0 &&
      `The changes above would undo it. ${approvalAdvice(plan, planId(project, plan), markdownCode)}`,
    drift.targets.some(({ undeclared }) => undeclared.length > 0) &&
      'No apply removes access that comes through undeclared objects. Remove it by hand, declare the objects, or run the drift workflow with `accept`.',
  ].filter((line) => line !== false);
  return [
    paragraphs(headingOf(job, 'drift')),
    ...driftSections(drift),
    { ...diagnosticsSection(job, obstacles), title: 'In the way of an apply' },
    { ...diagnosticsSection(job, drift.errors), title: 'Not checked' },
    { ...paragraphs(...advice), title: 'What to do' },
  ];
}

function titleOf({ project, targets }: Job): string {
  const scope = [...(project === 'ringfence.yaml' ? [] : [project]), ...targets].join(', ');
  return printable(`Phone system access differs from Git${scope && ` (${scope})`}`).slice(0, 250);
}

async function updateIssue(
  github: GitHub,
  job: Job,
  project: Project,
  drift: Drift,
  { acceptedBy }: DriftOptions,
): Promise<IssueResult | undefined> {
  const { octokit, repository } = github;
  const sections = issueSections(job, project, drift);
  addToSummary(job, sections);
  const issue = await findDriftIssue(github, job);
  const drifted = drift.targets.some(hasDrifted);
  const digest = checksumOf(sections);
  const body = postText(job, 'drift', sections, digest);
  if (issue === undefined) {
    if (!drifted) return undefined;
    const { data } = await octokit.issues.create({ ...repository, title: titleOf(job), body });
    return { action: 'opened', url: data.html_url };
  }

  const url = issue.html_url;
  // A target that could not be read may still have its drift.
  if (drifted ? dataIn(issue) === digest : drift.errors.length > 0) return { action: 'unchanged', url };
  const update = drifted ? { body } : ({ state: 'closed', state_reason: 'completed' } as const);
  await octokit.issues.update({ ...repository, issue_number: issue.number, ...update });
  // An edit notifies nobody.
  const news = [
    acceptedBy && `${markdownCode(acceptedBy)} accepted the access that comes through undeclared objects.`,
    `${runLink(job, 'The latest check')} found ${drifted ? 'other drift. The description is up to date' : 'no drift'}.`,
  ];
  await saveComment(github, issue.number, undefined, news.filter(Boolean).join(' '));
  return { action: drifted ? 'updated' : 'closed', url };
}

/**
 * Checks the job's settings before any server is read. The function that it returns keeps one issue open
 * for as long as there is drift.
 */
export async function issueKeeper(
  job: Job,
  project: Project,
): Promise<(drift: Drift, options: DriftOptions) => Promise<IssueResult | undefined>> {
  requireLastingStore(project);
  const github = await connect(job.env);
  return (drift, options) => updateIssue(github, job, project, drift, options);
}
