import type { Holding, Means, Opening, Source } from '../model/evaluation.js';
import { entryOf, lazy, remembered } from '../model/memo.js';
import type { Holdings } from './census.js';

type Openings = readonly Opening[];

/** With `holding`, its holder takes `opening` and obtains `source`. */
export interface Hop {
  readonly holding: Holding;
  readonly opening: Opening;
  readonly source: Source;
}

/** The ways from one list of holdings to another, kept by where they end. */
export interface Ways {
  readonly lists: ReadonlySet<Holdings>;
  readonly into: ReadonlyMap<Holdings, readonly { among: Openings; opening: Opening; source: Source }[]>;
  readonly openers: ReadonlyMap<Openings, readonly { list: Holdings; holding: Holding }[]>;
}

/** What keeps an answer from being yes. */
export const doubtAbout = ({ unconfirmed, presumed }: Holding): string | undefined =>
  presumed ? undefined : unconfirmed;

export function waysFrom(starts: Iterable<Holdings>): Ways {
  const lists = new Set(starts);
  const into = new Map<Holdings, { among: Openings; opening: Opening; source: Source }[]>();
  const openers = new Map<Openings, { list: Holdings; holding: Holding }[]>();
  // A set's iterator also visits what is added on the way.
  for (const list of lists) {
    for (const holding of list) {
      const among = holding.opens?.openings();
      if (!among) continue;
      const isNew = !openers.has(among);
      entryOf(openers, among, () => []).push({ list, holding });
      for (const opening of isNew ? among : []) {
        for (const source of opening.obtains) {
          lists.add(source.holdings);
          entryOf(into, source.holdings, () => []).push({ among, opening, source });
        }
      }
    }
  }
  return { lists, into, openers };
}

/**
 * For each list from which a goal can be reached, the first hop of a shortest way there; a goal has none. With
 * `surely`, only hops that are beyond doubt count.
 */
function hopsTo(
  { lists, into, openers }: Ways,
  isGoal: (list: Holdings) => boolean,
  surely: boolean,
): Map<Holdings, Hop | undefined> {
  const hops = new Map<Holdings, Hop | undefined>();
  for (const list of lists) if (isGoal(list)) hops.set(list, undefined);
  const taken = new Set<Openings>();
  for (const reached of hops.keys()) {
    for (const { among, opening, source } of into.get(reached) ?? []) {
      if (taken.has(among) || (surely && opening.unconfirmed !== undefined)) continue;
      taken.add(among);
      for (const { list, holding } of openers.get(among) ?? []) {
        if (hops.has(list) || (surely && doubtAbout(holding) !== undefined)) continue;
        hops.set(list, { holding, opening, source });
      }
    }
  }
  return hops;
}

/**
 * Returns a function that gives the first hop of a shortest way from a list to a goal. Most ways have one hop,
 * which is found without working out all that the site has to obtain.
 */
export function hopFinder(
  ways: () => Ways,
  isGoal: (list: Holdings) => boolean,
  surely: boolean,
): (list: Holdings) => Hop | undefined {
  const everyHop = lazy(() => hopsTo(ways(), isGoal, surely));
  const usable = remembered((means: Means) =>
    means.openings().filter(({ unconfirmed }) => !surely || unconfirmed === undefined),
  );
  const straightBy = remembered((means: Means) => {
    for (const opening of usable(means)) {
      const source = opening.obtains.find(({ holdings }) => isGoal(holdings));
      if (source) return { opening, source };
    }
    return undefined;
  });
  return remembered((list: Holdings) => {
    if (isGoal(list)) return undefined;
    let leadsOn = false;
    for (const holding of list) {
      if (!holding.opens || (surely && doubtAbout(holding) !== undefined)) continue;
      const straight = straightBy(holding.opens);
      if (straight) return { holding, ...straight };
      leadsOn ||= usable(holding.opens).length > 0;
    }
    return leadsOn ? everyHop().get(list) : undefined;
  });
}
