import type { Plan } from './model/plan.js';
import { RingfenceError, type Diagnostic } from './model/problems.js';
import type { ApplyOptions, TargetResult } from './operations/apply.js';
import { planProject, type PlanOptions } from './operations/plan.js';
import { applyPlan } from './operations/applying/saved-plan.js';
import { loadProject, type LoadOptions, type Project as Loaded } from './project/project.js';
import { validateProject } from './operations/validate.js';
import { planFileOf } from './store/plan-file.js';

export type { Change, FieldChange, Guard } from './model/change.js';
export type { AccessChange, Plan, TargetPlan, Violation } from './model/plan.js';
export { RingfenceError, type Diagnostic, type Position } from './model/problems.js';
export type { ApplyOptions, LoadOptions, PlanOptions, TargetResult };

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
