import type { Change } from '../../model/change.js';
import { RingfenceError, type Diagnostic } from '../../model/problems.js';
import type { Backend } from '../../project/backend.js';
import type { Target } from '../../project/project.js';
import { cannot } from './annotate.js';

/** Refuses changes that a server would stop halfway through an apply. It follows a read of that server. */
export async function refuseObstacles(
  target: Target,
  { connection }: Backend,
  changes: readonly Change[],
  onErrors?: (errors: Diagnostic[]) => void,
): Promise<void> {
  const obstacles = (await connection?.obstacles?.(changes)) ?? [];
  const errors = obstacles.map(({ change, refusal }): Diagnostic => ({
    severity: 'error',
    message: cannot(change, refusal),
    position: target.locate([]),
  }));
  if (errors.length === 0) return;
  if (onErrors === undefined) throw new RingfenceError(errors);
  onErrors(errors);
}
