import type { Change, Step } from '../../model/change.js';
import { counted, listed, sortedSet } from '../../model/names.js';
import { objectsOf, type State } from '../../model/state.js';
import { kindNamed } from '../../model/system.js';
import { memberLists } from '../../reconcile/crossings.js';
import type { Excess } from '../../reconcile/excess.js';
import { impliedBy } from '../../reconcile/implied.js';
import { namesIn } from '../../reconcile/people-lists.js';
import { address } from '../../reconcile/renames.js';
import type { Desired } from '../../reconcile/desired.js';
import type { Reporter } from '../../reconcile/reporter.js';
import { routeOf, type Route } from '../../reconcile/safe-order.js';
import type { PlannedStep } from '../../reconcile/steps.js';
import type { BackendReader } from '../../project/backend.js';
import type { Target } from '../../project/project.js';

export const cannot = ({ action, kind, name }: Change, refusal: string): string =>
  `cannot ${action} ${kind} "${name}": ${refusal}`;

const reclaims = 'Takes back access that ringfence gave and no manifest declares.';

const replacesSecret = 'Sending the secret replaces the present one, even if a person has chosen their own.';

function holders(excess: readonly Excess[]): string {
  const shown = excess
    .slice(0, 3)
    .map(({ subjects, holding }) => `${listed(subjects)} would hold ${holding}`);
  const rest = excess.slice(shown.length);
  const others = listed(sortedSet(rest.flatMap(({ subjects }) => subjects)));
  const more = rest.length > 0 ? ` (and ${counted(rest.length, 'more permission')}, for ${others})` : '';
  return `${shown.join('; ')}${more}, which is wider than both the present and the planned state`;
}

/** What people hold on the way and at neither end, and how to avoid it. */
function warningsOf(route: Route, byHand: ReadonlySet<PlannedStep>): string[] {
  const { steps, overreach } = route;
  const label = ({ kind, name }: Step): string => `${kind} "${name}"`;
  if (overreach) {
    const [from, until] = [label(overreach.from), label(overreach.until)];
    return [
      `Between the steps on ${from} and ${until}, ${holders(overreach.excess)}. No order of steps was found that avoids it. Split the plan in two: first apply only what takes access away, then the rest.`,
    ];
  }
  if (byHand.size === 0) return [];
  const stop = steps.findIndex(({ waitsFor }) => waitsFor.some((earlier) => byHand.has(earlier)));
  const excess = route.excessAfter(
    steps.slice(0, stop < 0 ? undefined : stop).filter((step) => !byHand.has(step)),
  );
  const names = listed([...new Set([...byHand].map(({ step }) => label(step)))]);
  return excess.length > 0
    ? [
        `Until the manual steps on ${names} are done, ${holders(excess)}. Split the plan in two: do those first, then apply the rest.`,
      ]
    : [];
}

/** Adds each change's notes and manual steps, and reports those that the backend may not make. */
export function annotate(
  { system, config, locate }: Target,
  { check }: BackendReader,
  state: State,
  desired: Desired,
  changes: readonly Change[],
  reporter: Reporter,
): Change[] {
  const advice = new Map<Change, { notes: string[]; manual: string[] }>();
  const byHand = new Set<PlannedStep>();
  const route = check && routeOf(system, config, state, changes);
  for (const planned of route?.steps ?? []) {
    const { step, change, waitsFor } = planned;
    const { notes = [], manual = [], refusal, readOnly } = check?.(step, state) ?? {};
    const known = advice.get(change) ?? { notes: [], manual: [] };
    advice.set(change, known);
    known.notes.push(...notes);
    known.manual = known.manual.concat(manual);
    if (manual.length > 0) byHand.add(planned);
    const open = waitsFor.find((earlier) => byHand.has(earlier))?.step;
    if (open)
      known.notes.push(
        `Its additions wait for the manual steps on ${open.kind} "${open.name}", because they would give access that those take away.`,
      );
    if (refusal === undefined) continue;
    const position =
      desired.declared.get(step.kind)?.get(step.name)?.locate(['metadata', 'name']) ?? locate([]);
    if (readOnly) known.notes.push('This account only reads, so it cannot apply this.');
    else reporter.error(position, cannot(change, refusal));
  }
  for (const warning of route ? warningsOf(route, byHand) : []) reporter.warn(locate([]), warning);
  const implied = impliedBy(system, changes, (kind, name) => objectsOf(desired.next, kind).get(name)?.spec);
  return changes.map((change) => {
    const { notes: checked = [], manual = [] } = advice.get(change) ?? {};
    const notes = [
      ...new Set([...(system.notes?.(change, desired.current, desired.next) ?? []), ...checked]),
      ...(desired.reclaimed.has(address(change.kind, change.name)) ? [reclaims] : []),
      ...(change.action === 'update' && change.secrets ? [replacesSecret] : []),
    ];
    const { kind, name } = change;
    const stated = desired.declared.get(kind)?.get(name)?.spec;
    const both = implied
      ? memberLists(kindNamed(system, kind)).flatMap((field) =>
          namesIn(stated, field).filter((person) => implied(kind, name, person)),
        )
      : [];
    return {
      ...change,
      ...(both.length > 0 && { listed: both }),
      ...(notes.length > 0 && { notes }),
      ...(manual.length > 0 && { manual }),
    };
  });
}
