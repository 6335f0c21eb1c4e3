import type { Check, Hit, Site } from '../model/check.js';
import { counted } from '../model/names.js';

/** An absent field is no finding. */
export type CredentialSettings = {
  readonly maxFailedSignIns?: number;
  readonly lockoutMinutes?: number;
  readonly resetFailuresMinutes?: number;
  readonly minLength?: number;
  readonly refuseTrivial?: boolean;
  readonly expiryDays?: number;
  readonly rememberedCredentials?: number;
  readonly inactiveDays?: number;
};

/** An object that sets the rules for PINs or passwords. */
export interface CredentialRule {
  readonly kind: string;
  readonly name: string;
  readonly spec: CredentialSettings;
  readonly people: number;
  /** It is known to govern passwords. */
  readonly passwords?: boolean;
  readonly inferred?: string;
  /** Where no manifest can change it: what to do instead. It follows the values to set. */
  readonly fixed?: string;
}

/** What is wrong with one field, and the value that puts it right. */
interface Fault {
  readonly field: keyof CredentialSettings;
  readonly value: number | boolean;
  /** Follows the rule's name. */
  readonly says: string;
}

export interface CredentialRow extends Omit<Check, 'source' | 'find'> {
  faults(rule: CredentialRule): readonly (Fault | false)[];
}

const rows: readonly CredentialRow[] = [
  {
    id: 'no-lockout',
    severity: 'high',
    title: 'Sign-ins can be guessed without limit',
    description: 'No number of failed sign-ins locks an account, so a program can try every PIN or password.',
    controls: ['NIST 800-53 AC-7', 'PCI DSS 8.3.4'],
    faults: ({ spec }) => [
      spec.maxFailedSignIns === 0 && { field: 'maxFailedSignIns', value: 3, says: 'never locks an account' },
    ],
  },
  {
    id: 'weak-lockout',
    severity: 'medium',
    title: 'Lock-out allows many guesses',
    description:
      'An account locks only after more than 10 failures, unlocks itself in under 30 minutes, or forgets failures in under 30 minutes. Each lets a guesser try more in a day.',
    controls: ['NIST 800-53 AC-7', 'PCI DSS 8.3.4'],
    faults: ({ spec: { maxFailedSignIns = 1, lockoutMinutes = 0, resetFailuresMinutes = 30 } }) => [
      maxFailedSignIns > 10 && {
        field: 'maxFailedSignIns',
        value: 3,
        says: `allows ${maxFailedSignIns} failed sign-ins`,
      },
      lockoutMinutes > 0 &&
        lockoutMinutes < 30 && {
          field: 'lockoutMinutes',
          value: 30,
          says: `unlocks an account after ${counted(lockoutMinutes, 'minute')}`,
        },
      resetFailuresMinutes < 30 && {
        field: 'resetFailuresMinutes',
        value: 30,
        says: `forgets failed sign-ins after ${counted(resetFailuresMinutes, 'minute')}`,
      },
    ],
  },
  {
    id: 'short-credential',
    severity: 'high',
    title: 'Short PINs or passwords',
    description:
      'The minimum length is under 6, or under 8 in a rule that is known to govern passwords. PCI DSS asks 12 of a password.',
    controls: ['PCI DSS 8.3.6'],
    faults: ({ spec: { minLength = Infinity }, passwords }) => {
      const value = passwords ? 8 : 6;
      const says = `accepts ${passwords ? 'passwords' : 'credentials'} of ${counted(minLength, 'character')}`;
      return [minLength < value && { field: 'minLength', value, says }];
    },
  },
  {
    id: 'trivial-credential',
    severity: 'medium',
    title: 'Trivial PINs or passwords',
    description:
      "Credentials such as 123456 or the user's own extension are accepted. A guesser tries those first.",
    controls: [],
    faults: ({ spec }) => [
      spec.refuseTrivial === false && {
        field: 'refuseTrivial',
        value: true,
        says: 'accepts credentials that are easy to guess',
      },
    ],
  },
  {
    id: 'credential-expiry',
    severity: 'low',
    title: 'Credentials last too long',
    description:
      'Credentials never expire, or last more than 180 days, so a stolen one stays useful. PCI DSS asks for 90 days.',
    controls: ['PCI DSS 8.3.9'],
    faults: ({ spec: { expiryDays = 1 }, passwords }) => [
      (expiryDays === 0 || expiryDays > 180) && {
        field: 'expiryDays',
        value: passwords ? 120 : 180,
        says:
          expiryDays === 0 ? 'never lets a credential expire' : `keeps a credential for ${expiryDays} days`,
      },
    ],
  },
  {
    id: 'credential-reuse',
    severity: 'low',
    title: 'Old credentials can be used again',
    description:
      'Fewer than 4 earlier credentials are remembered, so a user can soon return to a stolen one.',
    controls: ['PCI DSS 8.3.7'],
    faults: ({ spec: { rememberedCredentials = Infinity } }) => [
      rememberedCredentials < 4 && {
        field: 'rememberedCredentials',
        value: 5,
        says: `remembers ${counted(rememberedCredentials, 'earlier credential')}`,
      },
    ],
  },
];

function hitsIn(rule: CredentialRule, row: CredentialRow): Hit[] {
  const faults = row.faults(rule).filter((fault) => fault !== false);
  const [first] = faults;
  if (!first) return [];
  const { kind, name, people, inferred, fixed } = rule;
  const values = faults.map(({ field, value }) => `${field} to ${value}`).join(' and ');
  const spec = Object.fromEntries(faults.map(({ field, value }) => [field, value]));
  return [
    {
      ...{ kind, name, people, inferred, path: [first.field] },
      message: `"${name}" ${faults.map(({ says }) => says).join(', and ')}.`,
      fix: fixed === undefined ? `Set ${values}.` : `Set ${values} ${fixed}`,
      remedies: fixed === undefined ? [{ kind, name, spec }] : undefined,
    },
  ];
}

type Rules = (site: Site) => readonly CredentialRule[];

export function credentialCheck(row: CredentialRow, rulesOf: Rules, source: string): Check {
  const { id, severity, title, description, controls } = row;
  const find = (site: Site): Hit[] => rulesOf(site).flatMap((rule) => hitsIn(rule, row));
  return { id, severity, title, description, source, controls, find };
}

/** The checks of every system that has rules for PINs or passwords. */
export function credentialChecks(rulesOf: Rules, source: string): Check[] {
  return rows.map((row) =>
    credentialCheck({ ...row, controls: ['NIST 800-53 IA-5', ...row.controls] }, rulesOf, source),
  );
}
