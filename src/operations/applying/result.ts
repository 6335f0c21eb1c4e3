import type { Change } from '../../model/change.js';

export interface TargetResult {
  readonly name: string;
  readonly created: number;
  readonly updated: number;
  readonly deleted: number;
  /** The run's name in the audit log. Absent when there was nothing to do. */
  readonly run?: string;
  /** The run stopped on this target. The counts are of what it finished, and the log has the rest. */
  readonly incomplete?: true;
}

export function resultOf(name: string, changes: readonly Change[], run: string | undefined): TargetResult {
  const count = (action: Change['action']): number =>
    changes.filter((change) => change.action === action).length;
  return {
    name,
    created: count('create'),
    updated: count('update'),
    deleted: count('delete'),
    ...(run && { run }),
  };
}
