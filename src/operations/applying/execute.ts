import type { LogEvent, Start } from '../../audit/entry.js';
import type { Journal } from '../../audit/journal.js';
import type { Change } from '../../model/change.js';
import { equal } from '../../model/json.js';
import { RingfenceError, messageOf, type Diagnostic } from '../../model/problems.js';
import { objectsOf, type State } from '../../model/state.js';
import {
  Interrupted,
  applySteps,
  type LiveRun,
  type ReadBack,
  type StepObserver,
} from '../../reconcile/apply.js';
import { withChanges } from '../../reconcile/diff.js';
import type { PlannedStep } from '../../reconcile/steps.js';
import { baselinePath, encodeState, snapshotPath, statePath } from '../../store/state-file.js';
import type { Backend } from '../../project/backend.js';
import type { Planned } from '../planning/review.js';
import type { Project, Target } from '../../project/project.js';

/** A locked target with its plan. */
export interface Job extends Planned {
  readonly target: Target;
  readonly backend: Backend;
  readonly journal: Journal;
  /** The plan as writes to a server. The stored backend needs none. */
  readonly steps: readonly PlannedStep[];
  /** What drift is measured from, if it has ever been looked for. */
  readonly baseline?: State;
  readonly shownBy: (change: Change) => readonly number[] | undefined;
}

export function changeEvent(
  change: Change,
  result: 'planned' | 'done' | 'refused' | 'failed',
  pullRequests?: readonly number[],
  steps?: number,
): LogEvent {
  const { action, kind, name, previousName, before, after, stated, fields, secrets } = change;
  return {
    event: 'change',
    result,
    action,
    kind,
    name,
    previousName,
    before,
    after,
    stated,
    fields,
    secrets,
    pullRequests,
    steps,
  };
}

function unmetError({ kind, name, manual }: Change, faults: readonly string[], command: string): Diagnostic {
  const message = manual
    ? `${kind} "${name}" is not done (${faults.join('; ')}). Do this by hand, then run "ringfence ${command}" again: ${manual.join(' ')}`
    : `the server accepted the change to ${kind} "${name}" but does not show it: ${faults.join('; ')}. Check that this release and account can set it.`;
  return { severity: 'error', message };
}

/** A step's result is saved with the start of the next, which follows at once, so a step costs one write. */
function stepRecorder(project: Project, { target, journal }: Job): StepObserver {
  let number = 0;
  return {
    starting({ step }, index, total) {
      const { action, kind, name } = step;
      const fields = step.action === 'update' ? step.fields : undefined;
      number = index + 1;
      project.onProgress(`${target.name}: step ${number} of ${total}: ${action} ${kind} "${name}"`);
      return journal.save(`Start step ${number} of ${total} on ${target.name}`, [
        { event: 'step', step: number, result: 'started', action, kind, name, fields },
      ]);
    },
    finished({ step: { action, kind, name } }, result, message) {
      journal.note([{ event: 'step', step: number, result, action, kind, name, message }]);
    },
  };
}

/** Where the server differs from the plan, a rollback must know what it really held. */
function readBackEvents(changes: readonly Change[], { state, unmet }: ReadBack): LogEvent[] {
  const shortfalls = new Map(unmet.map(({ change, faults }) => [change, faults.join('; ')]));
  return changes.flatMap((change): LogEvent[] => {
    const { kind, name } = change;
    const [after, message] = [objectsOf(state, kind).get(name)?.spec, shortfalls.get(change)];
    if (message === undefined && equal(after, change.after)) return [];
    return [
      { event: 'read-back', result: message === undefined ? 'done' : 'failed', kind, name, after, message },
    ];
  });
}

async function executeLive(
  project: Project,
  job: Job,
  live: Pick<LiveRun, 'connection' | 'signal' | 'command'>,
): Promise<void> {
  const { target, journal, plan, steps } = job;
  const { name, system } = target;
  const counts = new Map<Change, number>();
  for (const { change } of steps) counts.set(change, (counts.get(change) ?? 0) + 1);
  journal.note(
    plan.changes.map((change) =>
      changeEvent(change, 'planned', job.shownBy(change), counts.get(change) ?? 0),
    ),
  );

  const observer = stepRecorder(project, job);
  const readBack = await applySteps({ ...live, system, scope: plan.scope, observer }, plan.changes, steps);
  journal.note(readBackEvents(plan.changes, readBack));
  const faults = readBack.unmet.map(({ change, faults }) => unmetError(change, faults, live.command));
  const files = new Map([[snapshotPath(name), encodeState(system, readBack.state)]]);
  // What came through an apply is no drift, even if its manifest is deleted before the next check.
  if (job.baseline) {
    const unmet = new Set(readBack.unmet.map(({ change }) => change));
    const made = plan.changes.filter((change) => !unmet.has(change));
    files.set(baselinePath(name), encodeState(system, withChanges(system, job.baseline, made)));
  }
  await journal.save(
    `Snapshot ${name}`,
    faults.length === 0 ? [{ event: 'end', result: 'done' }] : [],
    files,
  );
  if (faults.length > 0) throw new RingfenceError(faults);
}

/** The state and the entries that describe it are one write, so no crash can part them. */
function executeStored({ target: { name, system }, journal, plan, state, shownBy }: Job): Promise<void> {
  return journal.save(
    `Apply to ${name}`,
    [
      ...plan.changes.map((change) => changeEvent(change, 'done', shownBy(change))),
      { event: 'end', result: 'done' },
    ],
    new Map([[statePath(name), encodeState(system, withChanges(system, state, plan.changes))]]),
  );
}

/** Makes a job's changes, and logs them whatever comes of it. */
export async function execute(project: Project, job: Job, start: Start, signal?: AbortSignal): Promise<void> {
  const {
    backend: { connection },
    journal,
    plan,
  } = job;
  const command = start.undoes === undefined ? start.command : `rollback ${start.undoes}`;
  journal.note([{ event: 'start', ...start }]);
  try {
    await (connection ? executeLive(project, job, { connection, signal, command }) : executeStored(job));
  } catch (error) {
    if (!connection)
      journal.note(plan.changes.map((change) => changeEvent(change, 'failed', job.shownBy(change))));
    const result = error instanceof Interrupted ? 'interrupted' : 'failed';
    journal.note([{ event: 'end', result, message: messageOf(error) }]);
    throw error;
  }
}
