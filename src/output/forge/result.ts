import { hasChanges } from '../../model/plan.js';
import { approvalAdvice, guardsOf, type Outcome } from '../../operations/apply-merged.js';
import type { TargetResult } from '../../operations/apply.js';
import type { Difference } from '../../operations/reviewing/compare.js';
import type { CiJob, Pages } from '../../operations/reviewing/job.js';
import { outlineLines, type Outline } from '../../operations/reviewing/outline.js';
import { markdownCode } from '../escape.js';
import { planSections } from '../markdown.js';
import { paragraphs, type Section } from '../sections.js';
import { diagnosticsSection, headingOf, pagesOf, runLink } from './page.js';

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

function verdictOf({ runner }: CiJob, { plan, waiting, errors, approver }: Outcome): string[] {
  if (plan && waiting)
    return ['**Stopped. Nothing was changed.**', approvalAdvice(runner.words, plan, waiting, markdownCode)];
  if (errors.length > 0)
    return ['**Failed.** `ringfence log` shows what was done. Mend the cause, then run the job again.'];
  if (plan === undefined || !hasChanges(plan)) return ['**There was nothing to apply.**'];
  if (approver === undefined) return ['**Applied, as reviewed.**'];
  const guards = guardsOf(plan).map(markdownCode).join(' and ');
  return [`**Applied, as approved by ${markdownCode(approver)}**${guards && `, who overrode ${guards}`}.`];
}

function doubtsOf({ runner: { words } }: CiJob, { merges, rewritten }: Outcome): string[] {
  return [
    ...(rewritten
      ? ["- The branch's history was rewritten, so only its last merge counts as reviewed."]
      : []),
    ...(merges.length === 0 ? [`- No ${words.request} was merged since the last apply.`] : []),
    ...merges.flatMap(({ number, doubts }) =>
      doubts.map((doubt) => `- The plan comment of ${words.sign}${number} ${doubt}.`),
    ),
  ];
}

export function resultPages(job: CiJob, outcome: Outcome): Pages {
  const { plan, results, differences, errors, commit } = outcome;
  return pagesOf(job, 'result', [
    paragraphs(headingOf(job, 'apply'), ...verdictOf(job, outcome)),
    { rank: 0, items: results.map(resultItem) },
    ...(differences.length > 0
      ? [{ rank: 1, items: doubtsOf(job, outcome) } as const, ...differences.flatMap(differenceSections)]
      : [diagnosticsSection(job, errors)]),
    // A plan that was applied as reviewed is already on the request.
    ...(plan && (errors.length > 0 || outcome.approver) ? planSections(plan) : []),
    paragraphs(`<sub>${commit ? `For commit ${commit}, by` : 'By'} ${runLink(job, 'the apply job')}.</sub>`),
  ]);
}
