import { brotliCompressSync, brotliDecompressSync, constants } from 'node:zlib';
import type { Review } from '../../generated/review.js';
import type { Waiver } from '../../model/finding.js';
import type { Plan, TargetPlan } from '../../model/plan.js';
import type { Project } from '../../project/project.js';
import { checksumOf, openVersioned } from '../../store/versioned.js';
import { outlineOf, type Outline } from './outline.js';

/** Leaves two thirds of GitHub's comments for what people read. */
const mostEncoded = 20_000;
const mostDecoded = 4 * 1024 * 1024;

export function outlineIn({ targets }: Project, plan: TargetPlan): Outline {
  const system = targets.find(({ name }) => name === plan.name)?.system;
  return system ? outlineOf(system, plan) : [];
}

export const waiverId = ({ name, check, object, reason, until }: Waiver): string =>
  checksumOf([name, check, object, reason, until ?? '']).slice(0, 16);

const compressed = (json: string): string =>
  brotliCompressSync(json, { params: { [constants.BROTLI_PARAM_QUALITY]: 6 } }).toString('base64');

/** The record that a plan comment hides, for the merge to be held to. */
export function encodeReview(
  project: Project,
  { plan, afterEarlier }: { plan: Plan; afterEarlier: readonly TargetPlan[] },
  head: string,
): string {
  const targets = [...plan.targets, ...afterEarlier].map((target) => {
    const { name, system, url } = target;
    const outline = outlineIn(project, target);
    const later = afterEarlier.includes(target) || undefined;
    const waivers = target.waivers?.added.map(waiverId);
    return { name, system, url, afterEarlier: later, waivers, digest: checksumOf(outline), outline };
  });
  const review = { formatVersion: 1, wording: 2, head, targets };
  const json = JSON.stringify(review);
  const whole = Buffer.byteLength(json) <= mostDecoded ? compressed(json) : undefined;
  return whole !== undefined && whole.length <= mostEncoded
    ? whole
    : compressed(JSON.stringify(review, (key, value: unknown) => (key === 'outline' ? undefined : value)));
}

/** Undefined when the comment holds no plan, or one that this release cannot read. */
export function decodeReview(encoded: string): Review | undefined {
  try {
    const json = brotliDecompressSync(Buffer.from(encoded, 'base64'), { maxOutputLength: mostDecoded });
    return openVersioned<Review>(json.toString(), 'the review', { schema: 'review.json', remedy: '' });
  } catch {
    return undefined;
  }
}

/** Names what a plan does, so that a person's approval holds for that and nothing else. */
export function planId(project: Project, { targets }: Plan): string {
  const effects = targets
    .filter(({ changes }) => changes.length > 0)
    .map((plan) => [plan.name, plan.url, outlineIn(project, plan), plan.guards.map(({ guard }) => guard)]);
  return checksumOf(effects).slice(0, 16);
}
