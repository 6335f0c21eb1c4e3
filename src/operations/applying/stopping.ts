import { RingfenceError, messageOf } from '../../model/problems.js';
import type { Backend } from '../../project/backend.js';
import { Interrupted } from '../../reconcile/apply.js';

/** Stops a run after the step in hand. Once `giveUp` is aborted as well, the run does not wait for that step. */
export type Interruption = AbortSignal & { readonly giveUp?: AbortSignal };

/** Stops waiting for `work` when the signal is aborted, and does not start it afterwards. */
export async function unlessGivenUp<T>(signal: AbortSignal | undefined, work: () => Promise<T>): Promise<T> {
  if (signal === undefined) return work();
  let giveUp = (): void => {};
  try {
    return await new Promise<T>((resolve, reject) => {
      giveUp = () => reject(new Interrupted('interrupted without waiting for an answer.'));
      signal.addEventListener('abort', giveUp);
      if (signal.aborted) giveUp();
      else work().then(resolve, reject);
    });
  } finally {
    signal.removeEventListener('abort', giveUp);
  }
}

/** The same backend, whose requests can be given up. */
export function impatient(backend: Backend, signal: AbortSignal | undefined): Backend {
  const { connection } = backend;
  if (connection === undefined || signal === undefined) return backend;
  return {
    ...backend,
    read: (scope) => unlessGivenUp(signal, () => backend.read(scope)),
    connection: {
      ...connection,
      read: (scope) => unlessGivenUp(signal, () => connection.read(scope)),
      write: (step) => unlessGivenUp(signal, () => connection.write(step)),
      close() {
        // Closing waits for the request in hand, and must not hold up the unlocking of other targets.
        const closed = connection.close().catch(() => {});
        return unlessGivenUp(signal, () => closed).catch(() => {});
      },
    },
  };
}

/** Runs every clean-up, last first. One that fails must not hide why the run stopped. */
export async function cleanUpAfter<T>(
  cleanUps: (() => Promise<void> | undefined)[],
  work: Promise<T>,
): Promise<T> {
  const [outcome] = await Promise.allSettled([work]);
  const failures: unknown[] = [];
  for (const cleanUp of cleanUps.reverse()) await cleanUp()?.catch((error: unknown) => failures.push(error));
  if (failures.length === 0) return work;
  const errors = outcome.status === 'rejected' ? [outcome.reason as unknown, ...failures] : failures;
  throw new RingfenceError([
    ...errors.flatMap((error) =>
      error instanceof RingfenceError
        ? error.diagnostics
        : [{ severity: 'error' as const, message: messageOf(error) }],
    ),
    {
      severity: 'error',
      message:
        'the run could not close its record, and may have left a lock. See "ringfence log", then run "ringfence unlock".',
    },
  ]);
}
