import { credentialCheck, credentialChecks, type CredentialRule } from '../../../checks/credentials.js';
import type { Check, Site } from '../../../model/check.js';
import { credentialPoliciesOf } from '../cluster.js';

const installed =
  'in a policy of your own, since the installed one cannot be changed. Assign that in User Management > User Settings > Credential Policy Default and to the existing users, then waive this finding.';

function policies({ state }: Site): CredentialRule[] {
  return Array.from(credentialPoliciesOf(state).values(), ({ name, spec, builtIn }) => ({
    kind: 'CredentialPolicy',
    name,
    spec,
    people: 0,
    inferred: 'ringfence does not read which accounts have this policy.',
    fixed: builtIn ? installed : undefined,
  }));
}

const inactiveAccounts = credentialCheck(
  {
    id: 'inactive-accounts',
    severity: 'low',
    title: 'Unused accounts stay open',
    description:
      'A credential policy never locks an unused account, or only after more than 90 days. Nobody notices when such an account is taken over.',
    controls: ['NIST 800-53 AC-2(3)', 'PCI DSS 8.2.6'],
    faults: ({ spec: { inactiveDays = 1 } }) => [
      (inactiveDays === 0 || inactiveDays > 90) && {
        field: 'inactiveDays',
        value: 90,
        says:
          inactiveDays === 0
            ? 'never locks an unused account'
            : `leaves an unused account open for ${inactiveDays} days`,
      },
    ],
  },
  policies,
  "The credential policy chapters of Cisco's guides. The limit is that of PCI DSS 4.0",
);

export const policyChecks: readonly Check[] = [
  ...credentialChecks(
    policies,
    "Cisco's Security Guide for Unity Connection, taken as a common choice for CUCM, and PCI DSS 4.0",
  ),
  inactiveAccounts,
];
