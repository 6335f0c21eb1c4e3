import type { Access, Answer, Holder, Question, Routes } from '../model/access.js';
import type { Evaluation, Holding, Reading } from '../model/evaluation.js';
import { lazy, remembered } from '../model/memo.js';
import { counted, sortedSet } from '../model/names.js';
import { censusOf, type Census, type Holdings } from './census.js';
import { doubtIn, stepsOf, type Chain, type Match } from './chains.js';
import { doubtAbout, hopFinder, waysFrom, type Hop, type Ways } from './paths.js';
import { byPermission } from './remainder.js';

/** What the questions about one evaluation share. */
interface Site {
  readonly evaluation: Evaluation;
  readonly routes: Routes | undefined;
  readonly census: () => Census;
  readonly ways: () => Ways;
  readonly indexOf: (holdings: Holdings) => ReadonlyMap<string, readonly Holding[]>;
}

/** A role that has hundreds of pages answers "any page" with this many chains. */
const chainsPerSource = 5;

const grades = { none: 0, possible: 1, sure: 2 } as const;

/** Many callers want only the names. */
class LazyHolder implements Holder {
  readonly #answerOf: Question['answer'];
  #answer?: Answer;

  constructor(
    readonly subject: string,
    answerOf: Question['answer'],
  ) {
    this.#answerOf = answerOf;
  }

  get answer(): Answer {
    return (this.#answer ??= this.#answerOf(this.subject));
  }
}

function matchesIn(index: ReadonlyMap<string, readonly Holding[]>, { wants }: Reading): Match[] {
  const matches = wants.flatMap(({ permission, extent }) =>
    (index.get(permission) ?? []).flatMap((holding): Match[] => {
      const wanted = extent ? holding.extent.meet(extent) : holding.extent;
      return wanted ? [{ holding, wanted, doubt: doubtAbout(holding) ?? wanted.inexact }] : [];
    }),
  );
  const sure = matches.filter(({ doubt }) => doubt === undefined);
  return sure.length > 0 ? sure : matches;
}

function questionOf(site: Site, reading: Reading, reachable: boolean): Question {
  const { evaluation, routes } = site;
  /** The certain ones, or else the doubtful ones. */
  const matches = remembered((list: Holdings) => matchesIn(site.indexOf(list), reading));
  const holds = (list: Holdings, surely: boolean): boolean => {
    const [first] = matches(list);
    return first !== undefined && (!surely || first.doubt === undefined);
  };
  const isCertain = (list: Holdings): boolean =>
    matches(list).some(({ holding, doubt }) => (holding.unconfirmed ?? doubt) === undefined);
  const hops = remembered((surely: boolean) =>
    reachable ? hopFinder(site.ways, (list) => holds(list, surely), surely) : (): undefined => undefined,
  );
  const leadsThere = (list: Holdings, surely: boolean): boolean =>
    holds(list, surely) || hops(surely)(list) !== undefined;
  const gradeOf = remembered((list: Holdings) =>
    leadsThere(list, true) ? grades.sure : leadsThere(list, false) ? grades.possible : grades.none,
  );
  function bestGrade(subject: string): number {
    let best: number = grades.none;
    for (const { holdings } of evaluation.sourcesOf(subject)) {
      best = Math.max(best, gradeOf(holdings));
      if (best === grades.sure) break;
    }
    return best;
  }
  const verdictOf = (subject: string, grade = bestGrade(subject)): Answer['verdict'] =>
    grade === grades.none
      ? 'no'
      : grade === grades.sure && evaluation.inactive?.(subject) === undefined
        ? 'yes'
        : 'unknown';

  /** Those that decide the answer: certain before doubtful, and held before obtained. */
  function chainsOf(subject: string): Chain[] {
    const sources = evaluation.sourcesOf(subject);
    for (const surely of [true, false]) {
      const held = sources.filter(({ holdings }) => holds(holdings, surely));
      if (held.length > 0)
        return held.flatMap((source) =>
          matches(source.holdings).map((match) => ({ source, hops: [], match })),
        );
      const obtained = sources.flatMap((source): Chain[] => {
        const way: Hop[] = [];
        let list = source.holdings;
        for (let hop = hops(surely)(list); hop; hop = hops(surely)(list)) {
          way.push(hop);
          list = hop.source.holdings;
        }
        const [match] = matches(list);
        return way.length > 0 && match ? [{ source, hops: way, match }] : [];
      });
      if (obtained.length > 0) return obtained.sort((a, b) => a.hops.length - b.hops.length);
    }
    return [];
  }

  function reasonsOf(subject: string, inactive: string | undefined): string[] {
    const chains = chainsOf(subject);
    if (chains.length === 0) {
      const lacks = reading.whyNot?.(subject) ?? [`${subject} does not hold ${reading.label}.`];
      return reachable ? [...lacks, 'No known way leads there from what they hold.'] : [...lacks];
    }
    const shown = chains.filter((chain, at) => chains[at - chainsPerSource]?.source !== chain.source);
    const texts = shown.map((chain) => {
      const doubts = [doubtIn(chain) ?? [], inactive ?? []].flat();
      const steps = stepsOf(subject, chain, reading, routes).join(' → ');
      return doubts.length > 0 ? `${steps}, but ${doubts.join(', and ')}` : steps;
    });
    const more = chains.length - shown.length;
    const ordered = chains.some((chain) => chain.hops.length > 0) ? [...new Set(texts)] : sortedSet(texts);
    if (more > 0) ordered.push(`and ${counted(more, 'more', 'more')}`);
    const presumptions = chains.map(({ match: { holding } }) => holding.presumed && holding.unconfirmed);
    return presumptions.every(Boolean) ? [...ordered, `unconfirmed: ${presumptions[0]}`] : ordered;
  }

  function answer(subject: string): Answer {
    const sources = evaluation.sourcesOf(subject);
    const grade = bestGrade(subject);
    const sure = grade === grades.sure;
    const inactive = grade === grades.none ? undefined : evaluation.inactive?.(subject);
    const intractable =
      !sure &&
      sources.some(({ holdings }) => matches(holdings).some(({ wanted }) => wanted.inexact !== undefined));
    return {
      verdict: verdictOf(subject, grade),
      get reasons() {
        return reasonsOf(subject, inactive);
      },
      ...(sure && inactive !== undefined && { inactive: true }),
      ...(intractable && { intractable }),
      ...(sure &&
        !sources.some(({ holdings }) => isCertain(holdings) || hops(true)(holdings)) && {
          presumed: true,
        }),
    };
  }

  const holders = lazy((): Holder[] => {
    const census = site.census();
    const candidates = reachable
      ? census.holders.keys()
      : new Set(reading.wants.flatMap(({ permission }) => census.listsWith.get(permission) ?? []));
    const subjects = new Set<string>();
    for (const list of candidates)
      if (gradeOf(list) !== grades.none)
        for (const subject of census.holders.get(list) ?? []) subjects.add(subject);
    return [...subjects].sort().map((subject) => new LazyHolder(subject, answer));
  });

  return {
    reading,
    answer,
    verdict: (subject) => verdictOf(subject),
    holders,
    steps(subject) {
      const [chain] = chainsOf(subject);
      return chain ? stepsOf(subject, chain, reading, routes) : [];
    },
    opener(subject) {
      const [chain] = chainsOf(subject);
      return chain?.hops[0] && { source: chain.source, holding: chain.hops[0].holding };
    },
  };
}

/** Answers questions about an evaluation. `routes` puts teams and end dates in the chains. */
export function accessOf(evaluation: Evaluation, routes?: Routes): Access {
  const census = lazy(() => censusOf(evaluation));
  const ways = lazy(() => waysFrom(census().holders.keys()));
  const site = { evaluation, routes, census, ways, indexOf: remembered(byPermission) };
  return {
    evaluation,
    routes,
    ask: (reading, { reachable = false } = {}) => questionOf(site, reading, reachable),
  };
}
