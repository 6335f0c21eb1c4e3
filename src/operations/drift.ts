import { diffAccess } from '../access/diff.js';
import type { LoadedManifests } from '../manifests/load.js';
import type { Json } from '../model/json.js';
import type { AccessChange, TargetPlan } from '../model/plan.js';
import { RingfenceError, type Diagnostic } from '../model/problems.js';
import { draftOf, objectsOf, type State } from '../model/state.js';
import { entryCount, withGrants, without } from '../reconcile/lists.js';
import { ignoredBy } from '../reconcile/ownership.js';
import { lockedError, readLock } from '../store/locks.js';
import { baselinePath, encodeState, loadState, snapshotPath } from '../store/state-file.js';
import type { View } from '../store/store.js';
import { liveConfig, withBackend } from '../project/backend.js';
import { evaluate } from './evaluate.js';
import { planManifests, soundManifests } from './plan.js';
import { forEachTarget, type Project, type Target } from '../project/project.js';
import { desiredFor } from './validate.js';

export interface TargetDrift {
  /** What would bring the target back to its manifests. */
  readonly plan: TargetPlan;
  /** Sensitive access gained since the baseline, through objects that no manifest declares. */
  readonly undeclared: readonly AccessChange[];
  /** Why the plan could not be applied, as when a manifest lists someone who has left. */
  readonly obstacles: readonly Diagnostic[];
}

export interface Drift {
  readonly targets: readonly TargetDrift[];
  /** Why other targets could not be checked. */
  readonly errors: readonly Diagnostic[];
}

export interface DriftOptions {
  /** Who takes the server's undeclared objects, as they are now, for the new baseline. */
  readonly acceptedBy?: string;
}

export function hasDrifted({ plan, undeclared, obstacles }: TargetDrift): boolean {
  return plan.changes.length + plan.violations.length + undeclared.length + obstacles.length > 0;
}

/** Compares the state that the manifests ask for with itself, less what undeclared objects have gained. */
function undeclaredGains(
  target: Target,
  { manifests }: LoadedManifests,
  baseline: State,
  state: State,
): AccessChange[] {
  const { system, config } = target;
  const { next, declared } = desiredFor(target, { state, manifests });
  // `current` follows the manifests' renames, which are no gain.
  const before = desiredFor(target, { state: baseline, manifests, blind: true }).current;
  const ignored = ignoredBy(config);
  const expected = draftOf(next);
  for (const { name: kind, lists = {} } of system.kinds) {
    // Entries that move between lists also do so when a manifest takes them.
    const rules = Object.entries(lists).filter(([, rule]) => !rule.moves);
    for (const [name, resource] of objectsOf(next, kind)) {
      if (declared.get(kind)?.has(name) || ignored(kind, name)) continue;
      const old = objectsOf(before, kind).get(name)?.spec;
      const trimmed = rules.flatMap(([field, rule]): [string, Json][] => {
        const gained = without(rule, withGrants(rule, old?.[field], resource.spec[field]), old?.[field]);
        return entryCount(gained) > 0 ? [[field, without(rule, resource.spec[field], gained)]] : [];
      });
      if (trimmed.length > 0)
        expected.put(kind, { ...resource, spec: { ...resource.spec, ...Object.fromEntries(trimmed) } });
    }
  }
  const access = diffAccess(evaluate(target, expected, next), evaluate(target, next, expected));
  return access.filter(({ change, sensitive }) => change === 'gain' && sensitive);
}

/** Half of an apply would look like drift. */
async function refuseIfLocked(store: View, target: string): Promise<void> {
  const lock = await readLock(store, target);
  if (lock) throw lockedError(target, lock);
}

async function checkTarget(project: Project, target: Target, options: DriftOptions): Promise<TargetDrift> {
  const { name, system } = target;
  const loaded = await soundManifests(project, target);
  const store = await project.store.view();
  await refuseIfLocked(store, name);
  const snapshot = await loadState(store, snapshotPath(name), system);
  const baseline = (await loadState(store, baselinePath(name), system)) ?? snapshot;
  let obstacles: Diagnostic[] = [];
  const { plan, state } = await withBackend(project, target, {}, (backend) =>
    planManifests(project, target, backend, loaded, { onErrors: (errors) => (obstacles = errors) }),
  );
  if (!liveConfig(target)) return { plan, undeclared: [], obstacles };

  const { acceptedBy } = options;
  const moved = baseline !== undefined && baseline.fingerprint !== plan.fingerprint;
  const undeclared = moved && !acceptedBy ? undeclaredGains(target, loaded, baseline.state, state) : [];
  const text = encodeState(system, state);
  const files = new Map([
    [snapshotPath(name), text],
    [baselinePath(name), baseline && undeclared.length > 0 ? encodeState(system, baseline.state) : text],
  ]);
  await project.store.update(
    `Snapshot ${name}${acceptedBy ? `, accepted by ${acceptedBy}` : ''}`,
    async (view) => {
      await refuseIfLocked(view, name);
      if ((await loadState(view, snapshotPath(name), system))?.fingerprint !== snapshot?.fingerprint)
        throw new RingfenceError(`an apply changed "${name}" while it was being read. Look for drift again.`);
      const writes = new Map<string, string>();
      for (const [path, content] of files) if ((await view.read(path)) !== content) writes.set(path, content);
      return writes;
    },
  );
  return { plan, undeclared, obstacles };
}

/** Reads each target and refreshes its snapshot. One that cannot be read does not hide the others' drift. */
export async function findDrift(project: Project, options: DriftOptions): Promise<Drift> {
  const targets: TargetDrift[] = [];
  try {
    await forEachTarget(project.targets, async (target) =>
      targets.push(await checkTarget(project, target, options)),
    );
    return { targets, errors: [] };
  } catch (error) {
    if (!(error instanceof RingfenceError)) throw error;
    return { targets, errors: error.diagnostics };
  }
}
