import { runsSince } from '../../audit/recent.js';
import { mayHaveChanged } from '../../audit/runs.js';
import type { AccessChange, TargetPlan } from '../../model/plan.js';
import type { System } from '../../model/system.js';
import type { Project, Target } from '../../project/project.js';
import { reviewedIn } from './compare.js';
import type { Merge } from './merges.js';
import { accessEffects, beyond, changeEffects, type Outline } from './outline.js';

function showsChanges(shown: Outline, system: System, { changes }: TargetPlan): boolean {
  const effects = changes.flatMap((change) => {
    const stated = { ...change.stated };
    for (const input of system.newInputs ?? []) delete stated[input];
    return changeEffects(system, { ...change, stated });
  });
  return beyond(effects, shown).length === 0;
}

/** Whether the plan is what one merge showed, with no run since then that could have given it another effect. */
async function isUndisturbed(
  { store }: Project,
  { name, system }: Target,
  plan: TargetPlan,
  merge: Merge,
): Promise<boolean> {
  if (!showsChanges(reviewedIn([merge], plan), system, plan)) return false;
  const runs = await runsSince(await store.view(), merge.reviewedAt ?? 0);
  return !runs.some((run) => run.target === name && mayHaveChanged(run));
}

/**
 * Whether a plan differs from reviews by the first release only in what that release worded otherwise or
 * never showed. Whatever it would have shown in the same words, it must have shown.
 */
export async function differsByWording(
  project: Project,
  target: Target,
  plan: TargetPlan,
  merges: readonly Merge[],
): Promise<boolean> {
  const { system } = target;
  const old = merges.filter(({ reviews }) => reviews.some(({ wording }) => wording === undefined));
  if (old.length === 0) return false;
  const reviewed = reviewedIn(merges, plan);
  if (!showsChanges(reviewed, system, plan)) return false;

  const named = new Set(reviewedIn(old, plan).flatMap(({ names }) => names));
  const isReworded = ({ people, permission, subjects }: AccessChange): boolean =>
    people === false ||
    (system.reworded?.includes(permission) === true &&
      subjects.every((name) => named.has(name) || named.has(JSON.stringify(name))));
  const areShown = (entries: readonly AccessChange[]): boolean =>
    beyond(accessEffects(entries), reviewed).length === 0;
  const gains = plan.access.filter(({ change, implied }) => change === 'gain' && !implied);
  if (!areShown(gains.filter((entry) => !isReworded(entry)))) return false;
  if (areShown(gains.filter(({ sensitive }) => sensitive))) return true;
  for (const merge of old) if (await isUndisturbed(project, target, plan, merge)) return true;
  return false;
}
