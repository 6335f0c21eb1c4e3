import { signatureOf } from '../audit/signature.js';
import type { LockFile } from '../generated/lock.js';
import { addDays } from '../model/days.js';
import type { TargetPlan } from '../model/plan.js';
import { RingfenceError, type Diagnostic } from '../model/problems.js';
import type { State } from '../model/state.js';
import { LockedError, readLock } from '../store/locks.js';
import { baselinePath, encodeState, loadState, snapshotPath } from '../store/state-file.js';
import type { View } from '../store/store.js';
import { liveConfig, withBackend } from '../project/backend.js';
import { planManifests, soundManifests } from './plan.js';
import { givenWrites } from '../project/given.js';
import { planFrom, quietly } from './reviewing/replan.js';
import { forEachTarget, todayIn, type Project, type Target } from '../project/project.js';
import {
  hasUndeclared,
  nothingUndeclared,
  undeclaredChanges,
  type Undeclared,
} from './planning/undeclared.js';

export interface TargetDrift extends Undeclared {
  /** What would bring the target back to its manifests. */
  readonly plan: TargetPlan;
  /** Why the plan could not be applied, as when a manifest lists someone who has left. */
  readonly obstacles: readonly Diagnostic[];
}

export interface Drift {
  readonly targets: readonly TargetDrift[];
  /** Why other targets could not be checked. */
  readonly errors: readonly Diagnostic[];
  /** Those of them that only an apply at work kept from being checked. */
  readonly busy: readonly string[];
  readonly acceptedBy?: string;
}

export interface DriftOptions {
  /** Takes the server's undeclared objects, as they are, for the new baseline. */
  readonly accept?: boolean;
  /** Whether a lock's apply is still at work. Default: every lock's is. */
  readonly isAtWork?: (lock: LockFile) => Promise<boolean>;
}

export function hasDrifted(drift: TargetDrift): boolean {
  const { plan, obstacles } = drift;
  return plan.changes.length + plan.violations.length + obstacles.length > 0 || hasUndeclared(drift);
}

/** Half of an apply would look like drift. */
async function refuseIfLocked(store: View, target: string): Promise<void> {
  const lock = await readLock(store, target);
  if (lock) throw new LockedError(target, lock);
}

/** An apply began and ended while the target was being read. */
class Overtaken extends RingfenceError {}

/** What ended only yesterday is left for today's `expire`, whichever of the two jobs runs first. */
async function withDayOfGrace(
  project: Project,
  target: Target,
  plan: TargetPlan,
  state: State,
): Promise<TargetPlan> {
  if (plan.changes.length === 0 || plan.access.some(({ change }) => change === 'gain')) return plan;
  const manifests = soundManifests(quietly(project), target, { asOf: addDays(todayIn(project), -1) });
  const yesterday = await planFrom(project, target, plan, state, manifests);
  return yesterday?.changes.length === 0 ? yesterday : plan;
}

async function checkTarget(project: Project, target: Target, acceptedBy?: string): Promise<TargetDrift> {
  const { name, system } = target;
  const loaded = await soundManifests(project, target);
  const store = await project.store.view();
  await refuseIfLocked(store, name);
  const snapshot = await loadState(store, snapshotPath(name), system);
  const baseline = (await loadState(store, baselinePath(name), system)) ?? snapshot;
  let obstacles: Diagnostic[] = [];
  const { plan: today, state } = await withBackend(project, target, {}, (backend) =>
    planManifests(project, target, backend, loaded, { onErrors: (errors) => (obstacles = errors) }),
  );
  const plan = await withDayOfGrace(project, target, today, state);
  if (!liveConfig(target)) return { plan, ...nothingUndeclared, obstacles };

  const moved = baseline !== undefined && baseline.fingerprint !== plan.fingerprint;
  const found =
    moved && !acceptedBy ? undeclaredChanges(target, loaded, baseline.state, state) : nothingUndeclared;
  const text = encodeState(system, state);
  const files = new Map([
    [snapshotPath(name), text],
    [baselinePath(name), baseline && hasUndeclared(found) ? encodeState(system, baseline.state) : text],
  ]);
  await project.store.update(
    `Snapshot ${name}${acceptedBy ? `, accepted by ${acceptedBy}` : ''}`,
    async (view) => {
      await refuseIfLocked(view, name);
      if ((await loadState(view, snapshotPath(name), system))?.fingerprint !== snapshot?.fingerprint)
        throw new Overtaken(`an apply changed "${name}" while it was being read. Look for drift again.`);
      const writes = new Map(await givenWrites(view, target, { state }));
      for (const [path, content] of files) if ((await view.read(path)) !== content) writes.set(path, content);
      return writes;
    },
  );
  return { plan, ...found, obstacles };
}

/** Reads each target and refreshes its snapshot. One that cannot be read does not hide the others' drift. */
export async function findDrift(project: Project, options: DriftOptions = {}): Promise<Drift> {
  const targets: TargetDrift[] = [];
  const busy: string[] = [];
  const acceptedBy = options.accept ? (await signatureOf(project.root, project.env)).actor : undefined;
  try {
    await forEachTarget(project.targets, async (target) => {
      try {
        targets.push(await checkTarget(project, target, acceptedBy));
      } catch (error) {
        const locked = error instanceof LockedError && ((await options.isAtWork?.(error.lock)) ?? true);
        if (locked || error instanceof Overtaken) busy.push(target.name);
        throw error;
      }
    });
    return { targets, errors: [], busy, acceptedBy };
  } catch (error) {
    if (!(error instanceof RingfenceError)) throw error;
    return { targets, errors: error.diagnostics, busy, acceptedBy };
  }
}
