import type { Review, ReviewedTarget } from '../../generated/review.js';
import type { Change } from '../../model/change.js';
import type { AccessChange, TargetPlan } from '../../model/plan.js';
import type { System } from '../../model/system.js';
import { checksumOf } from '../../store/versioned.js';
import type { Merge } from './merges.js';
import {
  accessEffects,
  beyond,
  changeEffects,
  outlineOf,
  overlapWith,
  undoneBy,
  type Outline,
} from './outline.js';

export interface Difference {
  readonly target: string;
  /** Never empty. */
  readonly unreviewed: Outline;
  /** Shown in a review, and not in the plan. */
  readonly dropped: Outline;
  /** A review was too large to keep its outline, so only an identical plan could have matched it. */
  readonly coarse: boolean;
}

const shownIn = (reviews: readonly Review[], plan: TargetPlan): ReviewedTarget[] =>
  reviews
    .flatMap(({ targets }) => targets)
    .filter(({ name, system, url }) => name === plan.name && system === plan.system && url === plan.url);

const outlinesOf = (shown: readonly ReviewedTarget[]): Outline =>
  shown.flatMap(({ outline }) => outline ?? []);

/** What a request itself does, without the earlier merges that its plan also showed. */
function ownPart({ reviews }: Merge, plan: TargetPlan): ReviewedTarget[] {
  const shown = shownIn(reviews, plan);
  const own = shown.filter(({ afterEarlier }) => afterEarlier);
  return own.length > 0 ? own : shown;
}

/** All that the merges showed, less what a later one took back. They are given newest first. */
export function reviewedIn(merges: readonly Merge[], plan: TargetPlan): Outline {
  return merges.reduceRight<Outline>(
    (earlier, merge) => [
      ...beyond(earlier, undoneBy(outlinesOf(ownPart(merge, plan)))),
      ...outlinesOf(shownIn(merge.reviews, plan)),
    ],
    [],
  );
}

/**
 * The first release worded access otherwise, and saw less of it. Its review of these very changes counts,
 * unless they give something sensitive, or anything to a person, that it did not speak of.
 */
function passesFirstWording(system: System, plan: TargetPlan, review: Review): boolean {
  const shown = outlinesOf(shownIn([review], plan));
  const changes = plan.changes.flatMap((change) => changeEffects(system, change));
  if (review.wording !== undefined || beyond(changes, shown).length > 0) return false;
  const gainers = new Set(
    shown.flatMap(({ statements, names }) =>
      statements.some((one) => one.startsWith('gain of ')) ? names : [],
    ),
  );
  const isNews = (entry: AccessChange): boolean =>
    entry.change === 'gain' &&
    (entry.sensitive || (entry.people !== false && !entry.subjects.every((name) => gainers.has(name))));
  const news = plan.access.filter((entry) => !entry.implied && isNews(entry));
  return beyond(accessEffects(news), shown).length === 0;
}

/** Undefined when the merges showed everything that the plan does. */
export function differenceOf(
  system: System,
  plan: TargetPlan,
  merges: readonly Merge[],
): Difference | undefined {
  const outline = outlineOf(system, plan);
  const reviewed = reviewedIn(merges, plan);
  const unreviewed = beyond(outline, reviewed);
  if (unreviewed.length === 0) return undefined;
  const reviews = merges.flatMap((merge) => merge.reviews);
  const digests = shownIn(reviews, plan).flatMap((shown) => (shown.outline ? [] : shown.digest));
  if (digests.includes(checksumOf(outline))) return undefined;
  if (merges[0]?.reviews.some((review) => passesFirstWording(system, plan, review))) return undefined;
  return { target: plan.name, unreviewed, dropped: beyond(reviewed, outline), coarse: digests.length > 0 };
}

/** For the audit log: the requests that a change of the plan comes from. */
export function sourcesOf(
  system: System,
  plan: TargetPlan,
  merges: readonly Merge[],
): (change: Change) => number[] {
  const digest = checksumOf(outlineOf(system, plan));
  const sources = merges.toReversed().map((merge) => {
    const own = ownPart(merge, plan);
    const whole = own.some((shown) => shown.digest === digest);
    return { number: merge.number, whole, shows: overlapWith(outlinesOf(own)) };
  });
  return (change) => {
    const effects = changeEffects(system, change);
    return sources.filter(({ whole, shows }) => whole || shows(effects)).map(({ number }) => number);
  };
}
