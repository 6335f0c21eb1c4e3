import { caseless } from '../model/names.js';
import type { Inactive } from './entry.js';

/** Who a team's source says is in it. */
export interface Reading {
  readonly members: string[];
  /** Those in the group whose accounts do not count. */
  readonly inactive: Map<string, Inactive>;
  /** Why someone may be missing from `members`, each with its fix. With any, nobody is removed. */
  readonly doubts: string[];
  readonly warnings: string[];
  /** Why this one person may be missing from `members`, with the fix. */
  readonly doubtAbout?: (name: string) => string | undefined;
}

export const emptyReading = (): Reading => ({ members: [], inactive: new Map(), doubts: [], warnings: [] });

export function addAccount(reading: Reading, name: string, inactive: Inactive | undefined): void {
  if (/[\p{Cc}\ufffd?]/u.test(name))
    reading.doubts.push(
      `the user ID "${name}" has lost a character, as happens in an export to ASCII. Export as UTF-8 or Unicode.`,
    );
  else if (inactive) reading.inactive.set(name, inactive);
  else reading.members.push(name);
}

/** `end` is the user ID at which a file stops without ending its line. It may be the start of a longer one. */
export function cutIn(name: string, end: string | undefined): string | undefined {
  return end && caseless(name).startsWith(caseless(end))
    ? `the export ends in the middle of a line, at "${end}". Export again.`
    : undefined;
}
