import type { Holding, Means } from '../../../model/evaluation.js';
import { whole, type Extent } from '../../../model/extent.js';
import type { Application, Catalogue } from '../catalogue/resources.js';
import { axlRole } from '../catalogue/standard.js';
import { bitOf } from '../privileges.js';
import { meaningsOfBit, withinAxl, type Abilities } from './abilities.js';
import { axlEdge, edgeOf, edges, setsRules, type Edge } from './edges.js';
import { everyPage, isAllowed, onePage, type Page } from './pages.js';
import { authorityWord, manageWord, ranksFrom } from './ranks.js';
import type { Grant, Role } from './roles.js';

/** What else about a person decides what a role gives them. */
export interface Standing {
  /** `perhaps` is for a group's next member, who may get the login role from another group. */
  readonly login: 'yes' | 'no' | 'perhaps';
  readonly applicationUser: boolean;
  readonly rank: number;
  readonly customRole: boolean;
}

export interface Context {
  readonly catalogue: Catalogue;
  readonly roles: readonly Role[];
  readonly standardRoles: readonly Role[];
  roleNamed(name: string): Role | undefined;
  readonly abilities: Abilities;
  usersFrom(rank: number): Extent | undefined;
  meansOf(edges: readonly Edge[], standing: Standing): Means | undefined;
}

/** CTI's other rights let an application do no more than its user could at the phone. */
function isSensitiveToAllow({ application, resource }: Page): boolean {
  const listens = /record|(?<!park )monitor|srtp|all devices/i.test(resource);
  return application.id !== 'cti' || listens || bitOf(resource) !== undefined;
}

/** The edges of every page but some. One that the catalogue has no page for may be on a page that it lacks. */
function edgesBeyond({ resources }: Application, except: readonly Page[] = []): readonly Edge[] {
  const gone = new Set(except.map(({ resource }) => resource));
  const lost = new Set([...gone].flatMap((name) => edgeOf(name) ?? []));
  if (lost.size === 0) return edges;
  const kept = new Set(resources.filter((name) => !gone.has(name)).map(edgeOf));
  return edges.filter((edge) => kept.has(edge) || !lost.has(edge));
}

/** Writes a list of holdings, each followed by what it includes. */
export class Lister {
  readonly list: Holding[] = [];

  constructor(
    private readonly context: Context,
    private readonly standing: Standing,
    private readonly via: readonly string[] | undefined,
  ) {}

  add(holding: Holding, held: readonly Edge[] = []): Holding {
    const opens = this.context.meansOf(held, this.standing);
    // What a role only may have is no more alarming than the role.
    const guess = holding.unconfirmed !== undefined && holding.includedIn && !holding.includedIn.sensitive;
    // Field by field, so that all holdings have one shape: a large site has millions.
    const { permission, extent, broad, tacit, unconfirmed, presumed, includedIn, via = this.via } = holding;
    const sensitive = guess ? false : holding.sensitive;
    const added = {
      permission,
      extent,
      sensitive,
      broad,
      tacit,
      unconfirmed,
      presumed,
      includedIn,
      via,
      opens,
    };
    this.list.push(added);
    if (held.length === 0) return added;
    const within = { unconfirmed, presumed, includedIn: added, sensitive: true };
    if (held.includes(axlEdge))
      for (const { word = '' } of withinAxl) this.add({ permission: word, extent: whole, ...within });
    if (held.some(({ ranked }) => ranked)) {
      const { rank } = this.standing;
      const authority = this.add({ permission: authorityWord, extent: ranksFrom(rank), ...within });
      const users = this.context.usersFrom(rank);
      if (users) this.add({ permission: manageWord, extent: users, ...within, includedIn: authority });
    }
    return added;
  }

  /** Returns the holding that says the most. */
  addGrant({ application, page, except, full, doubt }: Grant, includedIn: Holding | undefined): Holding {
    const { catalogue, abilities } = this.context;
    const ability = page && abilities.of(page);
    if (ability) {
      const { word: permission, standard } = ability;
      const holding = { permission, extent: whole, sensitive: standard.sensitive, ...doubt, includedIn };
      return this.add(holding, standard.name === axlRole ? [axlEdge] : []);
    }
    const extent = page ? onePage(page, catalogue) : everyPage(application, catalogue, except);
    const common = {
      extent,
      broad: !page,
      unconfirmed: doubt?.unconfirmed,
      presumed: doubt?.presumed,
      includedIn,
    };
    if (page ? isAllowed(page) : application.allows) {
      const allow = this.add({
        permission: 'allow',
        sensitive: !page || isSensitiveToAllow(page),
        ...common,
      });
      const unconfirmed = `ringfence does not know what "${page?.resource}" allows`;
      for (const { word = '', sensitive } of page ? meaningsOfBit(page) : [])
        this.add({ permission: word, extent: whole, sensitive, unconfirmed });
      return allow;
    }

    const administration = application.id === 'administration';
    const everywhere = administration && !page;
    if (!full) return this.add({ permission: 'read', sensitive: everywhere, ...common });
    const named = page && administration ? edgeOf(page.resource) : undefined;
    const held = everywhere ? edgesBeyond(application, except) : named ? [named] : [];
    const sensitive =
      everywhere || held.length > 0 || (administration && page !== undefined && setsRules(page.resource));
    const update = this.add({ permission: 'update', sensitive, ...common }, held);
    this.add({ permission: 'read', sensitive: everywhere, ...common, includedIn: update });
    return update;
  }
}
