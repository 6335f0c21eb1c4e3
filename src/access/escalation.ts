import type { Access, Question } from '../model/access.js';
import { entryOf } from '../model/memo.js';
import { listed } from '../model/names.js';

const reaching = (access: Access): Question =>
  access.ask(access.evaluation.administrator(), { reachable: true });

/** A warning for each way by which someone could make themselves an administrator, and could not before. */
export function openedPaths(before: Access, after: Access): string[] {
  const now = reaching(after);
  const climbers = now.holders().flatMap(({ subject, answer }) => {
    const { opens, includedIn, unconfirmed } = now.opener(subject)?.holding ?? {};
    // A role whose contents are unknown might open anything, and its own line in the plan says so.
    if (!opens || (includedIn?.unconfirmed !== undefined && unconfirmed !== undefined)) return [];
    return [{ subject, how: opens.how, verdict: answer.verdict }];
  });
  if (climbers.length === 0) return [];
  const then = reaching(before);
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
