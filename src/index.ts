import type { Plan } from './model/plan.js';
import { RingfenceError, type Diagnostic } from './model/problems.js';
import type { ApplyOptions, TargetResult } from './operations/apply.js';
import { planProject, type PlanOptions } from './operations/plan.js';
import { applyPlan } from './operations/applying/saved-plan.js';
import {
  readRuns,
  verifyLog as verifyChain,
  type LogOptions,
  type LogResult,
  type LogVerdict,
} from './operations/log.js';
import { unlockProject, type UnlockOptions, type UnlockResult } from './operations/unlock.js';
import { loadProject, type LoadOptions, type Project as Loaded } from './project/project.js';
import { validateProject } from './operations/validate.js';
import { planFileOf } from './store/plan-file.js';

export type { LoggedChange, Run } from './audit/runs.js';
export type { Origin } from './audit/signature.js';
export type { Change, FieldChange, Guard } from './model/change.js';
export type { AccessChange, Plan, TargetPlan, Violation } from './model/plan.js';
export { RingfenceError, type Diagnostic, type Position } from './model/problems.js';
export type {
  ApplyOptions,
  LoadOptions,
  LogOptions,
  LogResult,
  LogVerdict,
  PlanOptions,
  TargetResult,
  UnlockOptions,
  UnlockResult,
};

/** A ringfence.yaml that `load` has read. Manifests and backends are read afresh by each operation. */
export interface Project {
  readonly file: string;
  readonly targets: readonly string[];
}

// Kept out of `Project`, so that only what is meant to last is public.
const internals = new WeakMap<Project, Loaded>();

function opened(project: Project): Loaded {
  const loaded = internals.get(project);
  if (loaded === undefined) throw new RingfenceError('this is not a project. Pass what load() returned.');
  return loaded;
}

export async function load(options: LoadOptions = {}): Promise<Project> {
  const loaded = await loadProject(options);
  const project = { file: loaded.file, targets: loaded.targets.map(({ name }) => name) };
  internals.set(project, loaded);
  return project;
}

/** Every error and warning that shows without network or credentials. */
export async function validate(project: Project): Promise<Diagnostic[]> {
  return validateProject(opened(project));
}

/** Writes nothing. Bad input throws a `RingfenceError`; a failed policy is in the plan's `violations`. */
export async function plan(project: Project, options: PlanOptions = {}): Promise<Plan> {
  return planFileOf(await planProject(opened(project), options));
}

/** Runs exactly this plan. It throws when the plan is stale, a guard or policy stops it, or a write fails. */
export async function apply(
  project: Project,
  approved: Plan,
  options: ApplyOptions = {},
): Promise<TargetResult[]> {
  return applyPlan(opened(project), approved, options);
}

/** The audit log's runs that pass the filter, oldest first, and the locks that are held. */
export async function log(project: Project, options: LogOptions = {}): Promise<LogResult> {
  const loaded = opened(project);
  const isPart = loaded.targets.length < Object.keys(loaded.config.targets).length;
  return readRuns(loaded, { targets: isPart ? project.targets : undefined, ...options });
}

/** Checks the audit log's whole hash chain. A broken one is in the verdict, and is not thrown. */
export async function verifyLog(project: Project): Promise<LogVerdict> {
  return verifyChain(opened(project));
}

/** Clears the locks that dead applies left, and logs that. */
export async function unlock(project: Project, options: UnlockOptions = {}): Promise<UnlockResult[]> {
  return unlockProject(opened(project), options);
}
