import type { ReadScope } from './backend.js';
import type { Change, Guard } from './change.js';
import type { Members } from './extent.js';
import type { AddedWaiver, Finding, Waiver } from './finding.js';
import type { Json } from './json.js';
import type { Position } from './problems.js';

/** One holding that the same people all gain, or all lose. */
export interface AccessChange {
  readonly subjects: readonly string[];
  readonly permission: string;
  readonly object?: string;
  readonly preposition?: string;
  /** When `object` is a group: the members over whom the permission is gained or lost. */
  readonly over?: readonly string[];
  readonly change: 'gain' | 'loss';
  readonly sensitive: boolean;
  readonly unconfirmed?: string;
  /** The subjects are callers, equipment or next members. */
  readonly people?: false;
  /** Another entry for these subjects includes it, as update does read. Only JSON shows it. */
  readonly implied?: true;
}

const spans = new WeakMap<AccessChange, Members>();

/** Gives an entry its `over`, which is written out only if it is read: each may name a whole site. */
export function withMembersOver(entry: AccessChange, members: Members): AccessChange {
  spans.set(entry, members);
  return Object.defineProperty(entry, 'over', { enumerable: true, get: () => members.first(Infinity) });
}

/** An entry's `over`, for a reader who wants only the first few. */
export function membersOver(entry: AccessChange): Members | undefined {
  const known = spans.get(entry);
  if (known) return known;
  const { over } = entry;
  return over && { count: over.length, first: (most) => over.slice(0, most) };
}

/** A protection that moves the weaker way. */
export interface Weakening {
  readonly kind: string;
  readonly name: string;
  /** Dotted. */
  readonly field: string;
  /** Absent where it is not known. */
  readonly before?: Json;
  readonly after?: Json;
  /** Where the object stays as it is: those who move to it from one that is stronger. */
  readonly subjects?: readonly string[];
}

/** `mixed` has a gain or a weakening, and a loss too. */
export type Effect = 'same' | 'narrower' | 'wider' | 'mixed';

export const widens = (effect: Effect): boolean => effect === 'wider' || effect === 'mixed';

export interface Violation {
  readonly policy: string;
  readonly message: string;
  /** The file is relative to the project, with forward slashes. */
  readonly position: Position;
}

/** Described by schemas/plan.json. */
export interface TargetPlan {
  readonly name: string;
  readonly system: string;
  /** What the plan was made against. */
  readonly source: 'stored' | 'live' | 'snapshot';
  readonly url?: string;
  /** A hash of the state that was read, with `scope`. The plan applies to that state only. */
  readonly fingerprint: string;
  readonly scope: ReadScope;
  /** The day that the plan was made for. Such a plan cannot be applied. */
  readonly asOf?: string;
  /** The last day on which the dates in its manifests give this plan. */
  readonly validUntil?: string;
  readonly changes: readonly Change[];
  readonly effect: Effect;
  readonly access: readonly AccessChange[];
  readonly weakens: readonly Weakening[];
  /** What a scan would find that it does not now, and the reverse. They do not fail the plan. */
  readonly findings: { readonly added: readonly Finding[]; readonly resolved: readonly Finding[] };
  /** Where they differ from those of the last apply. */
  readonly waivers?: { readonly added: readonly AddedWaiver[]; readonly removed: readonly Waiver[] };
  readonly guards: readonly Guard[];
  readonly violations: readonly Violation[];
  readonly warnings: readonly string[];
  readonly unmanaged: number;
}

export interface Plan {
  readonly formatVersion: 1;
  readonly targets: readonly TargetPlan[];
}

export function hasChanges(plan: Plan): boolean {
  return plan.targets.some(({ changes }) => changes.length > 0);
}

export function hasViolations(plan: Plan): boolean {
  return plan.targets.some(({ violations }) => violations.length > 0);
}
