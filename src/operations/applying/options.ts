import type { Start } from '../../audit/entry.js';
import type { Origin } from '../../audit/signature.js';
import type { Change } from '../../model/change.js';
import type { Plan, TargetPlan } from '../../model/plan.js';
import { liveConfig } from '../../project/backend.js';
import type { Target } from '../../project/project.js';
import type { HasEnded } from '../../store/locks.js';
import type { TargetResult } from './result.js';
import type { Interruption } from './stopping.js';

export interface ApplyOptions {
  /** Guards to override. */
  readonly allow?: readonly string[];
  /** Stops the run after the step in hand. */
  readonly signal?: Interruption;
  /** For the audit log. What is left out comes from the environment. */
  readonly origin?: Origin;
  /** Hears of each target as it is finished, so also of those before one that fails. */
  readonly onApplied?: (result: TargetResult) => void;
  /** Hears of a target that the run may have changed in part before it failed. */
  readonly onStopped?: (result: TargetResult) => void;
}

/** For an operation that makes its own plan. */
export interface ReviewedOptions extends ApplyOptions {
  /** Sees the plan before guards and policies are enforced. */
  readonly onPlan?: (plan: Plan) => void | Promise<void>;
  /** Asked once, when there is something to do and nothing forbids it. It refuses by throwing. */
  readonly confirm?: () => Promise<void>;
}

export interface RunOptions extends ReviewedOptions {
  /** Makes the run a rollback of this one. */
  readonly undoes?: string;
  /** How the log names a run that is no rollback. Default: `apply`. */
  readonly command?: 'apply' | 'expire';
  /** Runs once a target is locked, before it is planned. It refuses by throwing. */
  readonly onLocked?: (target: string) => Promise<void>;
  /** Lets the run take over a lock whose CI run has ended. */
  readonly hasEnded?: HasEnded;
  /** The pull requests that showed a change to their reviewers. It is asked after `onPlan`. */
  readonly shownBy?: (target: string, change: Change) => readonly number[];
}

/** What the log says of a run with these options. */
export function startOf(
  target: Target,
  plan: TargetPlan | undefined,
  actor: string,
  { undoes, allow, origin, command = 'apply' }: RunOptions,
): Start {
  const overrides = plan?.guards.filter(({ guard }) => allow?.includes(guard)) ?? [];
  return {
    command: undoes === undefined ? command : 'rollback',
    undoes,
    system: target.system.name,
    url: liveConfig(target)?.url,
    scope: plan?.scope,
    allowedBy: origin?.allowedBy ?? (overrides.length > 0 ? actor : undefined),
    ...(overrides.length > 0 && { overrides }),
  };
}
