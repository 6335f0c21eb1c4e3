import type { Draft } from '../../forges/forge.js';
import type { CiJob } from '../../operations/reviewing/job.js';
import { markdownCode } from '../escape.js';
import { pageWithin, paragraphs } from '../sections.js';
import { plainTitle, runLink } from './page.js';

const bodyBytes = 30_000;

export function proposalDraft(job: CiJob, title: string, files: readonly string[]): Draft {
  const sections = [
    paragraphs(`${runLink(job, 'A job')} edited these files:`),
    { rank: 1, items: files.map((file) => `- ${markdownCode(file)}`) } as const,
    paragraphs(
      'The plan comment shows who gains or loses what. If there is none for the latest commit, close this and reopen it, which starts the plan job.',
      'The next run replaces this branch, so make your own edits on another.',
    ),
  ];
  return { title: plainTitle(title), body: pageWithin(sections, bodyBytes, '**This is cut to fit.**') };
}
