import type { Extent, Wording } from '../../../model/extent.js';
import { everyName, someNames } from '../../../model/name-sets.js';
import type { State } from '../../../model/state.js';
import { factsOf, highestRank, usersOf } from '../cluster.js';

export const lowestRank = 10;

/** Over ranks: an administrator may edit the users and groups of their own rank and of lower ones. */
export const authorityWord = 'authority';
/** Over users: who those are, which changes with their ranks too. */
export const manageWord = 'manage-user';

class Ranks implements Extent {
  constructor(private readonly ranks: readonly number[]) {}

  private part(other: Extent, inside: boolean): Extent | undefined {
    const kept = this.ranks.filter((rank) => (other as Ranks).ranks.includes(rank) === inside);
    if (kept.length === 0) return undefined;
    return kept.length === this.ranks.length ? this : new Ranks(kept);
  }

  minus(other: Extent): Extent | undefined {
    return this.part(other, false);
  }

  meet(other: Extent): Extent | undefined {
    return this.part(other, true);
  }

  words(): Wording {
    const { ranks } = this;
    const [first, last] = [Math.min(...ranks), Math.max(...ranks)];
    const several = last - first < ranks.length ? `${first} to ${last}` : ranks.join(', ');
    return { object: first === last ? `rank ${first}` : `ranks ${several}`, preposition: 'over' };
  }
}

export function ranksFrom(highest: number, lowest = lowestRank): Extent {
  return new Ranks(Array.from({ length: Math.max(lowest - highest + 1, 1) }, (_, index) => highest + index));
}

export interface Ranked {
  readonly name: string;
  readonly applicationUser: boolean;
  readonly rank: number;
}

/** Everyone else has the highest rank. */
export function lowerRanked(state: State): Ranked[] {
  const ranked = Object.entries(factsOf(state).applicationUserRanks ?? {}).map(([name, rank]) => ({
    name,
    applicationUser: true,
    rank,
  }));
  for (const { name, spec } of usersOf(state).values())
    if (spec.rank !== undefined && spec.rank > highestRank)
      ranked.push({ name, applicationUser: false, rank: spec.rank });
  return ranked;
}

export function usersFrom(rank: number, ranked: readonly Ranked[]): Extent | undefined {
  if (rank <= highestRank) return everyName({ object: 'every user', preposition: 'over' });
  const names = new Set(ranked.filter((user) => user.rank >= rank).map(({ name }) => name));
  const title = { object: `users of rank ${rank} or lower`, preposition: 'over', group: true };
  return names.size > 0 ? someNames(names, title) : undefined;
}
