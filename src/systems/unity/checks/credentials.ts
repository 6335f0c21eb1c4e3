import {
  credentialChecks,
  type CredentialRule,
  type CredentialSettings,
} from '../../../checks/credentials.js';
import type { Check, Site } from '../../../model/check.js';
import { objectsOf } from '../../../model/state.js';
import { templatesOf } from '../objects.js';
import { sources } from './sources.js';
import { inTemplates } from './template-faults.js';

/** Users' own rules are not read. A rule is taken to reach the classes of the templates that name it. */
function rulesOf({ state, access }: Site): CredentialRule[] {
  const templates = Array.from(templatesOf(state).values(), ({ spec }) => spec);
  const classes = access.evaluation.groups().filter(({ kind }) => kind === 'ClassOfService');
  return Array.from(objectsOf<CredentialSettings>(state, 'AuthenticationRule').values(), ({ name, spec }) => {
    const naming = (which: 'pin' | 'password'): typeof templates =>
      templates.filter(({ passwordSettings }) => passwordSettings?.[which]?.authenticationRule === name);
    const reached = new Set(
      [...naming('pin'), ...naming('password')].map(({ classOfService }) => classOfService),
    );
    const people = classes.reduce(
      (sum, group) => sum + (reached.has(group.name) ? group.members.length : 0),
      0,
    );
    return { kind: 'AuthenticationRule', name, spec, people, passwords: naming('password').length > 0 };
  });
}

const everlasting = inTemplates(
  ({ spec }) =>
    Object.entries(spec.passwordSettings ?? {})
      .filter(([, { neverExpires }]) => neverExpires === true)
      .map(([which]) => ({ path: ['passwordSettings', which, 'neverExpires'], mend: false })),
  (fields) => `lets its users keep a credential for ever, whatever their rule says (${fields}).`,
  'Let the authentication rule decide.',
);

export const ruleChecks: readonly Check[] = credentialChecks(rulesOf, sources.credentials).map((check) =>
  check.id === 'credential-expiry'
    ? {
        ...check,
        description: `${check.description} A template with \`neverExpires\` counts too.`,
        find: (site) => [...check.find(site), ...everlasting(site)],
      }
    : check,
);
