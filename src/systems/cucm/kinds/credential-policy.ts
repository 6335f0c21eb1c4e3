import schema from '../../../../schemas/cucm/CredentialPolicy.json' with { type: 'json' };
import { equal, overlay } from '../../../model/json.js';
import type { Kind, Manifest, Preparation } from '../../../model/kind.js';
import { defaultsOf, loadSchema } from '../../../model/schema.js';
import { installedPolicy, type CredentialPolicySpec as Spec } from '../cluster.js';

const minutesInDay = 24 * 60;

function prepare({ name, spec }: Manifest<Spec>, { existing, error }: Preparation<Spec>): Spec {
  const whole: Spec = overlay(existing?.spec ?? defaultsOf(credentialPolicy.schema), spec);
  if (existing && equal(whole, existing.spec)) return spec;
  if (existing?.builtIn) {
    error(
      [],
      `"${existing.name}" is installed with CUCM, and cannot be changed. Declare a policy of your own, and assign it in User Management > User Settings > Credential Policy Default.`,
    );
    return existing.spec;
  }
  if (!existing && /["'\t]/.test(name))
    error([], "a credential policy's name cannot hold quotes or tabs. Give it another name.");
  const { expiryDays = 0, minMinutesBetweenChanges = 0 } = whole;
  if (expiryDays > 0 && minMinutesBetweenChanges >= expiryDays * minutesInDay)
    error(
      ['minMinutesBetweenChanges'],
      `a credential would expire before it may be changed. Set minMinutesBetweenChanges below ${expiryDays * minutesInDay}, or raise expiryDays.`,
    );
  return spec;
}

export const credentialPolicy: Kind<Spec> = {
  name: 'CredentialPolicy',
  schema: loadSchema(schema),
  maxNameLength: 64,
  // The screen that assigns policies has nearly the installed one's name.
  aliases: { 'Credential Policy Default': installedPolicy },
  prunedByName: true,
  unread: 'Take a new snapshot, and let "ringfence doctor" test that the account may read them.',
  prepare,
  exported: ({ builtIn, spec }) => (builtIn ? undefined : spec),
};
