import { runsSince } from '../../audit/recent.js';
import type { LoggedChange } from '../../audit/runs.js';
import { isListChange } from '../../model/change.js';
import { dayAt } from '../../model/days.js';
import { draftOf, objectsOf, type State } from '../../model/state.js';
import { kindNamed, type System } from '../../model/system.js';
import { todayIn, type Project, type Target } from '../../project/project.js';
import { withGrants, without } from '../../reconcile/lists.js';
import { soundManifests } from '../plan.js';
import type { Planned } from '../planning/review.js';
import { differenceOf, reviewedIn } from './compare.js';
import type { Pending } from './merges.js';
import { accessEffects, beyond } from './outline.js';
import { planFrom, quietly } from './replan.js';

/** The state with the entries that these changes took away put back. */
function before(system: System, state: State, changes: readonly LoggedChange[]): State {
  const draft = draftOf(state);
  for (const { kind, name, fields = [] } of changes.toReversed()) {
    for (const { path, added, removed } of fields.filter(isListChange)) {
      const [object, rule] = [objectsOf(draft, kind).get(name), kindNamed(system, kind).lists?.[path]];
      if (object === undefined || rule === undefined) continue;
      const list = withGrants(rule, without(rule, object.spec[path], added), removed);
      draft.put(kind, { ...object, spec: { ...object.spec, [path]: list } });
    }
  }
  return draft;
}

/** Whether the plan would have been a reviewed one at an earlier time, with `expire` not yet run. */
async function wasReviewedAt(
  project: Project,
  target: Target,
  { plan, state }: Planned,
  { merges, direct }: Pending,
  time: number,
): Promise<boolean> {
  const asOf = dayAt(new Date(time), project.config.timeZone);
  if (asOf >= todayIn(project)) return false;
  const expired = (await runsSince(await project.store.view(), time))
    .filter((run) => run.target === target.name && run.command === 'expire')
    .flatMap(({ changes }) => changes.filter(({ result }) => result === 'done'));
  const manifests = await soundManifests(quietly(project), target, { asOf });
  const then = await planFrom(project, target, plan, before(target.system, state, expired), manifests);
  if (then === undefined || differenceOf(target.system, then, merges)) return false;

  const gains = accessEffects(plan.access.filter(({ change }) => change === 'gain'));
  const unseen = beyond(gains, reviewedIn(merges, plan));
  if (unseen.length === 0) return true;
  // A reviewed request may put off an end that has come since. No date may itself give anything.
  if (direct || merges.some(({ reviews }) => reviews.length === 0)) return false;
  const undated = await planFrom(project, target, plan, state, manifests);
  return undated !== undefined && beyond(unseen, accessEffects(undated.access)).length === 0;
}

/** Whether a plan differs from what was reviewed only because dates have passed since. */
export async function differsByDates(
  project: Project,
  target: Target,
  planned: Planned,
  pending: Pending,
): Promise<boolean> {
  const reviewed = Math.min(...pending.merges.flatMap(({ reviewedAt }) => reviewedAt ?? []));
  for (const time of [reviewed, Date.parse(pending.applied?.time ?? '')].filter(Number.isFinite)) {
    if (await wasReviewedAt(project, target, planned, pending, time)) return true;
  }
  return false;
}
