import type { Change } from '../../model/change.js';
import { equal } from '../../model/json.js';
import { sortedSet } from '../../model/names.js';
import { draftOf, withObjects, type Resource, type State } from '../../model/state.js';
import { factory } from './catalogue/factory.js';
import { catalogueOf } from './catalogue/resources.js';
import {
  factsOf,
  findName,
  groupsOf,
  parametersName,
  rolesOf,
  type Group,
  type RoleSpec,
} from './cluster.js';
import { bitOf, privilegeFields, privilegesOf, type Privilege } from './privileges.js';

/** A standard group as it was stored, with what the installer gives it. */
function asInstalled(stored: Group['spec'], { roles, applicationUsers }: Group['spec']): Group['spec'] {
  const present = stored.applicationUsers;
  const absent = applicationUsers.filter((user) => findName(present, user) === undefined);
  return { ...stored, roles, applicationUsers: sortedSet([...present, ...absent]) };
}

/** Brings a stored backend's standard objects up to the factory's. A snapshot stays as its server was. */
function upgrade(state: State): State {
  if (state.account !== undefined) return state;
  const installed = factory();
  const renewed: [string, Resource][] = [];
  for (const role of rolesOf(installed).values())
    if (rolesOf(state).get(role.name)?.builtIn) renewed.push(['Role', role]);
  for (const { name, spec } of groupsOf(installed).values()) {
    const stored = groupsOf(state).get(name);
    // A group that was declared before ringfence knew it as standard stays custom if it has roles of its own.
    if (
      !stored ||
      !(stored.builtIn || stored.spec.roles.length === 0 || equal(stored.spec.roles, spec.roles))
    )
      continue;
    renewed.push(['UserGroup', { name, builtIn: true, spec: asInstalled(stored.spec, spec) }]);
  }
  return withObjects(state, renewed);
}

type Sides = Pick<Change, 'before' | 'after'>;

function groupSides({ name, before, after }: Change, state: State): Sides | undefined {
  const installed = groupsOf(state).get(name)?.builtIn && groupsOf(factory()).get(name)?.spec;
  if (!installed || !after) return undefined;
  const side = (spec = before ?? installed): Group['spec'] => asInstalled(spec as Group['spec'], installed);
  return { before: side(), after: side(after) };
}

/** Bits that the role has, and that neither side knows of, were there all along. */
function roleSides({ name, previousName = name, before, after }: Change, state: State): Sides | undefined {
  const catalogue = catalogueOf(state);
  const bitsIn = (spec: RoleSpec = {}): Privilege[] =>
    privilegesOf(spec, catalogue).filter(({ resource }) => bitOf(resource));
  const bits = bitsIn((rolesOf(state).get(name) ?? rolesOf(state).get(previousName))?.spec);
  if (!before || !after || bits.length === 0 || bitsIn(before).length + bitsIn(after).length > 0)
    return undefined;
  const side = (spec: RoleSpec): RoleSpec => ({
    description: spec.description,
    ...privilegeFields([...privilegesOf(spec, catalogue), ...bits]),
  });
  return { before: side(before), after: side(after) };
}

export function upgradeSides(change: Change, state: State): Sides | undefined {
  if (state.account === undefined) return change.kind === 'UserGroup' ? groupSides(change, state) : undefined;
  return change.kind === 'Role' ? roleSides(change, state) : undefined;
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

export const upgrades = {
  upgrade,
  upgradeSides,
  asFirstRead,
  firstFactoryFingerprint: 'c3e7e84168dd9bd97a618b74f00985e3d354fcfc5512d4d1208c70fc557150f9',
};
