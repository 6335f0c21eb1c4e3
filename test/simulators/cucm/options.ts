import type { ServerOptions } from '../server.js';

/** Each release's build number and the schema versions it accepts. */
export const RELEASES = {
  '11.5': { build: '11.5.1.18900(97)', accepts: ['9.0', '9.1', '10.0', '10.5', '11.0', '11.5'] },
  '12.5': { build: '12.5.1.17900(64)', accepts: ['10.0', '10.5', '11.0', '11.5', '12.0', '12.5'] },
  '14.0': { build: '14.0.1.13900(155)', accepts: ['11.0', '11.5', '12.0', '12.5', '14.0'] },
  '15.0': { build: '15.0.1.12900(234)', accepts: ['12.0', '12.5', '14.0', '15.0'] },
};

export const OVERLAP_PARAMETER = 'restrictOnUserGroupOverlap';

export const OVERLAP_ENCODINGS = {
  'T/F': { minimum: 'T', maximum: 'F', valueType: 'boolean' },
  // 1 has been seen on a cluster. That it is Maximum is inferred, and the value of Minimum is invented.
  choice: { minimum: '0', maximum: '1', valueType: 'long' },
  unfamiliar: { minimum: 'Least', maximum: 'Most', valueType: 'string' },
};

export interface CucmOptions extends ServerOptions {
  /** Default 14.0. */
  version?: keyof typeof RELEASES;
  /** Start as a site of about 2,000 people, not as a fresh install. */
  livedIn?: boolean;
  /** The name that the installer gave the first administrator. Default CCMAdministrator. */
  administrator?: string;
  /** How requests about credential policies are refused. Default: they are not. */
  refusePolicies?: 'fault' | 401 | 403;
  /** Roles of the account's own group. Default: Standard AXL API Access. */
  accountRoles?: string[];
  accountRank?: number;
  /** A list or SQL result beyond this is refused. Default 8 MB. */
  maxResponseBytes?: number;
  /** Default choice. */
  overlapEncoding?: keyof typeof OVERLAP_ENCODINGS;
  /** False for builds before 11.5(1)SU1: no rank columns and no `userrank` table. */
  rankColumns?: boolean;
  /** The ranks that an administrator has defined. Default 1 to 10; a fresh cluster has only 1. */
  ranks?: number[];
  /** Default 404. */
  expiredCookieStatus?: 401 | 404;
  /** Deleting a role or group by SQL takes its map rows along instead of being refused. */
  cascadeDeletes?: boolean;
  /** The map tables refuse a repeated pair instead of storing it twice. */
  uniqueMappings?: boolean;
  /** `member/userId` also reads and writes application users. */
  membersIncludeAppUsers?: boolean;
  /** Adding a present member or role, or removing an absent one, is a fault. */
  refuseRepeats?: boolean;
}
