import { manyAdministrators } from '../../../checks/administrators.js';
import type { Checks, Site } from '../../../model/check.js';
import { listed } from '../../../model/names.js';
import { dialPlanOf, isNorthAmerican } from '../access/numbers/dial-plan.js';
import { isUnreadable } from '../access/numbers/patterns.js';
import { factoryTables, tablesThatMayBe } from '../installed.js';
import { isLive, tablesOf } from '../objects.js';
import { ruleChecks } from './credentials.js';
import { diallingChecks } from './dialling.js';
import { roleChecks } from './roles.js';
import { sources } from './sources.js';
import { templateChecks } from './templates.js';

function assumptions({ config }: Site): string[] {
  const plan = dialPlanOf(config);
  const assumed = [
    ...(config.dialPlan?.trunkCodes ? [] : [`${plan.trunkCodes.join()} gets an outside line`]),
    ...(config.dialPlan?.international ? [] : [`${plan.international.join()} starts a call abroad`]),
  ];
  return [
    ...(assumed.length > 0
      ? [
          `The dial plan was assumed: ${assumed.join(', and ')}. If that is wrong, set dialPlan on the target.`,
        ]
      : []),
    ...(isNorthAmerican(plan)
      ? []
      : [
          'Operator, premium, carrier and long-distance numbers are known only for North America, and were not checked.',
        ]),
  ];
}

function gaps({ state }: Site): string[] {
  const unreadable = [...tablesOf(state).values()]
    .filter(({ spec }) => isUnreadable(spec))
    .map(({ name }) => name);
  const lacks = (state.facts.lacks ?? []) as readonly string[];
  const rows: [boolean, string][] = [
    [
      !isLive(state),
      'No server was read. The patterns of some factory tables, and the privileges of most system roles, are inferred.',
    ],
    [unreadable.length > 0, `The rules of ${listed(unreadable)} could not be read, and were not checked.`],
    [
      tablesThatMayBe(state, factoryTables.systemTransfer).length === 0,
      `The server shows no table that is ${factoryTables.systemTransfer}, so what callers may dial was not checked.`,
    ],
    [lacks.includes('template credentials'), "The server does not show templates' password settings."],
  ];
  return rows.filter(([applies]) => applies).map(([, text]) => text);
}

export const checks: Checks = {
  rows: [
    ...diallingChecks,
    ...templateChecks,
    ...roleChecks,
    ...ruleChecks,
    manyAdministrators(sources.accounts),
  ],
  unseen: (site) => [
    ...assumptions(site),
    ...gaps(site),
    "Users' own settings are not read: the numbers that they have saved, their greetings, and their authentication rules. A rule is taken to reach the classes of the templates that name it.",
    'Call handlers are not read, and they can offer transfers too.',
    "The phone system may still refuse a call that a table allows, by the voicemail trunk's calling search space.",
  ],
};
