import type { LogEvent, StepRecord } from '../../audit/entry.js';
import type { StepObserver } from '../../reconcile/apply.js';
import type { PlannedStep } from '../../reconcile/steps.js';
import type { Project } from '../../project/project.js';
import type { Job } from './execute.js';

/** Logs every step as started before it is sent, so that no crash can hide one. */
export interface Recorder extends StepObserver {
  /** Notes that the steps that were logged ahead, and not reached, were never sent. */
  stop(): void;
  /** How many steps may have reached the server, and the ones that are done. */
  progress(): { readonly sent: number; readonly done: ReadonlySet<PlannedStep> };
}

/** A run that cannot write at all fails on these, so they are logged one by one. */
const singleSteps = 2;
const batches = 3;
const lockCheckMs = 2000;
const longestUnsavedMs = 5 * 60_000;

/** A write to a shared store is a push, and forges allow few of those. A folder takes one for each step. */
function stepsAhead(isShared: boolean, index: number, total: number): number {
  return isShared && index >= singleSteps ? Math.ceil((total - singleSteps) / batches) : 1;
}

function stepEvent(
  { step }: PlannedStep,
  index: number,
  result: StepRecord['result'],
  message?: string,
): LogEvent {
  const { action, kind, name } = step;
  const fields = result === 'started' && step.action === 'update' ? step.fields : undefined;
  return { event: 'step', step: index + 1, result, action, kind, name, fields, message };
}

/** Results are saved with the next write, so that they cost none of their own. */
export function recorderOf(
  { store, onProgress }: Project,
  { target, journal, steps }: Job,
  giveUp?: AbortSignal,
): Recorder {
  const done = new Set<PlannedStep>();
  let [logged, sent, savedAt, checkedAt] = [0, 0, 0, 0];

  async function save(reason: string, events: readonly LogEvent[]): Promise<void> {
    await journal.save(`${reason} of ${steps.length} on ${target.name}`, events);
    savedAt = checkedAt = performance.now();
  }

  return {
    async starting({ step: { action, kind, name } }, index, total) {
      onProgress(`${target.name}: step ${index + 1} of ${total}: ${action} ${kind} "${name}"`);
      if (index >= logged) {
        logged = Math.min(total, index + stepsAhead(store.shared, index, total));
        await save(
          logged === index + 1 ? `Start step ${logged}` : `Start steps ${index + 1} to ${logged}`,
          steps.slice(index, logged).map((planned, offset) => stepEvent(planned, index + offset, 'started')),
        );
      } else if (performance.now() - savedAt > longestUnsavedMs) await save(`Reach step ${index + 1}`, []);
      else if (performance.now() - checkedAt > lockCheckMs) {
        await journal.checkLock();
        checkedAt = performance.now();
      }
      sent = index + 1;
    },
    finished(planned, result, message) {
      if (result === 'done') done.add(planned);
      // A request that was given up may yet arrive, so its step stays in flight.
      if (result !== 'failed' || !giveUp?.aborted)
        journal.note([stepEvent(planned, sent - 1, result, message)]);
    },
    stop: () =>
      journal.note(
        steps.slice(sent, logged).map((planned, offset) => stepEvent(planned, sent + offset, 'planned')),
      ),
    progress: () => ({ sent, done }),
  };
}
