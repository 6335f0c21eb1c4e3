import type { Change } from '../../model/change.js';
import { rememberedFor } from '../../model/memo.js';
import { listed } from '../../model/names.js';
import type { State } from '../../model/state.js';
import { standardUsersOf } from './catalogue/application-users.js';
import { factsOf, type UserGroupSpec } from './cluster.js';

const setOf = rememberedFor((names: readonly string[]) => new Set(names));

function inactiveJoiners(
  had: UserGroupSpec | undefined,
  has: UserGroupSpec | undefined,
  state: State,
): string[] {
  const { inactiveUsers } = factsOf(state);
  if (!inactiveUsers) return [];
  const inactive = setOf(inactiveUsers);
  const members = new Set(had?.members);
  return (has?.members ?? []).filter((name) => inactive.has(name) && !members.has(name));
}

export function notes({ kind, before, after }: Change, state: State): string[] {
  if (kind === 'EnterpriseParameters' && after?.overlappingPrivileges === 'minimum')
    return ['From now on, joining a group can take access away. Super users are exempt.'];
  if (kind === 'CredentialPolicy' && !before)
    return [
      'It governs nobody until it is assigned, in User Management > User Settings > Credential Policy Default or on a user.',
    ];
  if (kind === 'CredentialPolicy' && !after)
    return ['ringfence does not read who has it. Assign them another first.'];
  if (kind !== 'UserGroup') return [];

  const [had, has]: (UserGroupSpec | undefined)[] = [before, after];
  const leaving = standardUsersOf(state).filter(
    (name) => had?.applicationUsers?.includes(name) && !has?.applicationUsers?.includes(name),
  );
  const inactive = inactiveJoiners(had, has, state);
  return [
    ...(leaving.length > 0
      ? [`Takes out ${listed(leaving)}: CUCM's own services may depend on standard application users.`]
      : []),
    ...(inactive.length > 0
      ? [`Inactive, and so unable to sign in until their directory has them again: ${listed(inactive)}.`]
      : []),
  ];
}
