import { routesOf, type People } from '../model/people.js';
import type { Plan } from '../model/plan.js';
import { RingfenceError, hasErrors, type Diagnostic } from '../model/problems.js';
import type { State } from '../model/state.js';
import { remainsOf } from '../people/standing.js';
import { withBackend, type BackendReader } from '../project/backend.js';
import { readGiven } from '../project/given.js';
import { readManifests, scopeOf, type ReadOptions, type TargetManifests } from '../project/manifests.js';
import { forEachTarget, type Project, type Target } from '../project/project.js';
import { owedSecrets } from '../project/secrets.js';
import type { Desired } from '../reconcile/desired.js';
import { appliedWaivers } from '../store/waivers.js';
import { withDates } from './dates.js';
import { evaluate } from './evaluate.js';
import { refuseObstacles } from './planning/obstacles.js';
import { review, type Planned, type Proposal } from './planning/review.js';
import { snapshotLimits } from './snapshot.js';
import { checkOffline, desiredFor } from './validate.js';

export interface PlanOptions extends Pick<ReadOptions, 'asOf'> {
  /** Plan live targets against their last snapshot, without credentials. */
  readonly snapshot?: boolean;
  /** Send write-only values, such as PINs, to objects that already exist. */
  readonly resendSecrets?: boolean;
}

/** The target's manifests, or every error in them. Bad files are reported before any server is asked. */
export async function soundManifests(
  project: Project,
  target: Target,
  options?: ReadOptions,
): Promise<TargetManifests> {
  const loaded = await readManifests(project, target, options);
  if (hasErrors(loaded.diagnostics)) throw new RingfenceError(await checkOffline(project, target, loaded));
  return loaded;
}

export interface PlannedFromManifests extends Planned {
  readonly people: People;
}

interface Planning extends Pick<PlanOptions, 'resendSecrets'>, Pick<Proposal, 'onErrors'> {
  /** Stands in for what the manifests ask of a state. */
  readonly desire?: (state: State) => Desired;
}

function leaversRemains(
  target: Target,
  { people, leavers }: TargetManifests,
  desired: Desired,
): Diagnostic[] {
  if (leavers.length === 0 || hasErrors(desired.diagnostics)) return [];
  return remainsOf(
    { state: desired.next, evaluation: evaluate(target, desired.next, desired.current) },
    leavers.flatMap((account) => people.departure(account) ?? []),
  );
}

export async function planManifests(
  project: Project,
  target: Target,
  backend: BackendReader,
  loaded: TargetManifests,
  { resendSecrets, onErrors, desire }: Planning,
): Promise<PlannedFromManifests> {
  const { manifests, policies, diagnostics } = loaded;
  const wanted = scopeOf(target, loaded);
  const reading = await backend.read(wanted);
  const { scope, warnings } =
    backend.source === 'snapshot'
      ? snapshotLimits(target, reading.state, wanted)
      : { scope: wanted, warnings: [] };
  const { state } = reading;
  const view = await project.store.view();
  const desired =
    desire?.(state) ?? desiredFor(target, { ...loaded, state, given: await readGiven(view, target, state) });
  const waivers = desire
    ? undefined
    : { declared: loaded.waivers, applied: await appliedWaivers(view, target.name), day: loaded.people.day };
  const planned = review(project, target, backend, {
    reading,
    scope,
    desired,
    policies,
    foreignPolicies: desire !== undefined,
    waivers,
    routes: routesOf(loaded.people),
    warnings: [...diagnostics, ...warnings, ...leaversRemains(target, loaded, desired)],
    resends: resendSecrets ? () => true : await owedSecrets(project, target, manifests),
    onErrors,
  });
  await refuseObstacles(target, backend, planned.plan.changes, onErrors);
  return { ...planned, plan: withDates(target.system, planned.plan, loaded.people), people: loaded.people };
}

export async function planTarget(
  project: Project,
  target: Target,
  options: PlanOptions,
): Promise<PlannedFromManifests> {
  const loaded = await soundManifests(project, target, { asOf: options.asOf });
  return withBackend(project, target, options, (backend) =>
    planManifests(project, target, backend, loaded, { resendSecrets: options.resendSecrets }),
  );
}

/** Plans every selected target. It writes nothing. A failed policy is in the plan's `violations`. */
export async function planProject(project: Project, options: PlanOptions = {}): Promise<Plan> {
  const targets = await forEachTarget(
    project.targets,
    async (target) => (await planTarget(project, target, options)).plan,
  );
  return { formatVersion: 1, targets };
}
