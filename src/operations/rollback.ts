import { readLog } from '../audit/chain.js';
import { inverseOf } from '../audit/inverse.js';
import { lossesOf, manifestOf, withoutNewSettings } from '../audit/restore.js';
import { isNamed, mayHaveChanged, runsOf, type Run } from '../audit/runs.js';
import type { Manifest } from '../model/kind.js';
import { listed, sortedSet } from '../model/names.js';
import { RingfenceError, type Diagnostic } from '../model/problems.js';
import { objectsOf } from '../model/state.js';
import type { Desired } from '../reconcile/desired.js';
import { address, renamed } from '../reconcile/renames.js';
import { liveConfig, type BackendReader } from '../project/backend.js';
import { soundManifests } from './plan.js';
import { review, type Planned } from './planning/review.js';
import type { Planner } from './applying/planners.js';
import type { Project, Target } from '../project/project.js';
import { desiredFor } from './validate.js';

export interface Rollback {
  /** The run to undo, with the commit whose manifests would bring it back. */
  readonly run: Pick<Run, 'run' | 'commit'>;
  readonly targets: readonly Target[];
  readonly planner: Planner;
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

/** The mass-removal guard weighs a plan against all that the target manages, not only what the run touched. */
function withManaged(desired: Desired, manifests: readonly Manifest[]): Desired {
  const declared = new Map([...desired.declared].map(([kind, ofKind]) => [kind, new Map(ofKind)]));
  for (const manifest of manifests) {
    const { kind, name } = manifest;
    const ofKind = declared.get(kind) ?? new Map<string, Manifest>();
    const stays = [desired.current, desired.next].every((state) => objectsOf(state, kind).has(name));
    if (stays && !ofKind.has(name)) declared.set(kind, ofKind.set(name, manifest));
  }
  return { ...desired, declared, unmanaged: 0 };
}

async function planInverse(project: Project, target: Target, name: string): ReturnType<Planner> {
  const { system } = target;
  const { manifests: declared, policies } = await soundManifests(project, target);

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
    const { restorations, conflicts } = inverseOf(system, run, later, state);
    if (conflicts.length > 0) {
      const fix = 'Nothing was rolled back. Roll back the later runs first, or edit the manifests and apply.';
      throw new RingfenceError(
        conflicts.map((conflict): Diagnostic => ({ severity: 'error', message: `${conflict}. ${fix}` })),
      );
    }
    const created = new Set(
      restorations.flatMap(({ kind, name, spec }) => (spec ? [] : [address(kind.name, name)])),
    );
    // Only the stored backend can unset a setting.
    const base = backend.source === 'stored' ? withoutNewSettings(state, restorations) : state;
    const desired = desiredFor(target, {
      state: base,
      manifests: restorations.flatMap((restoration) =>
        manifestOf(restoration, base, () => target.locate([])),
      ),
      deletes: (kind, name) => created.has(address(kind.name, name)),
    });
    const { plan, next } = review(project, target, backend, {
      reading,
      scope,
      policies,
      desired: withManaged({ ...desired, current: renamed(system, state, desired.renames) }, declared),
    });
    const losses = restorations.flatMap((restoration) => lossesOf(restoration, state, next));
    return { state, next, plan: { ...plan, warnings: [...losses, ...plan.warnings] } };
  };
}

/** Finds a run in the log, by default the last that changed something, and plans its inverse. */
export async function rollbackOf(project: Project, name: string | undefined): Promise<Rollback> {
  const runs = await trustedRuns(project);
  const chosen = chooseRun(project, runs, name);
  return {
    run: chosen,
    targets: project.targets.filter((target) => historyFrom(runs, chosen.run, target).length > 0),
    planner: (target) => planInverse(project, target, chosen.run),
  };
}
