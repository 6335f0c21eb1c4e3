import { resolve } from 'node:path';
import { own } from '../../model/json.js';
import type { Plan, TargetPlan } from '../../model/plan.js';
import type { Diagnostic } from '../../model/problems.js';
import { ignoredChanges } from '../../reconcile/ignored-changes.js';
import { ignoredBy } from '../../reconcile/ownership.js';
import { dateRefusals } from '../dates.js';
import { cannot } from '../planning/annotate.js';
import type { Job } from './execute.js';
import type { Project } from '../../project/project.js';

export function violationErrors(root: string, { targets }: Plan): Diagnostic[] {
  return targets.flatMap(({ name, violations }) =>
    violations.map(({ policy, message, position }): Diagnostic => ({
      severity: 'error',
      message: `Policy "${policy}" fails on ${name}: ${message}`,
      position: { ...position, file: resolve(root, position.file) },
    })),
  );
}

function unsetSecrets(project: Project, { source, changes }: TargetPlan): string[] {
  const wanted =
    source === 'stored'
      ? []
      : changes.flatMap(({ kind, name, secrets = {} }) =>
          Object.values(secrets).map((variable) => ({ kind, name, variable })),
        );
  return wanted
    .filter(({ variable }) => !own(project.env, variable))
    .map(
      ({ kind, name, variable }) =>
        `${kind} "${name}" takes a secret from the environment variable ${variable}, which is not set. Set it.`,
    );
}

/** An account that only reads gets a plan, and a saved plan may be older than the target's settings. */
function refusedSteps({ backend: { check }, steps, state }: Job): string[] {
  return steps.flatMap(({ step, change }) => {
    const refusal = check?.(step, state).refusal;
    return refusal === undefined ? [] : [cannot(change, refusal)];
  });
}

/** Everything that stops a plan before its first write. */
export function refusalsOf(project: Project, job: Job, allow: readonly string[]): Diagnostic[] {
  const { plan, target } = job;
  const ignored = ignoredChanges(target.system, ignoredBy(target.config), plan.changes);
  const guards = plan.guards
    .filter(({ guard }) => !allow.includes(guard))
    .map(
      ({ guard, message }) =>
        `the ${guard} guard stops ${plan.name}. ${message} Nothing was changed. If this is intended, add --allow ${guard}.`,
    );
  return [
    ...violationErrors(project.root, { formatVersion: 1, targets: [plan] }),
    ...[
      ...dateRefusals(project, plan),
      ...guards,
      ...ignored,
      ...unsetSecrets(project, plan),
      ...refusedSteps(job),
    ].map((message): Diagnostic => ({
      severity: 'error',
      message,
    })),
  ];
}
