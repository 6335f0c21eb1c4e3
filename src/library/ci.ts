// The operations of a CI job. They open the project themselves, since they also report when it cannot be read.
import { applyMerged as applyAtTip, type MergeOptions } from '../operations/apply-merged.js';
import type { TargetResult } from '../operations/apply.js';
import { commentOnRequest, type CommentOptions, type Published } from '../operations/comment.js';
import { reportDrift, type IssueOptions } from '../operations/drift-issue.js';
import { expireAtTip } from '../operations/expire-at-tip.js';
import type { ReviewedOptions } from '../operations/applying/options.js';
import { proposeEdits, type ProposeOptions, type ProposeResult } from '../operations/propose.js';
import { jobOf, type JobOptions } from '../operations/reviewing/job.js';
import { commentPages } from '../output/forge/comment.js';
import { driftPages } from '../output/forge/drift-issue.js';
import { proposalDraft } from '../output/forge/propose.js';
import { resultPages } from '../output/forge/result.js';

type InJob<Options> = JobOptions & Omit<Options, 'render'>;

/** Publishes the plan on the job's pull request or merge request. */
export async function comment(options: InJob<CommentOptions> = {}): Promise<Published> {
  return commentOnRequest(jobOf(options), { ...options, render: commentPages });
}

/** Applies the branch's tip, if its merged requests showed these changes. */
export async function applyMerged(options: InJob<MergeOptions> = {}): Promise<readonly TargetResult[]> {
  return applyAtTip(jobOf(options), { ...options, render: resultPages });
}

/** Looks for drift, and keeps one issue open for as long as there is some. */
export async function driftIssue(options: InJob<IssueOptions> = {}): ReturnType<typeof reportDrift> {
  return reportDrift(jobOf(options), { ...options, render: driftPages });
}

/** Like `expire`, with the dates of the branch's tip. */
export async function expireFromTip(options: InJob<ReviewedOptions> = {}): Promise<TargetResult[]> {
  return expireAtTip(jobOf(options), options);
}

/** Keeps one request open with the edits that are in the checkout. */
export async function propose(options: InJob<ProposeOptions>): Promise<ProposeResult> {
  return proposeEdits(jobOf(options), { ...options, render: proposalDraft });
}
