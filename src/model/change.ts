import type { Json } from './json.js';
import type { Spec } from './state.js';

/** A setting that differs, by dotted path, or the entries that an access list gains and loses. */
export type FieldChange = SettingChange | ListChange;

export interface SettingChange {
  readonly path: string;
  readonly before?: Json;
  readonly after?: Json;
}

/** Both sides have the list's own shape. A map key whose level changes is in both. */
export interface ListChange {
  readonly path: string;
  readonly added: Json;
  readonly removed: Json;
}

export function isListChange(field: FieldChange): field is ListChange {
  return 'added' in field;
}

export interface MembershipNote {
  readonly change: 'added' | 'removed';
  readonly names: readonly string[];
  readonly teams?: readonly string[];
  readonly until?: string;
  readonly left?: string;
  readonly reason?: string;
}

/** What a plan does to one object. Plain data; references use the names that the plan leaves. */
export interface Change {
  readonly action: 'create' | 'update' | 'delete';
  readonly kind: string;
  readonly name: string;
  /** Set when an update renames the object. */
  readonly previousName?: string;
  readonly before?: Spec;
  readonly after?: Spec;
  /** Of a creation: what the manifest asks for, inputs included. The rest of `after` is the vendor's doing. */
  readonly stated?: Spec;
  /** Of an update. */
  readonly fields?: readonly FieldChange[];
  /** New accounts that its manifest lists, and that their template would have put in it anyway. */
  readonly listed?: readonly string[];
  /** Why people join or leave its lists, where a team or a date is the cause. */
  readonly memberships?: readonly MembershipNote[];
  /** Write-only values to send, as dotted path to environment variable name. */
  readonly secrets?: Readonly<Record<string, string>>;
  /** Consequences that the reviewer should know. */
  readonly notes?: readonly string[];
  /** What an administrator must do by hand, because the backend cannot. */
  readonly manual?: readonly string[];
}

/**
 * The part of a change that a live backend makes in one go. A change is split so that renames come
 * first, everything referred to exists, and access changes in a safe order.
 */
export type Step = { readonly kind: string; readonly name: string } & (
  | { readonly action: 'rename'; readonly previousName: string }
  /** `after` holds the stated fields and inputs only. */
  | { readonly action: 'create'; readonly after: Spec; readonly secrets?: Change['secrets'] }
  | {
      readonly action: 'update';
      readonly before: Spec;
      readonly after: Spec;
      readonly fields: readonly FieldChange[];
      readonly secrets?: Change['secrets'];
    }
  | { readonly action: 'delete'; readonly before: Spec }
);

export const secretsOf = (step: Step): Change['secrets'] => ('secrets' in step ? step.secrets : undefined);

export const guardNames = ['lockout', 'mass-removal', 'mailbox-deletion'] as const;

/** Stops an apply before its first write, unless `--allow` names it. */
export interface Guard {
  readonly guard: (typeof guardNames)[number];
  readonly message: string;
}
