import { openJournal, type Journal } from '../audit/journal.js';
import type { Plan, TargetPlan } from '../model/plan.js';
import { RingfenceError, messageOf } from '../model/problems.js';
import { Interrupted } from '../reconcile/apply.js';
import { routeOf } from '../reconcile/safe-order.js';
import { baselinePath, loadState, snapshotPath } from '../store/state-file.js';
import { openBackend } from '../project/backend.js';
import { changeEvent, execute, type Job } from './applying/execute.js';
import { blameManifests } from '../project/manifests.js';
import { startOf, type ApplyOptions, type RunOptions } from './applying/options.js';
import { readUnchanged, type Planner } from './applying/planners.js';
import { forEachTarget, type Project, type Target } from '../project/project.js';
import { refusalsOf } from './applying/refusals.js';
import { resultOf, type TargetResult } from './applying/result.js';
import { cleanUpAfter, impatient, unlessGivenUp } from './applying/stopping.js';
import { rememberRun } from './remember.js';

export type { ApplyOptions, RunOptions, TargetResult };

/** A target that is locked and not yet applied. It has no plan until its planner has returned. */
interface Waiting {
  readonly journal: Journal;
  readonly plan?: TargetPlan;
}

/** Locks and plans every target, and only then writes: a refusal anywhere changes nothing anywhere. */
export async function runPlans(
  project: Project,
  targets: readonly Target[],
  planner: Planner,
  options: RunOptions,
): Promise<TargetResult[]> {
  const prepared = new Map(
    await forEachTarget(targets, async (target) => [target, await planner(target)] as const),
  );
  const { signatureOf } = await import('../audit/signature.js');
  const signature = await signatureOf(project.root, project.env, options.origin);
  const giveUp = options.signal?.giveUp;
  const cleanUps: (() => Promise<void> | undefined)[] = [];
  const waiting = new Map<Target, Waiting>();
  const stopIfAsked = (): void => {
    if (options.signal?.aborted) throw new Interrupted('interrupted before this target was changed.');
  };

  async function lockAndPlan(target: Target): Promise<Job> {
    const plan = prepared.get(target) as Awaited<ReturnType<Planner>>;
    stopIfAsked();
    const backend = impatient(await openBackend(project, target), giveUp);
    cleanUps.push(() => backend.connection?.close());
    const attempt = startOf(target, undefined, signature.actor, options);
    const journal = await openJournal(project.store, signature, target.name, {
      attempt,
      giveUp,
      hasEnded: options.hasEnded,
      onWarnings: project.onWarnings,
    });
    cleanUps.push(() => journal.close());
    waiting.set(target, { journal });
    await unlessGivenUp(giveUp, async () => options.onLocked?.(target.name));
    // The run ends by replacing these, so one that is damaged must stop it now.
    const view = backend.connection && (await project.store.view({ signal: giveUp }));
    if (view) await loadState(view, snapshotPath(target.name), target.system);
    const baseline = view && (await loadState(view, baselinePath(target.name), target.system))?.state;
    const { files, ...planned } = await unlessGivenUp(giveUp, () => plan(backend));
    if (files) journal.keep(files);
    waiting.set(target, { journal, plan: planned.plan });
    const steps = backend.connection
      ? routeOf(target.system, target.config, planned.state, planned.plan.changes).steps
      : [];
    const shownBy: Job['shownBy'] = (change) => options.shownBy?.(target.name, change);
    return { target, backend, journal, steps, baseline, shownBy, ...planned };
  }

  async function approve(jobs: readonly Job[]): Promise<void> {
    const whole: Plan = { formatVersion: 1, targets: jobs.map(({ plan }) => plan) };
    await unlessGivenUp(giveUp, async () => options.onPlan?.(whole));
    const refusals = jobs.flatMap((job) => refusalsOf(project, job, options.allow ?? []));
    if (refusals.length > 0) throw new RingfenceError(refusals);
    const pending = jobs.filter(({ plan }) => plan.changes.length > 0);
    if (options.confirm === undefined || pending.length === 0) return;
    stopIfAsked();
    await options.confirm();
    // The lock keeps other applies out while the question waits, but not an administrator's clicks.
    for (const { backend, plan } of pending) await readUnchanged(backend, plan);
  }

  function noteRefusal(error: unknown): void {
    const result = options.signal?.aborted ? 'interrupted' : 'refused';
    for (const [target, { journal, plan }] of waiting) {
      if (plan && plan.changes.length + plan.violations.length === 0) continue;
      journal.note([
        { event: 'start', ...startOf(target, plan, signature.actor, options) },
        ...(plan?.changes ?? []).map((change) =>
          changeEvent(change, 'refused', options.shownBy?.(target.name, change)),
        ),
        { event: 'end', result, message: messageOf(error) },
      ]);
    }
  }

  async function carryOut(job: Job): Promise<TargetResult> {
    const { target, plan, journal } = job;
    const { run } = signature;
    const remember = (error?: unknown): Promise<void> =>
      unlessGivenUp(giveUp, () => rememberRun(project, job, run, error)).then(
        (files) => journal.keep(files),
        (failure: unknown) => {
          if (!giveUp?.aborted) throw failure;
        },
      );
    if (plan.changes.length > 0) {
      stopIfAsked();
      waiting.delete(target);
      await execute(project, job, {
        start: startOf(target, plan, signature.actor, options),
        signal: options.signal,
        onStopped: (finished) =>
          options.onStopped?.({ ...resultOf(target.name, finished, run), incomplete: true }),
      }).catch(async (error: unknown) => {
        await remember(error);
        throw error;
      });
    }
    const result = resultOf(target.name, plan.changes, plan.changes.length > 0 ? run : undefined);
    options.onApplied?.(result);
    await remember();
    return result;
  }

  async function run(): Promise<TargetResult[]> {
    let planning = true;
    try {
      const jobs = await forEachTarget(targets, lockAndPlan);
      planning = false;
      await approve(jobs);
      const results: TargetResult[] = [];
      for (const job of jobs) results.push(await carryOut(job));
      return results;
    } catch (error) {
      // Some faults of a manifest only show against a server. They are bad input all the same, and no attempt.
      const badInput = error instanceof RingfenceError && blameManifests(project, error.diagnostics);
      if (!(planning && badInput)) noteRefusal(error);
      throw error;
    }
  }
  return cleanUpAfter(cleanUps, run());
}
