import { manyAdministrators } from '../../../checks/administrators.js';
import type { Checks, Site } from '../../../model/check.js';
import { catalogueOf } from '../catalogue/resources.js';
import { credentialPoliciesOf, overlapOf } from '../cluster.js';
import { policyChecks } from './credentials.js';
import { adminGroupRank, axlEndUser, ctiAllDevices } from './groups.js';
import { selfEscalation } from './self-escalation.js';

function unseen({ state }: Site): string[] {
  const offline = !catalogueOf(state).complete;
  return [
    offline &&
      'The resources of most standard roles, and the values of the installed credential policy: only a server has them.',
    credentialPoliciesOf(state).size === 0
      ? 'Credential policies: the snapshot has none, or the account may not read them.'
      : 'Which accounts have which credential policy, and who signs in through LDAP or single sign-on instead.',
    overlapOf(state) === undefined &&
      'The overlap parameter: whatever Minimum could take away is not reported.',
    "Advanced Role Configuration, restrictNonSuperUser, and the switches that forbid editing one's own groups and rank.",
    'Locked accounts, and the groups that an LDAP directory gives the users whom it imports.',
    'Who may dial what: partitions, calling search spaces and call forwarding are not read.',
  ].filter((line) => line !== false);
}

export const checks: Checks = {
  rows: [
    selfEscalation,
    axlEndUser,
    adminGroupRank,
    ctiAllDevices,
    manyAdministrators(
      "Cisco's Security Guide for Unity Connection, on administration accounts. The limit is a common choice",
    ),
    ...policyChecks,
  ],
  unseen,
};
