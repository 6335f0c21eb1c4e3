import { allDoubts } from '../../../model/doubts.js';
import type { Holding } from '../../../model/evaluation.js';
import { entryOf, lazy } from '../../../model/memo.js';
import type { Resource } from '../../../model/state.js';
import type { ApplicationId } from '../catalogue/applications.js';
import { isDocumented, type Application, type Catalogue } from '../catalogue/resources.js';
import { describedAs, loginRole, superUsers, type StandardRole } from '../catalogue/standard.js';
import type { RoleSpec } from '../cluster.js';
import { privilegesOf } from '../privileges.js';
import { pageOf, type Page } from './pages.js';

export type Doubt = Pick<Holding, 'unconfirmed' | 'presumed'>;

const sure: Doubt = {};

/** For what is held only if two things turn out well. */
export function both(a: Doubt = sure, b: Doubt = sure): Doubt {
  if (a.unconfirmed === undefined) return b;
  if (b.unconfirmed === undefined) return a;
  return { unconfirmed: allDoubts(a.unconfirmed, b.unconfirmed), presumed: a.presumed && b.presumed };
}

/** What a role says about one page, or about all pages of an application. */
export interface Grant {
  readonly application: Application;
  readonly page?: Page;
  /** Without a `page`: those that it leaves out. */
  readonly except?: readonly Page[];
  /** More than read: `update`, or `allow` where the application has that. */
  readonly full: boolean;
  readonly doubt?: Doubt;
  /** Cisco's documentation leaves open whether the role has it at all. */
  readonly unpublished?: boolean;
}

export interface Role {
  readonly name: string;
  readonly standard?: StandardRole;
  readonly builtIn: boolean;
  /** The application whose conditions decide whether having the role counts. */
  readonly application?: ApplicationId;
  readonly grants: readonly Grant[];
  /** What its spec lists. Offline, a standard role's are only inferred from its description. */
  readonly listed: readonly Grant[];
  /** Of a standard role: what `copyOf` takes from it. */
  readonly copied?: () => readonly Grant[];
  readonly login: boolean;
  readonly superUser: boolean;
  /** It stands for what a group gives by itself, and is no role of the state. */
  readonly ofGroup?: boolean;
  /** Why it may amount to any other role. */
  readonly perhapsAny?: Doubt;
}

export const superUserWord = 'super-user';

const unlistedForSuperUsers: Doubt = {
  unconfirmed: `Cisco's documentation gives "${superUsers}" full access to all roles, but does not list this among the group's roles. A live target or its snapshot can tell`,
};

export function describeRole(role: Resource<RoleSpec>, catalogue: Catalogue): Role {
  const standard = describedAs(role);
  const extent = catalogue.complete ? 'listed' : (standard?.extent ?? 'listed');
  const stated = lazy(() =>
    privilegesOf(role.spec, catalogue).map(({ application, resource, level }) => ({
      application,
      page: pageOf(application, resource),
      full: level !== 'read',
    })),
  );
  const listed = extent === 'all' ? [] : stated();
  const home = catalogue.application(role.spec.application ?? '');
  const whole = catalogue.applications
    .filter(({ id }) => id && standard?.applications.includes(id))
    .map((application) => ({ application, full: !standard?.readOnly }));
  const doubt = {
    unconfirmed: `Cisco does not publish which resources "${role.name}" has. A live target or its snapshot can tell`,
  };
  const grants = {
    listed,
    all: whole,
    some: [
      ...listed.filter(({ application, page }) => isDocumented(application, page.resource)),
      ...whole.map((grant) => ({ ...grant, doubt, unpublished: true })),
    ],
  }[extent];
  return {
    name: role.name,
    standard,
    builtIn: role.builtIn === true,
    application: standard?.applications[0] ?? home?.id,
    grants,
    listed,
    copied: role.builtIn ? lazy(() => stated().filter(({ application }) => application === home)) : undefined,
    login: standard?.name === loginRole,
    superUser: false,
  };
}

/** What a super user has beyond the roles of the group: every page, whatever those roles say. */
export function superUserRole({ applications, complete }: Catalogue): Role {
  const grants = applications.flatMap((application): Grant[] => {
    if (!application.allows) return [{ application, full: true }];
    return complete ? [] : [{ application, full: true, doubt: unlistedForSuperUsers, unpublished: true }];
  });
  const perhapsAny = complete ? undefined : unlistedForSuperUsers;
  const fixed = { builtIn: true, listed: [], login: true, superUser: true, ofGroup: true };
  return { name: superUserWord, grants, perhapsAny, ...fixed };
}

/** For a standard group whose roles only a server can tell. */
export function unknownRoles(group: string, { applications }: Catalogue): Role {
  const doubt = {
    unconfirmed: `Cisco does not publish which roles "${group}" has. A live target or its snapshot can tell`,
  };
  const grants = applications.map((application) => ({ application, full: true, doubt, unpublished: true }));
  const fixed = { builtIn: true, listed: [], login: false, superUser: false, ofGroup: true };
  return { name: `the roles of ${group}`, grants, perhapsAny: doubt, ...fixed };
}

/** The grants of one application that are known to be there. */
export interface Section {
  readonly pages: Map<string, Grant>;
  rest?: Grant;
}

export function sectionsOf(grants: readonly Grant[]): ReadonlyMap<Application, Section> {
  const sections = new Map<Application, Section>();
  for (const grant of grants) {
    const section = entryOf(sections, grant.application, (): Section => ({ pages: new Map() }));
    if (grant.unpublished) continue;
    const known = grant.page ? section.pages.get(grant.page.key) : section.rest;
    if (known?.full) continue;
    if (grant.page) section.pages.set(grant.page.key, grant);
    else section.rest = grant;
  }
  return sections;
}

/** The grant that decides about a page or, without one, about the pages that none names. */
export function grantOn(section: Section | undefined, page: Page | undefined): Grant | undefined {
  const named = page && section?.pages.get(page.key);
  return named ?? (section?.rest?.except?.some(({ key }) => key === page?.key) ? undefined : section?.rest);
}

/** How sure it is that some grants give all that others do. Undefined when they do not. */
export function covering(
  held: ReadonlyMap<Application, Section>,
  wanted: readonly Grant[],
): Doubt | undefined {
  let doubt: Doubt | undefined;
  for (const { application, page, full } of wanted) {
    const grant = grantOn(held.get(application), page);
    if (!grant || (full && !grant.full)) return undefined;
    doubt ??= grant.doubt;
  }
  return wanted.length === 0 ? undefined : (doubt ?? {});
}
