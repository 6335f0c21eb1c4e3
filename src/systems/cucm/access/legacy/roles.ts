import type { Holding } from '../../../../model/legacy-access.js';
import type { Resource } from '../../../../model/state.js';
import type { ApplicationId } from '../../catalogue/applications.js';
import { isDocumented, type Catalogue } from '../../catalogue/resources.js';
import { describedAs, loginRole } from '../../catalogue/standard.js';
import type { RoleSpec } from '../../cluster.js';
import { privilegesOf } from '../../privileges.js';
import { holding, roleHolding, type Page, type Pages } from './pages.js';

/**
 * What a role says about a page. They are bits, so that what several roles say is one number, from which
 * either value of the overlap parameter gives its answer. `update` stands for `allow` too.
 */
export const says = { omits: 1, mayRead: 2, mayUpdate: 4, read: 8, update: 16 } as const;

export interface Role {
  readonly name: string;
  /** The application whose conditions decide whether holding the role counts. */
  readonly application?: ApplicationId;
  /** Bits of `says`, by page id. */
  readonly marks: Uint8Array;
  /** The pages that it names one by one. */
  readonly pages: readonly Page[];
  /** Stands for the role itself, where its pages do not tell all that it gives. */
  readonly line?: Holding;
  /** It covers whole applications. */
  readonly broad: boolean;
  readonly login: boolean;
  readonly superUser: boolean;
}

export const superUserWord = 'super-user';

export function describeRole(role: Resource<RoleSpec>, catalogue: Catalogue, pages: Pages): Role {
  const standard = describedAs(role);
  const extent = catalogue.complete ? 'listed' : (standard?.extent ?? 'listed');
  const privileges = privilegesOf(role.spec, catalogue);
  const reached = new Set(
    extent === 'listed'
      ? privileges.map(({ application }) => application)
      : catalogue.applications.filter(({ id }) => id && standard?.applications.includes(id)),
  );
  const unnamed = {
    listed: says.omits,
    some: standard?.readOnly ? says.mayRead : says.mayUpdate,
    all: standard?.readOnly ? says.read : says.update,
  }[extent];
  const marks = new Uint8Array(pages.all.length);
  for (const { id, application } of pages.all) if (reached.has(application)) marks[id] = unnamed;

  const named: Page[] = [];
  for (const privilege of extent === 'all' ? [] : privileges) {
    const page = pages.of(privilege);
    if (!page || (extent === 'some' && !isDocumented(page.application, page.resource))) continue;
    marks[page.id] = privilege.level === 'read' ? says.read : says.update;
    named.push(page);
  }

  const login = standard?.name === loginRole;
  const wordless = standard?.word !== undefined && named[0]?.ability !== standard;
  const opaque = extent === 'some' || (extent === 'listed' && (named.length === 0 || wordless));
  return {
    name: role.name,
    application: standard?.applications[0] ?? catalogue.application(role.spec.application ?? '')?.id,
    marks,
    pages: named,
    line: role.builtIn && opaque && !login ? roleHolding(role.name, standard) : undefined,
    broad: extent === 'all',
    login,
    superUser: false,
  };
}

/** What a super user has beyond the roles of the group: every page, whatever those roles say. */
export function superUserRole(catalogue: Catalogue, pages: Pages): Role {
  const allowed = catalogue.complete ? 0 : says.mayUpdate;
  return {
    name: superUserWord,
    marks: Uint8Array.from(pages.all, ({ application }) => (application.allows ? allowed : says.update)),
    pages: [],
    line: holding({ permission: superUserWord, sensitive: true, broad: true }),
    broad: true,
    login: true,
    superUser: true,
  };
}
