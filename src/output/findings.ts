import { severities } from '../model/check.js';
import type { AddedWaiver, Finding, Waiver } from '../model/finding.js';
import { objectOf } from '../model/finding.js';
import { counted, listed } from '../model/names.js';
import type { TargetPlan } from '../model/plan.js';

/** The sentences about findings that scans and plans share. They hold users' names, so each format escapes them. */
export const findingTitle = (finding: Finding): string => `${finding.check} on ${objectOf(finding)}`;

const endOf = ({ until }: Pick<Waiver, 'until'>): string => (until === undefined ? '' : ` until ${until}`);

export const waivedSentence = (waiver: NonNullable<Finding['waiver']>): string =>
  `Waived by "${waiver.name}"${endOf(waiver)}: ${waiver.reason}`;

/** What follows a finding's message, each with its label. */
export function findingDetails({ people, example, steps, inferred, fix }: Finding): [string, string][] {
  const details: [string, string | undefined][] = [
    ['Reaches', people > 0 ? counted(people, 'person', 'people') : undefined],
    ['Example', example],
    ['Path', steps?.join(' → ')],
    ['Inferred', inferred],
    ['Fix', fix],
  ];
  return details.flatMap(([label, text]): [string, string][] => (text ? [[label, text]] : []));
}

/** "2 high and 1 low findings; 1 waived." */
export function findingsSummary(findings: readonly Finding[]): string {
  const open = findings.filter(({ waived }) => !waived);
  const counts = severities.flatMap((level) => {
    const count = open.filter(({ severity }) => severity === level).length;
    return count > 0 ? counted(count, level, level) : [];
  });
  const head = open.length === 0 ? 'No findings' : `${counted(open.length, 'finding')}: ${counts.join(', ')}`;
  return open.length < findings.length ? `${head}; ${findings.length - open.length} waived.` : `${head}.`;
}

function addedWaiverSentence(waiver: AddedWaiver): string {
  const covered = waiver.covers.length > 0 ? `It covers ${listed(waiver.covers)}.` : 'It matches no finding.';
  return `"${waiver.name}" accepts ${waiver.check} on ${waiver.object}${endOf(waiver)}: ${waiver.reason.replace(/\.$/, '')}. ${covered}`;
}

export interface FindingLine {
  readonly label: string;
  readonly text: string;
  readonly good: boolean;
}

/** What a plan does to the findings and waivers, the worst news first. */
export function findingLines({ findings, waivers }: TargetPlan): FindingLine[] {
  const added = findings.added.map((finding) => {
    const after = [
      finding.example && `Example: ${finding.example}.`,
      finding.waiver && waivedSentence(finding.waiver),
    ];
    const text = [`${findingTitle(finding)}:`, finding.message, ...after].filter(Boolean).join(' ');
    return { label: `Adds a ${finding.severity} finding`, text, good: false };
  });
  return [
    ...(waivers?.added ?? []).map((one) => ({
      label: 'Adds a waiver',
      text: addedWaiverSentence(one),
      good: false,
    })),
    ...added,
    ...findings.resolved.map((finding) => ({
      ...{ label: `Resolves a ${finding.severity} finding`, text: findingTitle(finding), good: true },
    })),
    ...(waivers?.removed ?? []).map(({ name }) => ({
      label: 'Removes a waiver',
      text: `"${name}"`,
      good: true,
    })),
  ];
}
