import type { Evaluation, Source } from '../model/evaluation.js';
import { entryOf } from '../model/memo.js';

export type Holdings = Source['holdings'];

/** An evaluation turned round, so that a question costs as much as its answer and not as much as the site. */
export interface Census {
  /** Every list of holdings that someone has, with those who have it. */
  readonly holders: ReadonlyMap<Holdings, readonly string[]>;
  readonly listsWith: ReadonlyMap<string, readonly Holdings[]>;
}

export function censusOf(evaluation: Evaluation): Census {
  const holders = new Map<Holdings, string[]>();
  for (const subjects of [evaluation.people(), evaluation.others ?? []]) {
    for (const subject of subjects) {
      for (const { holdings } of evaluation.sourcesOf(subject)) {
        const known = holders.get(holdings);
        if (!known) holders.set(holdings, [subject]);
        else if (known[known.length - 1] !== subject) known.push(subject);
      }
    }
  }
  const listsWith = new Map<string, Holdings[]>();
  for (const holdings of holders.keys()) {
    for (const { permission } of holdings) {
      const lists = entryOf(listsWith, permission, () => []);
      if (lists.at(-1) !== holdings) lists.push(holdings);
    }
  }
  return { holders, listsWith };
}
