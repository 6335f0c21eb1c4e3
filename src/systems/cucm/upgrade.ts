import { equal } from '../../model/json.js';
import { sortedSet } from '../../model/names.js';
import { draftOf, type State, type Upgrades } from '../../model/state.js';
import { factory } from './catalogue/factory.js';
import { catalogueOf } from './catalogue/resources.js';
import { factsOf, findName, groupsOf, parametersName, rolesOf } from './cluster.js';
import { bitOf, privilegeFields, privilegesOf, type Privilege } from './privileges.js';

/** Brings a stored backend's standard objects up to the factory's. A snapshot stays as its server was. */
function upgrade(state: State): State {
  if (state.account !== undefined) return state;
  const [draft, installed] = [draftOf(state), factory()];
  for (const role of rolesOf(installed).values())
    if (rolesOf(state).get(role.name)?.builtIn) draft.put('Role', role);
  for (const { name, spec } of groupsOf(installed).values()) {
    const stored = groupsOf(state).get(name);
    // A group that was declared before ringfence knew it as standard stays custom if it has roles of its own.
    if (
      !stored ||
      !(stored.builtIn || stored.spec.roles.length === 0 || equal(stored.spec.roles, spec.roles))
    )
      continue;
    const present = stored.spec.applicationUsers;
    const applicationUsers = sortedSet([
      ...present,
      ...spec.applicationUsers.filter((user) => findName(present, user) === undefined),
    ]);
    draft.put('UserGroup', {
      name,
      builtIn: true,
      spec: { ...stored.spec, roles: spec.roles, applicationUsers },
    });
  }
  return draft;
}

/** The first release saw only bits 1 and 2, and took either for `allow`. */
function withoutBits(privilege: Privilege): Privilege[] {
  const part = bitOf(privilege.resource);
  if (!part) return [privilege];
  return part.bit === 2 ? [{ ...privilege, resource: part.resource }] : [];
}

/** How the first release read the overlap parameter's digits. */
const firstMeanings = new Map([
  ['1', 'minimum'],
  ['0', 'maximum'],
]);

function asFirstRead(state: State): State {
  const { overlapValue = '' } = factsOf(state);
  const objects = new Map([...state.objects].filter(([kind]) => kind !== 'CredentialPolicy'));
  const facts = Object.entries(state.facts).filter(
    ([fact]) => fact !== 'inactiveUsers' && fact !== 'overlapValue',
  );
  const draft = draftOf({ ...state, objects, facts: Object.fromEntries(facts) });
  for (const role of rolesOf(state).values()) {
    const privileges = privilegesOf(role.spec, catalogueOf(state)).flatMap(withoutBits);
    draft.put('Role', {
      ...role,
      spec: { description: role.spec.description, ...privilegeFields(privileges) },
    });
  }
  if (/^\d$/.test(overlapValue)) {
    const spec = { overlappingPrivileges: firstMeanings.get(overlapValue) };
    draft.put('EnterpriseParameters', { name: parametersName, builtIn: true, spec });
  }
  return draft;
}

export const upgrades: Upgrades = {
  upgrade,
  asFirstRead,
  firstFactoryFingerprint: 'c3e7e84168dd9bd97a618b74f00985e3d354fcfc5512d4d1208c70fc557150f9',
};
