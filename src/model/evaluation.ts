import type { Extent } from './extent.js';

/** A permission over an extent. Whatever it includes is listed too: with update on a page comes read on it. */
export interface Holding {
  /** In the words that `can` takes. */
  readonly permission: string;
  readonly extent: Extent;
  /** The steps from its source, such as `inherits Technician`, without the permission itself. */
  readonly via?: readonly string[];
  /** It holds for the whole extent. Where only a part is sensitive, that part is a holding of its own. */
  readonly sensitive?: boolean;
  /** It stands for many permissions that it does not name, as a super user's access does. */
  readonly broad?: boolean;
  /**
   * Why it may or may not be held. Two doubts with the same text are taken to turn out alike, and cancel out in a
   * diff, so the text must name what is unknown: this role, that table. Join several with `allDoubts`.
   */
  readonly unconfirmed?: string;
  /** Despite `unconfirmed`, it is likely enough that an answer says yes and a policy counts it. */
  readonly presumed?: boolean;
  /** It only answers questions, as a role's name does: what it stands for is listed too. Plans and reviews skip it. */
  readonly tacit?: boolean;
  /**
   * A tacit holding that is another permission over those whom no state lists. A plan shows it where it would
   * otherwise show no such change of that permission.
   */
  readonly extends?: string;
  /**
   * A holding of the same list that makes this one go without saying: update for read, a mailbox for its
   * class's defaults. A reader who is told of that one is spared this one.
   */
  readonly includedIn?: Holding;
  /** What its holder can obtain with it. */
  readonly opens?: Means;
}

/**
 * Holdings that come to a subject in one way. A subject holds the union of its sources, so whatever depends on
 * several groups at once (a login role, an overlap rule, a rank) is already worked into the lists.
 */
export interface Source {
  /** The steps from the subject, such as `Help Desk`, `role Help Desk`. */
  readonly through: readonly string[];
  /** The group that the subject is listed in to get this. */
  readonly group?: GroupName;
  /**
   * Everything is remembered by this array's identity. Make it once for each role, class or group, and share it
   * between all sources that give the same. Never make one for each person.
   */
  readonly holdings: readonly Holding[];
}

/** A way to more access. */
export interface Means {
  /** Completes "ana and bo ...", as in "can edit group membership". */
  readonly how: string;
  /** Called only when paths are followed. Return the same array wherever the same is obtained. */
  openings(): readonly Opening[];
}

export interface Opening {
  /** What the holder does: "joins Standard CCM Super Users", "resets the password of root". */
  readonly step: string;
  readonly obtains: readonly Source[];
  /** Why the step may not work: it is inferred, or rests on a setting that is not read. */
  readonly unconfirmed?: string;
}

export interface GroupName {
  readonly kind: string;
  readonly name: string;
}

/** What people are put in or made from: a user group, a role, a class of service, a template. */
export interface Group extends GroupName {
  /** As subjects. A template has none. */
  readonly members: readonly string[];
  /** What its next member gets from it. What also needs another group is `unconfirmed`. */
  sources(): readonly Source[];
  /** It only shapes new accounts, so it is no group to a policy or a review. */
  readonly template?: boolean;
  /** Everyone is in it, and not all of them are known, so a plan shows what its next member gets too. */
  readonly open?: boolean;
}

/** One meaning of a question. Whoever holds any part of anything that it wants, holds it. */
export interface Reading {
  /** The permission and object in their proper spelling: `update on Phone web pages`. */
  readonly label: string;
  /** No extent means any. */
  readonly wants: readonly { readonly permission: string; readonly extent?: Extent }[];
  /** Where an object has several readings: how to write it to get this one alone. */
  readonly spelling?: string;
  /** Set when the object is in no catalogue that ringfence has, so that it may be a misspelling. */
  readonly doubt?: string;
  /** A known name that the doubted object probably stands for. It makes a policy an error. */
  readonly nearMiss?: string;
  /** Words only: the last steps of a chain. Default: the permission over the part that is wanted. */
  ending?(holding: Holding, wanted: Extent): readonly string[];
  /** Words only: what a subject who does not hold it lacks, or what stands in the way. */
  whyNot?(subject: string): readonly string[];
}

/** Whether a holding is any part of what a question wants, however doubtful it is. */
export function answers({ wants }: Pick<Reading, 'wants'>, { permission, extent }: Holding): boolean {
  return wants.some((want) => want.permission === permission && (!want.extent || extent.meet(want.extent)));
}

/** Something to tidy up, for the review. */
export interface Remark {
  readonly type: 'unused-role' | 'empty-group' | 'cannot-log-in';
  /** The role, group or person. */
  readonly name: string;
  readonly message: string;
}

/** Someone who has not signed in. */
export const anyCaller = 'any caller';

/**
 * What each subject holds in one state, by the vendor's rules. Diffs, answers, policies, guards, scans and reviews
 * all derive from it. Making one is cheap: work is done on demand.
 */
export interface Evaluation {
  /** Every account that may hold something, sorted. */
  people(): readonly string[];
  /** Subjects that are not people, such as `anyCaller`. */
  readonly others?: readonly string[];
  /**
   * The subjects that a name could mean, in the state's spelling, the likeliest first. Empty only where a live
   * server shows that there is none.
   */
  subjectsNamed(name: string): readonly string[];
  sourcesOf(subject: string): readonly Source[];
  /** Why an account cannot be used at present. It keeps its sources, since it can return. */
  inactive?(subject: string): string | undefined;
  groups(): readonly Group[];
  /**
   * Every meaning of a question, the likeliest first and at least one. No object means any object. It throws a
   * `RingfenceError` with a suggestion for an unknown word.
   */
  read(permission: string, object?: string): readonly Reading[];
  /** What makes someone a full administrator: super user, System Administrator, admin. */
  administrator(): Reading;
  /** For the lock-out guard. Absent where nothing can lock anyone out. */
  lifelines?(): Lifelines | undefined;
  remarks(): readonly Remark[];
}

export interface Lifelines {
  /** ringfence's own account as a subject, and what it works with. */
  readonly account?: { readonly subject: string; readonly needs: readonly Reading[] };
  /** Whoever holds this can repair access by hand. Its label completes "No administrator would be left who ...". */
  readonly repair?: Reading;
}
