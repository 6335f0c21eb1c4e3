import type { TargetConfig } from '../generated/config.js';
import type { Access } from './access.js';
import type { Path } from './problems.js';
import type { Spec, State } from './state.js';

export const severities = ['high', 'medium', 'low'] as const;
export type Severity = (typeof severities)[number];

/** What a check looks at. Whatever concerns who holds what, it asks of `access`. */
export interface Site {
  readonly state: State;
  readonly config: TargetConfig;
  readonly access: Access;
  /** Whether a waiver accepts a finding, so that the fix of another leaves it as it is. */
  readonly waived?: (finding: Pick<Hit, 'kind' | 'name'> & { readonly check: string }) => boolean;
}

/** A manifest, or a part of one, that clears a finding. */
export interface Remedy {
  readonly kind: string;
  readonly name: string;
  /** It must be valid alone, and change nothing else: a list is given whole. */
  readonly spec: Spec;
}

/** What a check finds in one object. There is at most one for each check and object. */
export interface Hit {
  readonly kind: string;
  readonly name: string;
  /** The field at fault, inside `spec`. */
  readonly path?: Path;
  readonly message: string;
  /** How many people it reaches. */
  readonly people: number;
  /** Such as a number that gets through. */
  readonly example?: string;
  /** The steps by which one of those people becomes an administrator, starting with their name. */
  readonly steps?: readonly string[];
  /** What is only inferred, or rests on something that ringfence does not read. */
  readonly inferred?: string;
  readonly fix: string;
  readonly remedies?: readonly Remedy[];
}

export interface Check {
  readonly id: string;
  readonly severity: Severity;
  /** A few words. */
  readonly title: string;
  /** When it fires, and why that matters. */
  readonly description: string;
  /** Where the advice and its thresholds come from. */
  readonly source: string;
  /** What it maps to, as `NIST 800-53 AC-6` or `PCI DSS 8.3.4`. */
  readonly controls: readonly string[];
  find(site: Site): readonly Hit[];
}

/** A system's part in a scan. */
export interface Checks {
  readonly rows: readonly Check[];
  /** What a scan of this state cannot see, and what it assumes. */
  unseen(site: Site): readonly string[];
}
