import { approvalAdvice } from '../../operations/apply-merged.js';
import type { DriftCheck, DriftPages } from '../../operations/drift-issue.js';
import { hasDrifted } from '../../operations/drift.js';
import { hasUndeclared } from '../../operations/planning/undeclared.js';
import type { CiJob } from '../../operations/reviewing/job.js';
import { driftSections } from '../drift.js';
import { markdownCode } from '../escape.js';
import { paragraphs } from '../sections.js';
import { diagnosticsSection, headingOf, pagesOf, plainTitle, runLink } from './page.js';

function adviceFor({ runner: { words } }: CiJob, { drift, broken, repair }: DriftCheck): string[] {
  return [
    broken && 'What was not checked may have drifted. Mend the cause, then run the drift job again.',
    drift.targets.some(({ plan }) => plan.changes.length > 0) &&
      'To keep what differs from the manifests, write it into them.',
    repair &&
      `The changes above would undo it. ${approvalAdvice(words, repair.plan, repair.id, markdownCode)}`,
    drift.targets.some(hasUndeclared) &&
      `No apply undoes what was changed in undeclared objects. Undo it by hand, declare the objects, or run ${words.accept(markdownCode)}.`,
  ].filter((line) => typeof line === 'string');
}

export function driftPages(job: CiJob, check: DriftCheck): DriftPages {
  const { drift, broken } = check;
  const { acceptedBy } = drift;
  const drifted = drift.targets.some(hasDrifted);
  const obstacles = drift.targets.flatMap((target) => target.obstacles);
  const scope = [...(job.project === 'ringfence.yaml' ? [] : [job.project]), ...job.targets].join(', ');
  const finding = broken ? 'could not check every target' : `found ${drifted ? 'other' : 'no'} drift`;
  const news = [
    acceptedBy && `${markdownCode(acceptedBy)} accepted the access that comes through undeclared objects.`,
    `${runLink(job, 'The latest check')} ${finding}.`,
    (broken || drifted) && 'The description is up to date.',
  ];
  return {
    title: plainTitle(
      `Phone system access ${drifted ? 'differs' : 'may differ'} from Git${scope && ` (${scope})`}`,
    ),
    news: news.filter(Boolean).join(' '),
    ...pagesOf(job, 'drift', [
      paragraphs(headingOf(job, 'drift')),
      ...driftSections(drift),
      { ...diagnosticsSection(job, obstacles), title: 'In the way of an apply' },
      { ...diagnosticsSection(job, drift.errors), title: 'Not checked' },
      { ...paragraphs(...adviceFor(job, check)), title: 'What to do' },
    ]),
  };
}
