import type { TargetConfig } from '../generated/config.js';
import type { LiveBackend } from './backend.js';
import type { Change, Guard } from './change.js';
import type { Checks } from './check.js';
import type { Evaluation } from './evaluation.js';
import type { Kind, Manifest, Table } from './kind.js';
import { RingfenceError, type Path } from './problems.js';
import type { Draft, State, Upgrades } from './state.js';

/** A field of an object. It is shown at the manifest's line, or at the target when none declares it. */
export interface Place {
  readonly kind: string;
  readonly name: string;
  /** Starts inside `spec`. */
  readonly path?: Path;
}

/** The state that a plan would leave, before it is compared with the present one. */
export interface Projection {
  /** The backend's state, with the plan's renames already applied. */
  readonly current: State;
  readonly next: Draft;
  readonly config: TargetConfig;
  /** The manifest of an object in `next`, with its spec prepared and its references respelled. */
  readonly declared: (kind: string, name: string) => Manifest | undefined;
  readonly error: (place: Place | undefined, message: string) => void;
  readonly warn: (place: Place | undefined, message: string) => void;
}

/** Everything that ringfence knows about one vendor's product. */
export interface System extends Upgrades {
  /** As in `system:` and `apiVersion: <name>/v1`. */
  readonly name: string;
  /** In dependency order: a kind comes after those it needs in order to be created. */
  readonly kinds: readonly Kind[];
  readonly tables?: readonly Table[];
  /** Two names in a kind or directory namespace are the same when their keys are. */
  key(name: string, namespace: string): string;
  /** Directory namespaces whose names the vendor fixes, so that spacing and dashes do not matter in them. */
  readonly catalogues?: readonly string[];
  /** Facts that give access, and that an administrator can change although no manifest can. Drift compares them. */
  readonly editableFacts?: readonly string[];
  /** A fresh install: where the stored backend starts. */
  factory(): State;
  /**
   * Adds what the vendor does on its own to `next`, and checks the rules that span objects. A fault that
   * the backend already has, in an object that no manifest declares, is no error.
   */
  settle(projection: Projection): void;
  /** Consequences of a change for its reviewer. It is called for each one, so it must be quick. */
  notes?(change: Change, before: State, after: State): string[];
  /** Those that do not follow from who holds what. The evaluation's `lifelines` give the rest. */
  guards?(before: State, after: State, changes: readonly Change[]): Guard[];
  /** `other` is the state it will be compared with: on the stored backend, its people exist here too. */
  evaluate(state: State, config: TargetConfig, other?: State): Evaluation;
  readonly checks?: Checks;
  /** Loaded on demand, so that offline commands start without the network libraries. */
  live(): Promise<LiveBackend>;
}

export function kindNamed(system: System, name: string): Kind {
  const kind = system.kinds.find((candidate) => candidate.name === name);
  if (kind === undefined)
    throw new RingfenceError(
      `${system.name} has no kind "${name}". If a newer ringfence wrote this, upgrade.`,
    );
  return kind;
}
