import type { Source } from '../model/evaluation.js';
import { entryOf } from '../model/memo.js';

/** A combination of sources. People who have the same one hold the same, so it is worked out once. */
export interface Position {
  readonly sources: readonly Source[];
}

/** A site can have a combination for each person, and then most branches lead one way only. Those need no map. */
interface Branch {
  readonly holdings: Source['holdings'];
  first: Branch | undefined;
  others: Map<Source['holdings'], Branch> | undefined;
  position: Position | undefined;
}

const branchOf = (holdings: Source['holdings']): Branch => ({
  holdings,
  first: undefined,
  others: undefined,
  position: undefined,
});

function along(branch: Branch, holdings: Source['holdings']): Branch {
  const first = (branch.first ??= branchOf(holdings));
  if (first.holdings === holdings) return first;
  return entryOf((branch.others ??= new Map<Source['holdings'], Branch>()), holdings, () =>
    branchOf(holdings),
  );
}

const givesAny = ({ holdings }: Source): boolean => holdings.length > 0;

/** Returns a function that gives one object for each sequence of holdings. */
export function positions(): (sources: readonly Source[]) => Position {
  const root = branchOf([]);
  return (sources) => {
    let branch = root;
    for (const source of sources) if (givesAny(source)) branch = along(branch, source.holdings);
    return (branch.position ??= { sources: sources.every(givesAny) ? sources : sources.filter(givesAny) });
  };
}
