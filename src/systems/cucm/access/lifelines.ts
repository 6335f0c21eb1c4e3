import type { Lifelines, Reading } from '../../../model/evaluation.js';
import { axlReadRoles, axlRole, loginRole, standardRoles } from '../catalogue/standard.js';
import { administrationEdges } from './edges.js';
import { edgeWants } from './page-questions.js';
import { rankReading, wordReading } from './questions.js';
import type { Member, Sources } from './sources.js';

export function lifelinesOf(subject: string, account: Member, sources: Sources): Lifelines {
  const roles = account.groups.flatMap((group) => sources.rolesIn(group));
  /** What a standard role gives, by whichever role the account has it. */
  const need = (name: string): Reading => {
    const word = standardRoles.find((standard) => standard.name === name)?.word ?? name;
    const itself = roles.some(({ standard }) => standard?.name === name);
    return { ...wordReading(word), label: itself ? `"${name}"` : word };
  };
  const writes = sources
    .of(account)
    .some(({ holdings }) =>
      holdings.some((held) => held.permission === 'AXL' && (held.unconfirmed === undefined || held.presumed)),
    );
  const needs = [...(writes ? [axlRole] : [axlRole, ...axlReadRoles]), loginRole].map(need);
  return {
    account: { subject, needs: [...needs, rankReading(account.rank)] },
    repair: {
      label: 'can log in and edit users, groups or roles',
      wants: edgeWants(administrationEdges, sources.context),
    },
  };
}
