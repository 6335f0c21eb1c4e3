import type { PolicySpec } from '../generated/ringfence/Policy.js';
import type { Routes } from './access.js';
import type { MembershipNote } from './change.js';
import type { Day } from './days.js';
import type { GroupName } from './evaluation.js';
import type { Manifest } from './kind.js';
import { listed } from './names.js';
import type { Position } from './problems.js';

/** How the manifests put someone in a list. Of several ways, it is the one that lasts longest, then the shortest. */
export interface Membership {
  /** The name that teams know them by. Their account may have another. */
  readonly person: string;
  /** From the person outwards: `night-shift`, then `help-desk`, which includes it. Empty when they are named directly. */
  readonly teams: readonly string[];
  /** Its last day: the earliest `until` on the way, or the day that the person leaves. */
  readonly until?: Day;
  /** Set when `until` is the person's own last day. */
  readonly leaves?: boolean;
  /** `until` has passed, so this is why they are not in the list. */
  readonly ended: boolean;
  /** That of the entry that sets `until`, or else the one nearest to the person. */
  readonly reason?: string;
  /** The entry that names the person. Finding it parses its document again, so ask only for what is shown. */
  position(): Position;
}

export interface Departure {
  readonly person: string;
  readonly account: string;
  /** Their last day. */
  readonly left: Day;
  readonly ended: boolean;
  position(): Position;
}

/** What teams and dates came to on one target. Accounts and groups are found in any letter case. */
export interface People {
  /** The day that they were worked out for. */
  readonly day: Day;
  /** Set when that day was asked for, and is not simply today. Such a plan cannot be applied. */
  readonly asOf?: Day;
  /** The last day on which they come to the same. Undefined when no date lies ahead. */
  readonly validUntil?: Day;
  /** Whether any list has a team or a date, or anyone leaves. If not, `membership` only adds a position. */
  readonly used: boolean;
  /** Everyone with a `left` date, past or future. */
  readonly departures: readonly Departure[];
  /** Any other name comes back as it is. */
  readonly accountOf: (person: string) => string;
  readonly personOf: (account: string) => string;
  /**
   * Undefined when no manifest puts, or once put, the account in that group. Quick after the first call for a group.
   * Without `field`, which names the list, the account is an evaluation's subject.
   */
  membership(group: GroupName, account: string, field?: string): Membership | undefined;
  readonly departure: (account: string) => Departure | undefined;
  /** Every membership that has an end date, past or future. */
  dated(): readonly (Membership & { readonly group: GroupName; readonly account: string })[];
}

/** A policy whose `only` has accounts in place of teams. */
export interface ResolvedPolicy extends Manifest<PolicySpec> {
  /** Whether a backend may lack the account: it comes from a team, or its owner has left. */
  readonly optional?: (account: string) => boolean;
}

/** For chains. Undefined where there is nothing to add to them. */
export function routesOf(people: People | undefined): Routes | undefined {
  return people?.used ? (group, subject) => people.membership(group, subject) : undefined;
}

/** The steps that go between a person and the group in a chain: `team night-shift`, `team help-desk`. */
export function teamSteps(membership: Pick<Membership, 'teams'> | undefined): string[] {
  return membership?.teams.map((team) => `team ${team}`) ?? [];
}

/** "bo added: team help-desk, until 2027-01-31 (Holiday cover)" */
export function membershipLine({ change, names, teams, until, left, reason }: MembershipNote): string {
  const causes = [
    ...(teams ? [teamSteps({ teams }).join(' → ')] : []),
    ...(until === undefined ? [] : [`${change === 'added' ? 'until' : 'ended'} ${until}`]),
    ...(left === undefined ? [] : [`${change === 'added' ? 'leaves' : 'left'} ${left}`]),
  ];
  const why = [causes.join(', '), reason === undefined ? '' : `(${reason})`].filter(Boolean).join(' ');
  return `${listed(names, 20)} ${change}: ${why}`;
}
