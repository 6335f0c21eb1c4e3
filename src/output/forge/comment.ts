import type { Proposal } from '../../operations/comment.js';
import type { CiJob, Pages } from '../../operations/reviewing/job.js';
import type { Proposed } from '../../operations/reviewing/proposal.js';
import { markdownCode } from '../escape.js';
import { planSections } from '../markdown.js';
import { paragraphs, type Section } from '../sections.js';
import { diagnosticsSection, headingOf, pagesOf } from './page.js';

function proposedSections(job: CiJob, { plan, further, unplanned, warnings }: Proposed): Section[] {
  const notes = unplanned.map(
    (name) =>
      `### ${markdownCode(name)}\n\n**Valid, but not planned:** there is no snapshot of this server yet. Merging takes one, shows the plan here, and waits for approval.`,
  );
  const both = [
    paragraphs(
      `**Earlier merges are not applied yet.** If they are applied first, this ${job.runner.words.request} does this:`,
    ),
    ...planSections({ formatVersion: 1, targets: further }),
    paragraphs('---', '**If they are applied together with it,** all of them do this:'),
  ];
  return [
    ...(further.length > 0 ? both : []),
    ...planSections(plan),
    paragraphs(...notes),
    diagnosticsSection(job, warnings),
  ];
}

export function commentPages(job: CiJob, { proposed, errors }: Proposal, head?: string): Pages {
  return pagesOf(job, 'plan', [
    paragraphs(headingOf(job, 'plan')),
    ...(proposed
      ? proposedSections(job, proposed)
      : [paragraphs('**There is no plan, because of these errors.**'), diagnosticsSection(job, errors)]),
    ...(head === undefined ? [] : [paragraphs(`<sub>For commit ${head}.</sub>`)]),
  ]);
}
