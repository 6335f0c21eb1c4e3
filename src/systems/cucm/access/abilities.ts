import type { Catalogue } from '../catalogue/resources.js';
import { axlReadRoles, axlRole, standardRoles, type StandardRole } from '../catalogue/standard.js';
import { bitOf, qualified } from '../privileges.js';
import { pageOf, type Page } from './pages.js';
import type { Role } from './roles.js';

/** A resource that is all there is to a standard role. It goes by that role's short word, in whichever role it is. */
export interface Ability {
  readonly page: Page;
  readonly word: string;
  readonly standard: StandardRole;
}

export interface Abilities {
  readonly all: readonly Ability[];
  of(page: Page): Ability | undefined;
}

export function abilitiesOf(roles: readonly Role[], catalogue: Catalogue): Abilities {
  const found = new Map<string, Ability>();
  const idOf = ({ application, key }: Page): string => qualified(application, key);
  const offer = (standard: StandardRole | undefined, pages: readonly (Page | undefined)[]): void => {
    const [page] = pages;
    if (standard?.word === undefined || pages.length > 1 || !page?.application.allows) return;
    if (!found.has(idOf(page)) || standard.name === axlRole)
      found.set(idOf(page), { page, word: standard.word, standard });
  };
  for (const standard of standardRoles) {
    const application = catalogue.applications.find(({ id }) => id === standard.applications[0]);
    if (application && standard.resources?.every((name) => application.resource(name) !== undefined))
      offer(
        standard,
        standard.resources.map((name) => pageOf(application, name)),
      );
  }
  for (const { standard, listed } of roles)
    offer(
      standard,
      listed.map(({ page }) => page),
    );
  // A server may give a right together with those that it builds on.
  for (const { standard, listed } of roles) {
    const own = listed.filter(({ page }) => page && !found.has(idOf(page)));
    if (own.length < listed.length)
      offer(
        standard,
        own.map(({ page }) => page),
      );
  }
  return { all: [...found.values()], of: (page) => found.get(idOf(page)) };
}

/** What a permission bit may stand for, where no standard role shows what it does. */
export function meaningsOfBit({ application, resource }: Page): StandardRole[] {
  const whose = bitOf(resource)?.resource;
  return standardRoles.filter(
    ({ applications, resources = [] }) =>
      whose !== undefined &&
      applications[0] === application.id &&
      resources.some((name) => bitOf(name)?.resource === whose),
  );
}

/** Whoever may write through AXL may also sign in to it and read. */
export const withinAxl = standardRoles.filter(({ name }) => axlReadRoles.some((role) => role === name));
