import type { Ending, TargetReview } from '../../model/access-review.js';
import { severities } from '../../model/check.js';
import { counted } from '../../model/names.js';
import { findingsSummary } from '../findings.js';

const headcount = ({ accounts }: TargetReview): number =>
  accounts.filter(({ notPerson }) => !notPerson).length;

const ending = ({ endings }: TargetReview, wanted: Ending['when']): number =>
  endings.filter(({ when }) => when === wanted).length;

/** "cucm: 12 people, 2 things to tidy up. 1 finding: 1 high." */
export function summaryLine(review: TargetReview): string {
  const counts = [
    [review.remarks.length, 'thing to tidy up', 'things to tidy up'],
    [ending(review, 'overdue'), 'removal overdue', 'removals overdue'],
    [ending(review, 'soon'), 'end date soon', 'end dates soon'],
  ] as const;
  const parts = counts.flatMap(([count, one, many]) => (count > 0 ? counted(count, one, many) : []));
  const people = counted(headcount(review), 'person', 'people');
  return `${review.name}: ${[people, ...parts].join(', ')}. ${findingsSummary(review.findings)}`;
}

/** `findings` counts the things to tidy up. Those of the checks are under `scan`. */
export function summaryJson(review: TargetReview): object {
  const open = review.findings.filter(({ waived }) => !waived);
  const levels = severities.map(
    (level) => [level, open.filter(({ severity }) => severity === level).length] as const,
  );
  return {
    name: review.name,
    people: headcount(review),
    findings: review.remarks.length,
    scan: { ...Object.fromEntries(levels), waived: review.findings.length - open.length },
    overdue: ending(review, 'overdue'),
    endsSoon: ending(review, 'soon'),
  };
}
