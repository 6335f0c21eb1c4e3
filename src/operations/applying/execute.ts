import type { LogEvent, Start } from '../../audit/entry.js';
import type { Journal } from '../../audit/journal.js';
import type { Change } from '../../model/change.js';
import { equal } from '../../model/json.js';
import { RingfenceError, messageOf, type Diagnostic } from '../../model/problems.js';
import { objectsOf, type State } from '../../model/state.js';
import { Interrupted, applySteps, type LiveRun, type ReadBack } from '../../reconcile/apply.js';
import { withChanges } from '../../reconcile/diff.js';
import type { PlannedStep } from '../../reconcile/steps.js';
import { baselinePath, encodeState, snapshotPath, statePath } from '../../store/state-file.js';
import type { Backend } from '../../project/backend.js';
import type { Planned } from '../planning/review.js';
import type { Project, Target } from '../../project/project.js';
import { recorderOf } from './recorder.js';
import type { Interruption } from './stopping.js';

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
  const { action, kind, name, previousName, before, after, stated, fields, secrets, listed, memberships } =
    change;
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
    listed,
    memberships,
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
  job: Job,
  live: Omit<LiveRun, 'system' | 'scope'>,
  onUnmet: (change: Change) => void,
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

  const readBack = await applySteps({ ...live, system, scope: plan.scope }, plan.changes, steps);
  journal.note(readBackEvents(plan.changes, readBack));
  for (const { change } of readBack.unmet) onUnmet(change);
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

export interface Execution {
  readonly start: Start;
  readonly signal?: Interruption;
  /** The run has failed, and the backend may have changed. It had finished these changes. */
  readonly onStopped: (finished: readonly Change[]) => void;
}

/** Makes a job's changes, and logs them whatever comes of it. */
export async function execute(
  project: Project,
  job: Job,
  { start, signal, onStopped }: Execution,
): Promise<void> {
  const { backend, journal, plan, steps } = job;
  const { connection } = backend;
  const command = start.undoes === undefined ? start.command : `rollback ${start.undoes}`;
  const observer = recorderOf(project, job, signal?.giveUp);
  const unfinished = new Set<Change>();
  journal.note([{ event: 'start', ...start }]);
  try {
    await (connection
      ? executeLive(job, { connection, signal, command, observer }, (change) => unfinished.add(change))
      : executeStored(job));
  } catch (error) {
    observer.stop();
    if (!connection)
      journal.note(plan.changes.map((change) => changeEvent(change, 'failed', job.shownBy(change))));
    const result = error instanceof Interrupted || signal?.giveUp?.aborted ? 'interrupted' : 'failed';
    journal.note([{ event: 'end', result, message: messageOf(error) }]);

    const { sent, done } = observer.progress();
    for (const step of steps) if (!done.has(step)) unfinished.add(step.change);
    if (sent > 0)
      onStopped([...new Set(steps.map(({ change }) => change))].filter((change) => !unfinished.has(change)));
    throw error;
  }
}
