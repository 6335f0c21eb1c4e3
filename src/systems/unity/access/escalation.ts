import type { Holding, Means, Opening, Source } from '../../../model/evaluation.js';
import { lazy } from '../../../model/memo.js';
import type { State } from '../../../model/state.js';
import { privilege, systemAdministrator } from '../catalogue.js';
import { installedName } from '../installed.js';
import { administratorTemplate, classesOf, rolesOf, templatesOf } from '../objects.js';
import { asReply } from './classes.js';
import { anyNumber, uses } from './dialling.js';
import { featureHoldings, generous } from './features.js';
import type { NumberSpace } from './numbers/number-set.js';
import { assignSystemRoles, remoteAdministration } from './operations.js';
import type { People } from './people.js';
import type { Openers } from './roles.js';

/** What the ways to more access lead to. */
export interface Holders {
  readonly state: State;
  readonly space: NumberSpace;
  readonly people: () => People;
  readonly spell: (privilege: string) => string;
  /** The same array for the same roles and class. */
  readonly sourcesFor: (roles: readonly string[], className?: string) => readonly Source[];
}

const inferred = {
  self: 'Cisco does not say whether people can assign a role to themselves, or also need Manage Users - Full Access',
  takeover: 'it is only inferred that a new password lets them sign in as another person',
  senior: "Cisco does not say whether this role can set the password of a system role's holder",
  template: 'it is only inferred that they can create a user who has these roles',
  database: 'it is only inferred that the database lets them do this',
};

function assigning(site: Holders, system: boolean, unconfirmed?: string): Opening[] {
  const names = [...rolesOf(site.state).values()]
    .filter(({ builtIn }) => system || !builtIn)
    .map(({ name }) => name);
  const each = names.map((name) => ({
    step: `takes the role ${name}`,
    obtains: site.sourcesFor([name]),
    unconfirmed,
  }));
  return system
    ? each
    : [...each, { step: 'takes several roles', obtains: site.sourcesFor(names.sort()), unconfirmed }];
}

/** One opening for each combination of roles and class, with the first person who has it. */
function takeovers(site: Holders): { junior: Opening[]; senior: Opening[] } {
  const people = site.people();
  const found = { junior: [] as Opening[], senior: [] as Opening[] };
  const seen = new Set<readonly Source[]>();
  for (const person of people.names) {
    const roles = people.rolesOf(person);
    const obtains = site.sourcesFor(roles, people.classOf(person));
    if (seen.has(obtains)) continue;
    seen.add(obtains);
    const step = `resets the password of ${person}`;
    if (roles.some((role) => rolesOf(site.state).get(role)?.builtIn))
      found.senior.push({ step, obtains, unconfirmed: inferred.senior });
    else found.junior.push({ step, obtains, unconfirmed: inferred.takeover });
  }
  return found;
}

/** Only a System Administrator makes accounts without a mailbox. */
function newUsers(site: Holders): Opening[] {
  return [...templatesOf(site.state).values()].flatMap((template) => {
    const { roles = [], classOfService } = template.spec;
    if (installedName(template) === administratorTemplate) return [];
    const step = `creates a user from the template ${template.name}`;
    return { step, obtains: site.sourcesFor(roles, classOfService), unconfirmed: inferred.template };
  });
}

const giving = (step: string, holdings: readonly Holding[]): Opening => ({
  step,
  obtains: [{ through: [], holdings }],
});

/** Every way in which a privilege leads to more. Nothing is worked out until a path is followed. */
export function openers(site: Holders): Openers {
  const { state, space, spell } = site;
  const dialling = (...permissions: string[]): Holding[] => [
    ...permissions.flatMap((permission) => anyNumber(space, permission)),
    ...anyNumber(space, 'transfer').map(asReply),
  ];
  const means = (how: string, openings: () => Opening[]): Means => ({ how, openings: lazy(openings) });
  const accounts = lazy(() => takeovers(site));
  const moves = lazy(() => [
    giving(
      'enters a number that no table checks',
      ['transfer', 'outcall'].flatMap((use) => anyNumber(space, use)),
    ),
    ...Array.from(classesOf(state).keys(), (name) => ({
      step: `moves a mailbox to the class of service ${name}`,
      obtains: site.sourcesFor([], name),
    })),
  ]);
  const common: [string, Means][] = [
    [assignSystemRoles, means('can assign any role, to themselves too', () => assigning(site, true))],
    [
      spell(privilege.assignRoles),
      means('can assign custom roles, to themselves too', () => assigning(site, false, inferred.self)),
    ],
    [
      spell(privilege.classes),
      means('can edit classes of service and their members', () => [
        giving('edits a class of service', [...featureHoldings(generous), ...dialling(...uses)]),
      ]),
    ],
    [
      spell(privilege.restrictionTables),
      means('can edit restriction tables', () => [
        giving('edits a restriction table', dialling(...uses, 'systemTransfer')),
      ]),
    ],
    ['User Templates', means('can create users from templates', () => newUsers(site))],
    [
      remoteAdministration,
      means('can edit the database directly', () => [
        {
          step: 'edits the database',
          obtains: site.sourcesFor([systemAdministrator]),
          unconfirmed: inferred.database,
        },
      ]),
    ],
  ];
  // A custom role cannot change anyone who has a system role.
  const [byCustom, bySystem] = [false, true].map((system) => {
    const resets = (): Opening[] => [...accounts().junior, ...(system ? accounts().senior : [])];
    return new Map([
      ...common,
      [spell(privilege.resetPasswords), means("can reset other people's passwords", resets)],
      [spell(privilege.users), means('can edit users and their passwords', () => [...moves(), ...resets()])],
    ]);
  });
  return (permission, fromSystemRole) => (fromSystemRole ? bySystem : byCustom)?.get(permission);
}
