import type { Holding } from '../../../../model/legacy-access.js';
import type { State } from '../../../../model/state.js';
import { catalogueOf, resourceKey, type Application } from '../../catalogue/resources.js';
import { axlRole, describedAs, type StandardRole } from '../../catalogue/standard.js';
import { rolesOf } from '../../cluster.js';
import { privilegesOf, qualified, type Privilege } from '../../privileges.js';

/** A resource, or all those of an application that nothing names. Most are pages of a web interface. */
export interface Page {
  readonly id: number;
  readonly application: Application;
  readonly resource: string;
  /** What it is called in answers: with its application, where several have a resource of this name. */
  readonly label: string;
  /** The standard role that consists of just this resource, whose short word stands for it. */
  readonly ability?: StandardRole;
}

export interface Pages {
  readonly all: readonly Page[];
  of(place: Omit<Privilege, 'level'>): Page | undefined;
  /** Stands for every resource of the application that a person's roles do not name one by one. */
  rest(application: Application): Page;
}

export const everyAdministrationPage = 'every administration page';

/** The catalogue's resources, and those beyond it that a role names in either state. */
export function pagesOf(state: State, other: State): Pages {
  const catalogue = catalogueOf(state);
  const unlisted = new Map(
    catalogue.applications.map((application) => [application, new Map<string, string>()]),
  );
  const abilities = new Map<string, StandardRole>();
  for (const role of new Set([...rolesOf(state).values(), ...rolesOf(other).values()])) {
    const standard = describedAs(role);
    if (role.builtIn ? !standard?.word : catalogue.complete) continue;
    const privileges = privilegesOf(role.spec, catalogue);
    for (const { application, resource } of privileges) {
      if (standard && privileges.length === 1 && application.allows) {
        const name = qualified(application, resource);
        if (!abilities.has(name) || standard.name === axlRole) abilities.set(name, standard);
      } else if (application.resource(resource) === undefined) {
        // The first spelling in sort order, so that both states use the same one.
        const spellings = unlisted.get(application);
        const key = resourceKey(resource);
        if (resource <= (spellings?.get(key) ?? resource)) spellings?.set(key, resource);
      }
    }
  }

  const places = catalogue.applications.flatMap((application) =>
    [...application.resources, ...(unlisted.get(application)?.values() ?? [])].map((resource) => ({
      application,
      resource,
    })),
  );
  const uses = new Map<string, number>();
  for (const { resource } of places) uses.set(resource, (uses.get(resource) ?? 0) + 1);
  const all = places.map(({ application, resource }, id): Page => {
    const name = qualified(application, resource);
    const plain = uses.get(resource) === 1 || application.id === 'administration';
    return { id, application, resource, label: plain ? resource : name, ability: abilities.get(name) };
  });
  const byName = new Map(all.map((page) => [qualified(page.application, page.resource), page]));

  const rests = new Map<Application, Page>();
  const rest = (application: Application): Page => {
    let page = rests.get(application);
    if (!page) {
      const label =
        application.id === 'administration'
          ? everyAdministrationPage
          : `every resource of ${application.name}`;
      rests.set(application, (page = { id: all.length, application, resource: '', label }));
      all.push(page);
    }
    return page;
  };
  catalogue.applications.forEach(rest);

  const of: Pages['of'] = ({ application, resource }) =>
    byName.get(qualified(application, resource)) ??
    byName.get(qualified(application, unlisted.get(application)?.get(resourceKey(resource)) ?? resource));
  return { all, of, rest };
}

const escalations: readonly (readonly [RegExp, string])[] = [
  [/^$|^usergroup/, 'can edit group membership, and so raise their own access'],
  [/^role/, 'can edit roles, and so raise their own access'],
  [/^(end)?userwebpage$/, "can edit end users' groups and passwords, and so raise their own access"],
  [/^applicationuserwebpage$/, "can edit application users' groups and passwords, and so act as one"],
];

/** How updating this page opens a path to more access. */
export function escalationOf({ application, resource }: Page): string | undefined {
  if (application.id !== 'administration') return undefined;
  const key = resourceKey(resource);
  return escalations.find(([pattern]) => pattern.test(key))?.[1];
}

const interned = new Map<string, Holding>();

/** Equal holdings are one object, in every state. */
export function holding({ permission, object, sensitive, broad, unconfirmed, escalation }: Holding): Holding {
  const key = JSON.stringify({
    permission,
    object,
    sensitive: sensitive || undefined,
    broad: broad || undefined,
    unconfirmed,
    escalation,
  });
  const known = interned.get(key) ?? (JSON.parse(key) as Holding);
  interned.set(key, known);
  return known;
}

export function roleHolding(name: string, standard: StandardRole | undefined, unconfirmed?: string): Holding {
  const escalation = standard?.name === axlRole ? 'can change any role or group through AXL' : undefined;
  return holding({
    permission: standard?.word ?? name,
    sensitive: standard?.sensitive,
    broad: standard?.extent === 'some' && standard.word === undefined,
    unconfirmed,
    escalation,
  });
}

export function pageHolding(page: Page, update: boolean, unconfirmed: string | undefined): Holding {
  const { application, resource, label: object, ability } = page;
  if (ability) return roleHolding(ability.name, ability, unconfirmed);
  const broad = resource === '';
  if (application.allows) {
    const sensitive = application.id !== 'cti' || /record|(?<!park )monitor|srtp|all devices/i.test(resource);
    return holding({ permission: 'allow', object, sensitive, broad, unconfirmed });
  }
  if (!update) return holding({ permission: 'read', object, sensitive: broad, broad, unconfirmed });
  const escalation = escalationOf(page);
  return holding({
    permission: 'update',
    object,
    sensitive: escalation !== undefined,
    broad,
    unconfirmed,
    escalation,
  });
}
