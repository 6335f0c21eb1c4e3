import type { BackendConfig } from '../generated/config.js';
import type { Change, Step } from './change.js';
import { RingfenceError } from './problems.js';
import type { State } from './state.js';

export type LiveBackendConfig = BackendConfig &
  Required<Pick<BackendConfig, 'url' | 'username' | 'passwordEnv'>>;

export type Environment = Readonly<Record<string, string | undefined>>;

/** By kind, the names of the objects whose `onDemand` fields are wanted, in any letter case. */
export type ReadScope = Readonly<Record<string, readonly string[]>>;

export interface ConnectionOptions {
  /** `caFile` is an absolute path. */
  readonly config: LiveBackendConfig;
  readonly password: string;
  /** For proxy settings and the variables that steps name in `secrets`. */
  readonly env: Environment;
  /** Tells the user that a long run is moving. Call it freely: it is rate-limited. */
  readonly progress: (message: string) => void;
  /** Shown with `--verbose`. */
  readonly trace: (message: string) => void;
}

/** The result of testing one assumption. It holds no host name, person's or object's name, or secret. */
export interface Probe {
  readonly assumption: string;
  readonly result: 'ok' | 'warning' | 'failed' | 'untested';
  readonly detail: string;
}

export interface Obstacle {
  readonly change: Change;
  /** Why the server would refuse it, and the fix. */
  readonly refusal: string;
}

export interface Connection {
  /** Reads everything afresh, with `account` set. A read that is incomplete throws. */
  read(scope: ReadScope): Promise<State>;
  /**
   * Follows a `read`. It must be safe after an interrupted run, and where an entry to add is already
   * there. Answers `manual` when it left a part to the administrator.
   */
  write(step: Step): Promise<'done' | 'manual'>;
  /**
   * Follows a `read`. Looks up, by reading only, what would make the server refuse these changes and costs too
   * much to be part of every state, such as who still uses an object that is to be deleted.
   */
  obstacles?(changes: readonly Change[]): Promise<Obstacle[]>;
  /** Tests reach, certificate, login, rights, version and each assumption, by reading only. */
  diagnose(): Promise<Probe[]>;
  close(): Promise<void>;
}

export interface StepCheck {
  /** Shown beside the change: "Uses SQL." */
  readonly notes?: readonly string[];
  /** The parts that must be done by hand, in the words of the vendor's admin client. */
  readonly manual?: readonly string[];
  /** Why this account or target may not make the step, and the fix. It fails the plan. */
  readonly refusal?: string;
  /** The account only reads, and plans for another to apply. Its refusal then fails the apply alone. */
  readonly readOnly?: boolean;
}

export interface LiveBackend {
  /** Judges from the state that the plan read, so that it also works on a snapshot. */
  check(step: Step, state: State, config: LiveBackendConfig): StepCheck;
  /** Sends nothing until the connection is used. */
  connect(options: ConnectionOptions): Connection;
}

/** A write was sent and no answer came. It is settled by reading, never by sending it again. */
export class LostReply extends RingfenceError {}
