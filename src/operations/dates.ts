import type { People } from '../model/people.js';
import type { TargetPlan } from '../model/plan.js';
import type { System } from '../model/system.js';
import { withMemberships } from '../people/notes.js';
import { todayIn, type Project } from '../project/project.js';

/** The plan with what it owes to teams and dates, and with the days on which it holds. */
export function withDates(system: System, plan: TargetPlan, people: People): TargetPlan {
  const { asOf, validUntil } = people;
  return {
    ...plan,
    changes: withMemberships(system, plan.changes, people),
    ...(asOf !== undefined && { asOf }),
    ...(validUntil !== undefined && { validUntil }),
  };
}

/** Why the calendar forbids applying a plan today, if it does. */
export function dateRefusals(project: Project, { name, asOf, validUntil }: TargetPlan): string[] {
  if (asOf !== undefined)
    return [
      `the plan for ${name} was made with --as-of ${asOf}, so it is only a preview. Nothing was changed. Plan again without it.`,
    ];
  if (validUntil === undefined || validUntil >= todayIn(project)) return [];
  return [
    `the plan is stale: on ${name} it depends on an end date, ${validUntil}, which has passed since it was made. Nothing was changed. Plan again.`,
  ];
}
