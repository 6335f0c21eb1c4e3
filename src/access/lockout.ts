import type { Access, Answer } from '../model/access.js';
import type { Guard } from '../model/change.js';
import type { Lifelines, Reading } from '../model/evaluation.js';
import { listed } from '../model/names.js';

const certainty = ({ verdict, presumed }: Answer): number =>
  verdict === 'no' ? 0 : verdict === 'unknown' ? 1 : presumed ? 2 : 3;

function ownLosses(before: Access, after: Access, had: Lifelines, has: Lifelines | undefined): string[] {
  if (!had.account) return [];
  const { subject, needs } = had.account;
  const losses = needs.flatMap((need) => {
    const then = certainty(before.ask(need).answer(subject));
    const now = certainty(after.ask(need).answer(has?.account?.subject ?? subject));
    return now < then ? [{ label: need.label, surely: now === 0 }] : [];
  });
  return [true, false].flatMap((surely) => {
    const labels = losses.filter((loss) => loss.surely === surely).map(({ label }) => label);
    if (labels.length === 0) return [];
    return `ringfence's own account, ${subject}, ${surely ? 'would' : 'may'} lose ${labels.join(' and ')}.`;
  });
}

/** An inactive account repairs nothing, and neither does a caller. */
function repairers(access: Access, repair: Reading): { sure: string[]; possible: string[] } {
  const { evaluation } = access;
  const others = new Set(evaluation.others);
  const able = access
    .ask(repair)
    .holders()
    .filter(({ subject }) => !others.has(subject) && evaluation.inactive?.(subject) === undefined);
  return {
    sure: able.filter(({ answer }) => answer.verdict === 'yes').map(({ subject }) => subject),
    possible: able.map(({ subject }) => subject),
  };
}

function lastAdministrator(
  before: Access,
  after: Access,
  had: Lifelines,
  has: Lifelines | undefined,
): string[] {
  if (!had.repair) return [];
  const [then, now] = [repairers(before, had.repair), repairers(after, has?.repair ?? had.repair)];
  const level = then.sure.length > 0 ? 'sure' : 'possible';
  if (then[level].length === 0 || now[level].length > 0) return [];
  return [`No administrator would be left who ${had.repair.label} (now: ${listed(then[level])}).`];
}

/** Stops a plan that takes away ringfence's own access, or the last person's who could give it back. */
export function lockoutGuards(before: Access, after: Access): Guard[] {
  const had = before.evaluation.lifelines?.();
  if (!had) return [];
  const has = after.evaluation.lifelines?.();
  return [ownLosses, lastAdministrator]
    .flatMap((rule) => rule(before, after, had, has))
    .map((message) => ({ guard: 'lockout', message }));
}
