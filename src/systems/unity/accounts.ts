// What a server says of its accounts beyond what a manifest can state. Each fact is absent while it is empty.
import { own } from '../../model/json.js';
import { rememberedFor } from '../../model/memo.js';
import { caseless } from '../../model/names.js';
import type { State } from '../../model/state.js';

/** `flagged`: the server's own Inactive flag. `directory`: the person is gone from the LDAP directory. */
export type Inactivity = 'flagged' | 'directory';

export type AccountFacts = {
  /** By alias. */
  readonly inactive?: Readonly<Record<string, Inactivity>>;
  /** The aliases of the users who are linked to the directory. */
  readonly linked?: readonly string[];
  /** The aliases that the directory offers for import. */
  readonly waiting?: readonly string[];
};

const reasons: Readonly<Record<Inactivity, string>> = {
  flagged: 'the server marks the account as inactive',
  directory:
    'the account is inactive, as the person is gone from the directory; it becomes a local one after 48 hours',
};

export function inactiveReason({ facts }: State, alias: string): string | undefined {
  const cause = own((facts as AccountFacts).inactive, alias);
  return cause && reasons[cause];
}

const indexOf = rememberedFor((aliases: readonly string[]) => new Set(aliases.map(caseless)));

const lists = (aliases: readonly string[] | undefined, alias: string): boolean =>
  aliases !== undefined && indexOf(aliases).has(caseless(alias));

export function isDirectoryUser({ facts }: State, alias: string): boolean {
  return lists((facts as AccountFacts).linked, alias);
}

export function waitsInDirectory({ facts }: State, alias: string): boolean {
  return lists((facts as AccountFacts).waiting, alias);
}

export function hasDirectory({ facts }: State): boolean {
  return facts.linked !== undefined || facts.waiting !== undefined;
}
