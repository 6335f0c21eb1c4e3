import type { Access, Question } from '../model/access.js';
import type { Holding, Means, Source } from '../model/evaluation.js';
import { entryOf, lastRemembered, lazy, remembered } from '../model/memo.js';
import { listed } from '../model/names.js';
import { doubtIn, stepsOf, type Chain } from './chains.js';
import { doubtAbout } from './paths.js';
import { positions, type Position } from './positions.js';
import { accessOf } from './questions.js';
import { subtraction } from './remainder.js';

const reaching = (access: Access): Question =>
  access.ask(access.evaluation.administrator(), { reachable: true });

/** A role whose contents are unknown might open anything, and its own line in the plan says so. */
function isGuess(holding: Holding): boolean {
  const { includedIn, broad = false } = holding;
  return (
    includedIn !== undefined &&
    doubtAbout(holding) !== undefined &&
    (broad || includedIn.unconfirmed !== undefined)
  );
}

/** What some subjects reach without guesses, which would hide a known path beside them. */
function knownReach({ evaluation, routes }: Access, subjects: readonly string[]): Question {
  const known = remembered((holdings: Source['holdings']) =>
    holdings.some((holding) => holding.opens && isGuess(holding))
      ? holdings.map((holding) => (isGuess(holding) ? { ...holding, opens: undefined } : holding))
      : holdings,
  );
  const withoutGuesses = remembered((source: Source): Source => {
    const holdings = known(source.holdings);
    return holdings === source.holdings ? source : { ...source, holdings };
  });
  const sourcesOf = lastRemembered((subject: string) => evaluation.sourcesOf(subject).map(withoutGuesses));
  return reaching(accessOf({ ...evaluation, people: () => subjects, others: [], sourcesOf }, routes));
}

/** Someone who could obtain more, and how. */
interface Climber {
  readonly subject: string;
  readonly how: string;
  readonly chain: () => string;
}

function toAdministrator(before: Access, after: Access): Climber[] {
  const candidates = reaching(after)
    .holders()
    .map(({ subject }) => subject);
  const now = knownReach(after, candidates);
  const then = lazy(() => knownReach(before, candidates));
  return candidates.flatMap((subject) => {
    const verdict = now.verdict(subject);
    if (verdict === 'no' || ['yes', verdict].includes(then().verdict(subject))) return [];
    const how = now.opener(subject)?.holding.opens?.how;
    return how === undefined ? [] : { subject, how, chain: () => now.answer(subject).reasons[0] ?? '' };
  });
}

/** For each `how` in some sources, a step to sensitive access that they lack: a sure one, if there is one. */
function prizeFinder(): (sources: readonly Source[]) => ReadonlyMap<string, Chain> {
  const [lacking, positionOf] = [subtraction(), positions()];
  const isPrize = ({ sensitive, tacit, unconfirmed }: Holding): boolean =>
    sensitive === true && !tacit && unconfirmed === undefined;
  const meansIn = remembered((list: Source['holdings']) =>
    list.filter((held) => held.opens && !isGuess(held)),
  );
  const offers = remembered((means: Means) =>
    means
      .openings()
      .toSorted((a, b) => Number(a.unconfirmed !== undefined) - Number(b.unconfirmed !== undefined))
      .flatMap((opening) =>
        opening.obtains.flatMap((source) => (source.holdings.some(isPrize) ? { opening, source } : [])),
      ),
  );
  const prizesOf = remembered(({ sources }: Position) => {
    const found = new Map<string, Chain>();
    for (const source of sources) {
      for (const holding of meansIn(source.holdings)) {
        const means = holding.opens as Means;
        for (const offer of offers(means)) {
          if (found.has(means.how)) break;
          const piece = lacking(offer.source, sources).find((one) => isPrize(one.holding) && !one.doubt);
          const match = piece && {
            holding: piece.holding,
            wanted: piece.extent,
            doubt: piece.extent.inexact,
          };
          if (match) found.set(means.how, { source, hops: [{ holding, ...offer }], match });
        }
      }
    }
    return found;
  });
  const none = new Map<string, Chain>();
  return (sources) =>
    sources.some(({ holdings }) => meansIn(holdings).length > 0) ? prizesOf(positionOf(sources)) : none;
}

/** A sure way to become an administrator says it all, and so does one that the plan has `told` of. */
function toSensitiveAccess(before: Access, after: Access, told: ReadonlySet<string>): Climber[] {
  const prizesOf = prizeFinder();
  const { evaluation, routes } = after;
  const opens = remembered((list: Source['holdings']) => list.some((held) => held.opens));
  const people = evaluation
    .people()
    .filter((one) => evaluation.sourcesOf(one).some(({ holdings }) => opens(holdings)));
  const [could, can] = [knownReach(before, people), knownReach(after, people)];
  return people.flatMap((subject) => {
    if (told.has(subject) || can.verdict(subject) === 'yes' || could.verdict(subject) === 'yes') return [];
    const had = before.evaluation.sourcesOf(subject);
    return [...prizesOf(evaluation.sourcesOf(subject))].flatMap(([how, way]) => {
      const earlier = prizesOf(had).get(how);
      if (earlier && (doubtIn(earlier) === undefined || doubtIn(way) !== undefined)) return [];
      const steps = (): string => stepsOf(subject, way, { label: '', wants: [] }, routes).join(' → ');
      return { subject, how, chain: () => [steps(), doubtIn(way) ?? []].flat().join(', but ') };
    });
  });
}

/** A warning for each way by which someone could give themselves more, and could not before. */
export function openedPaths(before: Access, after: Access): string[] {
  const ways = new Map<string, Climber[]>();
  const toTheTop = toAdministrator(before, after);
  const told = new Set(toTheTop.map(({ subject }) => subject));
  for (const climber of [...toTheTop, ...toSensitiveAccess(before, after, told)])
    entryOf(ways, climber.how, () => []).push(climber);
  return Array.from(ways, ([how, climbers]) => {
    const who = listed(climbers.map(({ subject }) => subject));
    return `Opens a path to more access: ${who} ${how.replace(/\.$/, '')}: ${climbers[0]?.chain()}`;
  }).sort();
}
