import { sortedSet } from '../model/names.js';
import { hasChanges, type Plan } from '../model/plan.js';
import type { Diagnostic } from '../model/problems.js';
import { markdownCode } from '../output/escape.js';
import { planSections } from '../output/markdown.js';
import { paragraphs, type Section } from '../output/sections.js';
import type { TargetResult } from '../operations/apply.js';
import { diagnosticsSection, headingOf, runLink, type Job } from './job.js';
import type { Merge } from './merges.js';
import { outlineLines, type Outline } from './outline.js';
import type { Difference } from './review.js';

/** What came of applying a merge. */
export interface Outcome {
  /** Absent when planning failed. */
  readonly plan?: Plan;
  /** The targets that now match their manifests. */
  readonly results: readonly TargetResult[];
  readonly differences: readonly Difference[];
  /** The plan's ID, when all that it lacks is a person's approval. */
  readonly waiting?: string;
  readonly approver?: string;
  readonly errors: readonly Diagnostic[];
}

const guardsOf = ({ targets }: Plan): string[] =>
  sortedSet(targets.flatMap(({ guards }) => guards.map(({ guard }) => guard)));

export function approvalAdvice(plan: Plan, id: string, quote: (text: string) => string): string {
  const guards = guardsOf(plan).join();
  const allow = guards && ` and ${quote('allow')} set to ${quote(guards)}`;
  return `To apply this plan, someone with write access runs the apply workflow with ${quote('approve')} set to ${quote(id)}${allow}.`;
}

function differenceSections({ target, unreviewed, dropped, coarse }: Difference): Section[] {
  const items = (outline: Outline): string[] =>
    outlineLines(outline).map((line) => `- ${markdownCode(line)}`);
  const name = markdownCode(target);
  if (coarse)
    return [paragraphs(`The reviewed plan for ${name} was another, and too large to compare line by line.`)];
  return [
    { rank: 1, title: `Not reviewed, on ${name}`, items: items(unreviewed) },
    { rank: 2, title: `Reviewed, but no longer planned, on ${name}`, items: items(dropped) },
  ];
}

function resultItem({ name, created, updated, deleted, run }: TargetResult): string {
  const counts = `${created} created, ${updated} updated, ${deleted} deleted`;
  return `- ${markdownCode(name)}: ${run ? `${counts}, in run ${markdownCode(run)}` : 'nothing to apply'}.`;
}

function verdictOf({ plan, waiting, errors, approver }: Outcome): string[] {
  if (plan && waiting)
    return ['**Stopped. Nothing was changed.**', approvalAdvice(plan, waiting, markdownCode)];
  if (errors.length > 0)
    return ['**Failed.** `ringfence log` shows what was done. Mend the cause, then run the job again.'];
  if (plan === undefined || !hasChanges(plan)) return ['**There was nothing to apply.**'];
  if (approver === undefined) return ['**Applied, as reviewed.**'];
  const guards = guardsOf(plan).map(markdownCode).join(' and ');
  return [`**Applied, as approved by ${markdownCode(approver)}**${guards && `, who overrode ${guards}`}.`];
}

export function resultSections(job: Job, merges: readonly Merge[], outcome: Outcome): Section[] {
  const { plan, results, differences, errors } = outcome;
  const doubts =
    merges.length === 0
      ? ['- No pull request was merged since the last apply.']
      : merges.flatMap(({ number, doubts }) =>
          doubts.map((doubt) => `- The plan comment of #${number} ${doubt}.`),
        );
  return [
    paragraphs(headingOf(job, 'apply'), ...verdictOf(outcome)),
    { rank: 0, items: results.map(resultItem) },
    ...(differences.length > 0
      ? [{ rank: 1, items: doubts } as const, ...differences.flatMap(differenceSections)]
      : [diagnosticsSection(job, errors)]),
    // A plan that was applied as reviewed is already on the pull request.
    ...(plan && (errors.length > 0 || outcome.approver) ? planSections(plan) : []),
    paragraphs(`<sub>For commit ${job.env.GITHUB_SHA}, by ${runLink(job, 'the apply job')}.</sub>`),
  ];
}
