import type { CredentialPolicySpec } from '../../generated/cucm/CredentialPolicy.js';
import type { EnterpriseParametersSpec } from '../../generated/cucm/EnterpriseParameters.js';
import type { RoleSpec } from '../../generated/cucm/Role.js';
import type { UserSpec } from '../../generated/cucm/User.js';
import type { UserGroupSpec } from '../../generated/cucm/UserGroup.js';
import { own } from '../../model/json.js';
import { caseless } from '../../model/names.js';
import { objectsOf, type Resource, type State } from '../../model/state.js';

export type { CredentialPolicySpec, EnterpriseParametersSpec, RoleSpec, UserGroupSpec, UserSpec };

export type Group = Resource<Required<UserGroupSpec>>;
export type Overlap = NonNullable<EnterpriseParametersSpec['overlappingPrivileges']>;

/** The directory namespace of application users. */
export const applicationUser = 'application user';
export const parametersName = 'cluster';
export const highestRank = 1;
export const installedPolicy = 'Default Credential Policy';

/** What a server tells beyond its objects. The stored backend has none of it. */
export type Facts = {
  /** By application. */
  readonly resources?: Readonly<Record<string, readonly string[]>>;
  /** The ranks that the cluster defines. Empty on releases that have no ranks. */
  readonly ranks?: readonly number[];
  /** Only those below the highest rank. */
  readonly applicationUserRanks?: Readonly<Record<string, number>>;
  readonly standardApplicationUsers?: readonly string[];
  /** End users who are gone from their LDAP directory. They keep their groups, and cannot sign in. */
  readonly inactiveUsers?: readonly string[];
  /** The overlap parameter as the server stores it. What that value means is inferred. */
  readonly overlapValue?: string;
};

export const factsOf = (state: State): Facts => state.facts;

export const rolesOf = (state: State): ReadonlyMap<string, Resource<RoleSpec>> => objectsOf(state, 'Role');
export const usersOf = (state: State): ReadonlyMap<string, Resource<UserSpec>> => objectsOf(state, 'User');
export const groupsOf = (state: State): ReadonlyMap<string, Group> => objectsOf(state, 'UserGroup');

/** Empty when they were not read: a server always has the installed one. */
export const credentialPoliciesOf = (state: State): ReadonlyMap<string, Resource<CredentialPolicySpec>> =>
  objectsOf(state, 'CredentialPolicy');

/** Undefined where a server stores the parameter in a way that ringfence does not know. */
export function overlapOf(state: State): Overlap | undefined {
  const parameters = objectsOf<EnterpriseParametersSpec>(state, 'EnterpriseParameters').get(parametersName);
  return parameters?.spec.overlappingPrivileges;
}

/** Informix refuses a line break inside a literal, and YAML's `>` ends in one. */
export const oneLine = (text: string): string =>
  /[\r\n]/.test(text)
    ? text
        .split(/[\r\n]/)
        .map((line) => line.trim())
        .filter(Boolean)
        .join(' ')
    : text;

export function findName(names: Iterable<string>, name: string): string | undefined {
  const key = caseless(name);
  for (const candidate of names) if (caseless(candidate) === key) return candidate;
  return undefined;
}

export function applicationUserRank(state: State, name: string): number {
  return own(factsOf(state).applicationUserRanks, name) ?? highestRank;
}

export interface Account {
  readonly name: string;
  readonly applicationUser: boolean;
  readonly rank: number;
}

/** The account that read a server. Where both kinds of user have its name, the application user is meant. */
export function ownAccount(state: State): Account | undefined {
  if (state.account === undefined) return undefined;
  const application = findName(state.directory[applicationUser] ?? [], state.account);
  if (application !== undefined)
    return { name: application, applicationUser: true, rank: applicationUserRank(state, application) };
  const users = usersOf(state);
  const name = findName(users.keys(), state.account) ?? state.account;
  return { name, applicationUser: false, rank: users.get(name)?.spec.rank ?? highestRank };
}
