import type { Check } from './check.js';
import type { Day } from './days.js';
import type { GroupName, Holding, Remark } from './evaluation.js';
import type { Finding } from './finding.js';
import type { TargetPlan } from './plan.js';

export interface Permission extends Pick<Holding, 'permission' | 'sensitive' | 'broad'> {
  readonly object?: string;
  /** Both together, as a person would say it. */
  readonly label: string;
  /** How it leads to more access. */
  readonly escalation?: string;
  /** The first members of the group that it is held over. */
  readonly over?: string;
}

/** A permission, held for certain or with one doubt. */
export interface Grant {
  /** An index into `permissions`. */
  readonly permission: number;
  readonly unconfirmed?: string;
  /** The permission that makes this one go without saying, as update does read. */
  readonly includedIn?: number;
}

/** One way in which grants come to an account. */
export interface Giver {
  /** The steps from the account, such as `Help Desk`, `role Help Desk`. */
  readonly through: readonly string[];
  /** An index into `groups`. */
  readonly group?: number;
  /** An index into `lists`. */
  readonly list: number;
}

export interface ReviewedGroup extends GroupName {
  readonly size: number;
  /** What its next member gets, as indexes into `grants`. */
  readonly grants: readonly number[];
}

/** Being in a group, and how the manifests put someone there. */
export interface Seat {
  /** An index into `groups`. */
  readonly group: number;
  /** From the person outwards. */
  readonly teams?: readonly string[];
  /** Its last day, which may have passed. */
  readonly until?: Day;
  readonly reason?: string;
}

/** What accounts with the same access share, as indexes into `givers` and `seats`. */
export interface Profile {
  readonly givers: readonly number[];
  readonly seats: readonly number[];
}

export interface Account {
  readonly name: string;
  /** An index into `profiles`. */
  readonly profile: number;
  /** Whose it is, where a Person gives it another name. */
  readonly person?: string;
  /** It has full control: super user, System Administrator, admin. */
  readonly administrator?: true;
  /** Why it cannot be used at present. */
  readonly inactive?: string;
  /** It stands for someone without an account, such as any caller. */
  readonly notPerson?: true;
  /** Its owner's last day. */
  readonly left?: Day;
}

/** Access that is held and has a last day: a seat in a group, or without `group` all that a leaver holds. */
export interface Ending extends Omit<Seat, 'group'> {
  readonly account: string;
  readonly person?: string;
  readonly group?: GroupName;
  readonly until: Day;
  /** `overdue`: the day has passed, and the access is still there. */
  readonly when: 'overdue' | 'soon' | 'later';
}

/** The number of days ahead that count as `soon`. */
export const soonDays = 30;

/** Who holds what on one target. Sites are large, so each thing is stored once and referred to by its index. */
export interface Holders {
  /** Sensitive first; `grants` and every list of them have the same order. */
  readonly permissions: readonly Permission[];
  readonly grants: readonly Grant[];
  /** Lists of indexes into `grants`. */
  readonly lists: readonly (readonly number[])[];
  readonly givers: readonly Giver[];
  readonly groups: readonly ReviewedGroup[];
  readonly seats: readonly Seat[];
  readonly profiles: readonly Profile[];
  readonly accounts: readonly Account[];
}

export interface TargetReview extends Holders, Pick<TargetPlan, 'name' | 'system' | 'source' | 'url'> {
  /** It is the state that the plan would leave. */
  readonly planned: boolean;
  /** The day that end dates were worked out for. */
  readonly day: Day;
  /** Worst first, and the waived last. */
  readonly findings: readonly Omit<Finding, 'remedies'>[];
  readonly checks: readonly Omit<Check, 'find'>[];
  /** What the review could not see, and what it assumed. */
  readonly unseen: readonly string[];
  /** Of waivers that have ended or match nothing. */
  readonly warnings: readonly string[];
  /** Things to tidy up. */
  readonly remarks: readonly Remark[];
  /** The earliest first. */
  readonly endings: readonly Ending[];
}

export interface AccessReview {
  /** When it was made, in ISO 8601. */
  readonly time: string;
  readonly targets: readonly TargetReview[];
}
