import { widens, type Plan } from '../model/plan.js';
import { RingfenceError, type Diagnostic } from '../model/problems.js';
import type { Project } from '../project/project.js';
import { runPlans, type RunOptions, type TargetResult } from './apply.js';
import type { Planner } from './applying/planners.js';
import { soundManifests } from './plan.js';
import { planRemovals } from './planning/removals.js';

/** Plans only the removals that `until` and `left` cause. */
export function fromDates(project: Project): Planner {
  return async (target) => {
    const loaded = await soundManifests(project, target, { optional: true });
    return (backend) => planRemovals(project, target, backend, loaded, loaded);
  };
}

function refuseWidening({ targets }: Plan): void {
  const errors = targets
    .filter(({ effect }) => widens(effect))
    .map(({ name }): Diagnostic => ({
      severity: 'error',
      message: `on ${name}, the removals that are due would also widen someone's access, which expire never does. Nothing was changed. Read the plan, and make them with "ringfence apply --target ${name}".`,
    }));
  if (errors.length > 0) throw new RingfenceError(errors);
}

/** Applies the removals that dates cause, and no other change that is pending. It refuses if they would widen access. */
export function expireProject(
  project: Project,
  options: Omit<RunOptions, 'command' | 'undoes'> = {},
): Promise<TargetResult[]> {
  return runPlans(project, project.targets, fromDates(project), {
    ...options,
    command: 'expire',
    async onPlan(plan) {
      await options.onPlan?.(plan);
      refuseWidening(plan);
    },
  });
}
