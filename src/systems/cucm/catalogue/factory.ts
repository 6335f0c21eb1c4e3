import { sortedSet } from '../../../model/names.js';
import { createState, type Resource, type State } from '../../../model/state.js';
import { highestRank, installedPolicy, parametersName } from '../cluster.js';
import { privilegeFields } from '../privileges.js';
import { administratorGroups, serviceUsers } from './application-users.js';
import { builtInCatalogue } from './resources.js';
import { builtInAdministrator, standardGroups, standardRoles, type StandardRole } from './standard.js';

function role({ name, applications, extent, readOnly, resources = [] }: StandardRole): Resource {
  const application = builtInCatalogue().applications.find(({ id }) => id === applications[0]);
  const privileges = (application ? [application] : []).flatMap((application) =>
    (extent === 'all' ? application.resources : resources).map((resource) => ({
      application,
      resource,
      level: application.allows ? ('allow' as const) : readOnly ? ('read' as const) : ('update' as const),
    })),
  );
  return { name, builtIn: true, spec: { description: '', ...privilegeFields(privileges, application) } };
}

function group(name: string): Resource {
  const roles = sortedSet(
    standardRoles.filter(({ groups }) => groups?.includes(name)).map(({ name }) => name),
  );
  const installed = Object.entries({ [builtInAdministrator]: administratorGroups, ...serviceUsers });
  const applicationUsers = sortedSet(
    installed.filter(([, groups]) => groups.includes(name)).map(([user]) => user),
  );
  return { name, builtIn: true, spec: { roles, members: [], applicationUsers, minimumRank: highestRank } };
}

export function factory(): State {
  return createState({
    Role: standardRoles.map(role),
    User: [],
    UserGroup: standardGroups.map(group),
    // Cisco does not publish the installed policy's values.
    CredentialPolicy: [{ name: installedPolicy, builtIn: true, spec: {} }],
    EnterpriseParameters: [
      { name: parametersName, builtIn: true, spec: { overlappingPrivileges: 'maximum' } },
    ],
  });
}
