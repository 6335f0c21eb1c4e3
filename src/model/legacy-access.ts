/** One thing that a person may do, in the words that `can` takes. */
export interface Holding {
  readonly permission: string;
  readonly object?: string;
  /** What joins the two in a sentence, as in "transfer to 911". Default: "on". */
  readonly preposition?: string;
  /**
   * When `object` is a group: its members. Holdings with members are compared by whom they reach, so
   * regrouping the same people is no change.
   */
  readonly over?: ReadonlySet<string>;
  readonly sensitive?: boolean;
  /** It stands for many permissions that it does not name, as a super user's access does. */
  readonly broad?: boolean;
  /** Why ringfence cannot be sure that it is held. */
  readonly unconfirmed?: string;
  /** How it opens a path to more access. Completes "ana and bo ...", as in "can edit group membership". */
  readonly escalation?: string;
}

export function holdingLabel({ permission, object, preposition = 'on' }: Omit<Holding, 'over'>): string {
  return object === undefined ? permission : `${permission} ${preposition} ${object}`;
}

export type Verdict = 'yes' | 'no' | 'unknown';

export interface Answer {
  readonly verdict: Verdict;
  /**
   * Each chain from the person to the permission (`ana → Help Desk → ...`), or what is missing or unknown.
   * It may be worked out on each read, so read it only to show it.
   */
  readonly reasons: readonly string[];
}

export interface Question {
  /** The permission and object in their proper spelling: `update on Phone web pages`. */
  readonly label: string;
  /** Set when the object is in no catalogue that ringfence has, so that it may be a misspelling. */
  readonly doubt?: string;
  /** A known name that the doubted object misses by only a letter or two. */
  readonly nearMiss?: string;
  answer(subject: string): Answer;
}

/** What people are put in: a user group, or a role or class of service with members. */
export interface AccessGroup {
  readonly kind: string;
  readonly name: string;
  readonly members: readonly string[];
  /** What membership gives, taken alone. What also needs another group is `unconfirmed`. */
  readonly holdings: readonly Holding[];
}

export interface Finding {
  readonly type: 'unused-role' | 'empty-group' | 'cannot-log-in';
  /** The role, group or person. */
  readonly name: string;
  readonly message: string;
}

/** Effective access in one state, by the vendor's rules. Building one is cheap; work is done on demand. */
export interface AccessModel {
  /** Everyone who may hold something, sorted. */
  subjects(): readonly string[];
  /** The state's spelling of a name. Undefined only where a live server shows that there is no such person. */
  findSubject(name: string): string | undefined;
  /**
   * Equal holdings are one object, and people in the same position share one array: comparisons are
   * remembered by identity, which is what keeps large sites fast.
   */
  holdings(subject: string): readonly Holding[];
  /** Throws a `RingfenceError` with a suggestion for an unknown permission. No object means any object. */
  ask(permission: string, object?: string): Question;
  groups(): readonly AccessGroup[];
  findings(): readonly Finding[];
}
