import type { Hit, Severity } from './check.js';
import type { Day } from './days.js';

/** A check's hit, as scans, plans and reviews give it. Plain data. */
export interface Finding extends Omit<Hit, 'path'> {
  readonly check: string;
  readonly severity: Severity;
  readonly title: string;
  /** What the check maps to. That certifies nothing. */
  readonly controls: readonly string[];
  /** The dotted field at fault. */
  readonly field?: string;
  readonly waived: boolean;
  readonly waiver?: Pick<Waiver, 'name' | 'reason' | 'until'>;
}

export interface Waiver {
  readonly name: string;
  readonly check: string;
  /** `Kind/NAME`, in which `*` matches any text. */
  readonly object: string;
  readonly reason: string;
  readonly until?: Day;
}

/** A waiver that the last apply did not have, or had in other words. */
export interface AddedWaiver extends Waiver {
  /** The objects whose findings it accepts once the plan is applied, as `Kind/NAME`. */
  readonly covers: readonly string[];
}

export const objectOf = ({ kind, name }: Pick<Finding, 'kind' | 'name'>): string => `${kind}/${name}`;
