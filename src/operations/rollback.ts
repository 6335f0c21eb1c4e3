import { readLog } from '../audit/chain.js';
import { inverseOf, type Restoration } from '../audit/inverse.js';
import { bystanders, lossesOf, manifestOf, withoutNewSettings } from '../audit/restore.js';
import { isNamed, mayHaveChanged, runsOf, type Run } from '../audit/runs.js';
import { isListChange } from '../model/change.js';
import { isList } from '../model/json.js';
import { listed, sortedSet } from '../model/names.js';
import { RingfenceError, type Diagnostic } from '../model/problems.js';
import type { State } from '../model/state.js';
import type { Desired } from '../reconcile/desired.js';
import { address, renamed } from '../reconcile/renames.js';
import { upgradedChange } from '../reconcile/upgrade.js';
import { liveConfig, type BackendReader } from '../project/backend.js';
import { soundManifests } from './plan.js';
import { refuseObstacles } from './planning/obstacles.js';
import { review, type Planned } from './planning/review.js';
import { runPlans, type TargetResult } from './apply.js';
import type { ReviewedOptions } from './applying/options.js';
import type { Planner } from './applying/planners.js';
import type { Project, Target } from '../project/project.js';
import { desiredFor } from './validate.js';

export interface RollbackOptions extends ReviewedOptions {
  /** The run's ID. Default: the last that changed something. */
  readonly run?: string;
  /** Hears which run it is, before anything is planned. */
  readonly onRun?: (run: Run) => void;
}

function chooseRun(project: Project, runs: readonly Run[], name: string | undefined): Run {
  const isCandidate = (run: Run): boolean =>
    mayHaveChanged(run) && project.targets.some((target) => target.name === run.target);
  const named = runs.filter((run) => name === undefined || isNamed(run, name));
  const chosen = named.findLast(isCandidate);
  const names = sortedSet(named.map(({ run }) => run));
  if (name === undefined) {
    // The same command again finishes a rollback that stopped, as it does an apply.
    if (chosen?.undoes !== undefined && chosen.result !== 'done')
      return chooseRun(project, runs, chosen.undoes);
    if (chosen) return chosen;
    throw new RingfenceError('the log has no run that changed anything, so there is nothing to roll back.');
  }
  if (names.length === 0)
    throw new RingfenceError(`the log has no run "${name}". "ringfence log" lists them.`);
  if (names.length > 1) throw new RingfenceError(`"${name}" could be ${listed(names)}. Give the whole name.`);
  if (chosen) return chosen;
  const targets = listed(project.targets.map((target) => target.name));
  throw new RingfenceError(
    `run ${names[0]} changed nothing on ${targets}, so there is nothing to roll back.`,
  );
}

async function trustedRuns({ store }: Project): Promise<Run[]> {
  const { entries, faults } = await readLog(await store.view());
  if (faults.length === 0) return runsOf(entries);
  // An edited entry would otherwise be a way to make changes that nobody reviewed.
  throw new RingfenceError(
    'the audit log is not intact, so a rollback cannot trust it. See "ringfence log --verify", and restore the log or revert the manifests and apply.',
  );
}

/** A run's part on one target, then each run that has changed the target since. Empty when it had none. */
function historyFrom(runs: readonly Run[], name: string, target: Target): Run[] {
  const changing = runs.filter((run) => run.target === target.name && mayHaveChanged(run));
  const index = changing.findLastIndex(({ run }) => run === name);
  return index < 0 ? [] : changing.slice(index);
}

/** The stored backend's lists may name people who have no object. Whom no later run has listed was there before. */
function listedBefore(runs: readonly Run[]): (name: string) => boolean {
  const added = runs.flatMap(({ changes }) =>
    changes.flatMap(({ action, after = {}, fields = [] }) =>
      action === 'create' ? Object.values(after) : fields.filter(isListChange).map((field) => field.added),
    ),
  );
  const names = new Set(added.filter(isList).flat());
  return (name) => !names.has(name);
}

/** The state that putting the objects back leaves. */
function restoredState(
  target: Target,
  { source }: BackendReader,
  state: State,
  restorations: readonly Restoration[],
  [run, ...later]: readonly [Run, ...Run[]],
): Desired {
  const { system } = target;
  const created = new Set(
    restorations.flatMap(({ kind, name, spec }) => (spec ? [] : [address(kind.name, name)])),
  );
  // Only the stored backend can unset a setting.
  const base = source === 'stored' ? withoutNewSettings(state, restorations) : state;
  const restoring = (objects: readonly Omit<Restoration, 'change'>[]): Desired =>
    desiredFor(target, {
      state: base,
      manifests: objects.flatMap((object) => manifestOf(object, base, () => target.locate([]))),
      deletes: (kind, name) => created.has(address(kind.name, name)),
      staysListed: source === 'stored' ? listedBefore(later) : undefined,
      optional: () => `those it had before run ${run.run}`,
    });
  const first = restoring(restorations);
  const pinned = bystanders(system, restorations, first);
  const desired = pinned.length > 0 ? restoring([...restorations, ...pinned]) : first;
  return { ...desired, current: renamed(system, state, desired.renames), unmanaged: 0 };
}

async function planInverse(project: Project, target: Target, name: string): ReturnType<Planner> {
  const { system } = target;
  const loaded = await soundManifests(project, target);

  return async (backend: BackendReader): Promise<Planned> => {
    // Read again under the lock: the run may still have been going.
    const [run, ...later] = historyFrom(await trustedRuns(project), name, target);
    if (run?.system !== system.name || run.url !== liveConfig(target)?.url)
      throw new RingfenceError(
        `run ${name} changed another backend than "${target.name}" has now, so it cannot be rolled back here.`,
      );
    const { scope = {} } = run;
    const reading = await backend.read(scope);
    const { state } = reading;
    const changes = run.changes.map((change) => upgradedChange(system, state, change));
    const { restorations, conflicts } = inverseOf(system, { ...run, changes }, later, state);
    if (conflicts.length > 0) {
      const fix = 'Nothing was rolled back. Roll back the later runs first, or edit the manifests and apply.';
      throw new RingfenceError(
        conflicts.map((conflict): Diagnostic => ({ severity: 'error', message: `${conflict}. ${fix}` })),
      );
    }
    const desired = restoredState(target, backend, state, restorations, [run, ...later]);
    // The mass-removal guard weighs a plan against all that the target manages, not only what the run touched.
    const managed = desiredFor(target, { ...loaded, state: desired.current }).declared;
    const { plan, next } = review(project, target, backend, {
      reading,
      scope,
      policies: loaded.policies,
      foreignPolicies: true,
      desired: { ...desired, managed },
    });
    await refuseObstacles(target, backend, plan.changes);
    const losses = restorations.flatMap((restoration) => lossesOf(restoration, state, next));
    return { state, next, plan: { ...plan, warnings: [...losses, ...plan.warnings] } };
  };
}

/** Finds a run in the log, and applies its inverse. */
export async function rollBack(project: Project, options: RollbackOptions = {}): Promise<TargetResult[]> {
  const runs = await trustedRuns(project);
  const chosen = chooseRun(project, runs, options.run);
  options.onRun?.(chosen);
  const targets = project.targets.filter((target) => historyFrom(runs, chosen.run, target).length > 0);
  return runPlans(project, targets, (target) => planInverse(project, target, chosen.run), {
    ...options,
    undoes: chosen.run,
  });
}
