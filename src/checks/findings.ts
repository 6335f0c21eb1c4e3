import { severities, type Severity, type Site } from '../model/check.js';
import { objectOf, type Finding } from '../model/finding.js';
import { compare } from '../model/names.js';
import type { System } from '../model/system.js';
import { inAnyOrder } from './remedies.js';

const rankOf = (severity: Severity): number => severities.indexOf(severity);

export function worstFirst(a: Finding, b: Finding): number {
  return (
    Number(a.waived) - Number(b.waived) ||
    rankOf(a.severity) - rankOf(b.severity) ||
    b.people - a.people ||
    compare(a.check, b.check) ||
    compare(objectOf(a), objectOf(b))
  );
}

/** Whether a finding fails a scan with this threshold. */
export const reaches = ({ waived, severity }: Finding, threshold: Severity): boolean =>
  !waived && rankOf(severity) <= rankOf(threshold);

/** Runs every check. Nothing is waived yet. */
export function findingsIn({ checks, kinds }: Pick<System, 'checks' | 'kinds'>, site: Site): Finding[] {
  const findings = (checks?.rows ?? []).flatMap((row) =>
    row.find(site).map(({ path, ...hit }): Finding => ({
      ...{ check: row.id, severity: row.severity, title: row.title, ...hit },
      ...{ field: path?.join('.'), controls: row.controls, waived: false },
    })),
  );
  return inAnyOrder(findings, kinds, site).sort(worstFirst);
}

/** Those that the other list lacks. A finding is the same while its check and object are. */
export function findingsBeyond(findings: readonly Finding[], others: readonly Finding[]): Finding[] {
  const keyOf = (finding: Finding): string => `${finding.check} ${objectOf(finding)}`;
  const known = new Set(others.map(keyOf));
  return findings.filter((finding) => !known.has(keyOf(finding)));
}
