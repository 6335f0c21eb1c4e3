import type { Access, Question } from '../model/access.js';
import type { Holding, Source } from '../model/evaluation.js';
import { entryOf, remembered } from '../model/memo.js';
import { listed } from '../model/names.js';
import { doubtAbout } from './paths.js';
import { accessOf } from './questions.js';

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
    holdings.map((holding) => (isGuess(holding) ? { ...holding, opens: undefined } : holding)),
  );
  const sourcesOf = (subject: string): Source[] =>
    evaluation.sourcesOf(subject).map((source) => ({ ...source, holdings: known(source.holdings) }));
  return reaching(accessOf({ ...evaluation, people: () => subjects, others: [], sourcesOf }, routes));
}

/** A warning for each way by which someone could make themselves an administrator, and could not before. */
export function openedPaths(before: Access, after: Access): string[] {
  const candidates = reaching(after)
    .holders()
    .map(({ subject }) => subject);
  const now = knownReach(after, candidates);
  const climbers = now.holders().flatMap(({ subject, answer }) => {
    const how = now.opener(subject)?.holding.opens?.how;
    return how === undefined ? [] : [{ subject, how, verdict: answer.verdict }];
  });
  if (climbers.length === 0) return [];
  const then = knownReach(before, candidates);
  const ways = new Map<string, string[]>();
  for (const { subject, how, verdict } of climbers) {
    const earlier = then.answer(subject).verdict;
    if (earlier !== 'yes' && earlier !== verdict) entryOf(ways, how, () => []).push(subject);
  }
  return Array.from(ways, ([how, subjects]) => {
    const [example = ''] = now.answer(subjects[0] ?? '').reasons;
    return `Opens a path to more access: ${listed(subjects)} ${how.replace(/\.$/, '')}: ${example}`;
  }).sort();
}
