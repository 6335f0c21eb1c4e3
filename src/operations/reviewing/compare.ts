import type { Review, ReviewedTarget } from '../../generated/review.js';
import type { Change } from '../../model/change.js';
import type { AddedWaiver } from '../../model/finding.js';
import type { TargetPlan } from '../../model/plan.js';
import type { System } from '../../model/system.js';
import { checksumOf } from '../../store/versioned.js';
import type { Merge } from './merges.js';
import { beyond, changeEffects, outlineOf, overlapWith, undoneBy, type Outline } from './outline.js';
import { waiverId } from './review.js';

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

/** The waivers that the plan adds and that no merge showed. */
export function unreviewedWaivers(plan: TargetPlan, merges: readonly Merge[]): AddedWaiver[] {
  const reviews = merges.flatMap((merge) => merge.reviews);
  const shown = new Set(shownIn(reviews, plan).flatMap(({ waivers = [] }) => waivers));
  return plan.waivers?.added.filter((waiver) => !shown.has(waiverId(waiver))) ?? [];
}
