import type { Routes } from '../model/access.js';
import type { Holding, Reading, Source } from '../model/evaluation.js';
import { labelOf, type Extent } from '../model/extent.js';
import { doubtAbout, type Hop } from './paths.js';

/** The part of a holding that a question is about. */
export interface Match {
  readonly holding: Holding;
  readonly wanted: Extent;
  readonly doubt: string | undefined;
}

/** How a subject has, or could obtain, what a question is about. */
export interface Chain {
  readonly source: Source;
  readonly hops: readonly Hop[];
  readonly match: Match;
}

export function doubtIn({ hops, match }: Chain): string | undefined {
  const doubts = hops.flatMap(({ holding, opening }) => [doubtAbout(holding), opening.unconfirmed]);
  return [...doubts, match.doubt].find((doubt) => doubt !== undefined);
}

/** The steps from a subject to a source's holdings: `team help-desk`, `Help Desk (until 2027-01-31)`, `role Help Desk`. */
export function stepsInto(subject: string, { group, through }: Source, routes?: Routes): string[] {
  const { teams = [], until } = (group && routes?.(group, subject)) ?? {};
  const dated = through.map((step, at) =>
    at === 0 && until !== undefined ? `${step} (until ${until})` : step,
  );
  return [...teams.map((team) => `team ${team}`), ...dated];
}

export function stepsOf(
  subject: string,
  { source, hops, match }: Chain,
  reading: Reading,
  routes?: Routes,
): string[] {
  const { holding, wanted } = match;
  return [
    subject,
    ...stepsInto(subject, source, routes),
    ...hops.flatMap(({ holding: means, opening, source: obtained }) => [
      ...(means.via ?? []),
      labelOf(means.permission, means.extent.words()),
      opening.step,
      // "joins Help Desk" has already named the group.
      ...obtained.through.filter((step, at) => at > 0 || !opening.step.endsWith(step)),
    ]),
    ...(holding.via ?? []),
    ...(reading.ending?.(holding, wanted) ?? [labelOf(holding.permission, wanted.words())]),
  ];
}
