import type { Change } from '../../model/change.js';
import { objectsOf, type State } from '../../model/state.js';
import { kindNamed } from '../../model/system.js';
import { memberLists } from '../../reconcile/crossings.js';
import { impliedBy } from '../../reconcile/implied.js';
import { namesIn } from '../../reconcile/people-lists.js';
import { address } from '../../reconcile/renames.js';
import type { Desired } from '../../reconcile/desired.js';
import type { Reporter } from '../../reconcile/reporter.js';
import { stepsFor, type PlannedStep } from '../../reconcile/steps.js';
import type { BackendReader } from '../../project/backend.js';
import type { Target } from '../../project/project.js';

export const cannot = ({ action, kind, name }: Change, refusal: string): string =>
  `cannot ${action} ${kind} "${name}": ${refusal}`;

const reclaims = 'Takes back access that ringfence gave and no manifest declares.';

const replacesSecret = 'Sending the secret replaces the present one, even if a person has chosen their own.';

/** Adds each change's notes and manual steps, and reports those that the backend may not make. */
export function annotate(
  { system, locate }: Target,
  { check }: BackendReader,
  state: State,
  desired: Desired,
  changes: readonly Change[],
  reporter: Reporter,
): Change[] {
  const advice = new Map<Change, { notes: string[]; manual: string[] }>();
  const byHand = new Set<PlannedStep>();
  for (const planned of check ? stepsFor(system, changes, state.account) : []) {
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
    const listed = implied
      ? memberLists(kindNamed(system, kind)).flatMap((field) =>
          namesIn(stated, field).filter((person) => implied(kind, name, person)),
        )
      : [];
    return {
      ...change,
      ...(listed.length > 0 && { listed }),
      ...(notes.length > 0 && { notes }),
      ...(manual.length > 0 && { manual }),
    };
  });
}
