import type { Source } from '../model/evaluation.js';

/** A combination of sources. People who have the same one hold the same, so it is worked out once. */
export interface Position {
  readonly sources: readonly Source[];
}

interface Branch {
  next?: Map<Source['holdings'], Branch>;
  position?: Position;
}

/** Returns a function that gives one object for each sequence of holdings. */
export function positions(): (sources: readonly Source[]) => Position {
  const root: Branch = {};
  return (sources) => {
    let branch = root;
    for (const { holdings } of sources) {
      if (holdings.length === 0) continue;
      const next = (branch.next ??= new Map<Source['holdings'], Branch>());
      let found = next.get(holdings);
      if (!found) next.set(holdings, (found = {}));
      branch = found;
    }
    return (branch.position ??= { sources: sources.filter(({ holdings }) => holdings.length > 0) });
  };
}
