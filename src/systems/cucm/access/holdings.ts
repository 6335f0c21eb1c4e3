import type { Holding } from '../../../model/evaluation.js';
import { whole } from '../../../model/extent.js';
import { entryOf } from '../../../model/memo.js';
import { oneName, someNames, whenAsked } from '../../../model/name-sets.js';
import type { ApplicationId } from '../catalogue/applications.js';
import { axlRole, loginRole } from '../catalogue/standard.js';
import { axlEdge } from './edges.js';
import { Lister, type Context, type Standing } from './lister.js';
import { both, covering, sectionsOf, type Doubt, type Grant, type Role } from './roles.js';

/** For questions about a role: having it, and having another that gives all that it does. */
export const [hasRole, coversRole] = ['role', 'role-equivalent'];

export const needsLogin: Doubt = {
  unconfirmed: `it counts only together with the login role "${loginRole}"`,
};

export const onlyCopied: Doubt = {
  unconfirmed: 'this is what a copy of that standard role has, which may be less than all of it',
  presumed: true,
};

/** How sure it is that an application's privileges count. Undefined when they do not. */
function admission(application: ApplicationId | undefined, standing: Standing): Doubt | undefined {
  if (application === 'mobility') return standing.applicationUser ? {} : undefined;
  if (application !== 'administration') return {};
  return standing.login === 'no' ? undefined : standing.login === 'yes' ? {} : needsLogin;
}

/** A role that lets one sign in somewhere does so by its name, whatever its resources. */
function signsIn({ standard, grants }: Role): boolean {
  return standard?.extent === 'listed' && !grants.some(({ application }) => application.allows);
}

const login: Holding = { permission: 'login', extent: whole, sensitive: true };

/** It stands for the role itself, where its pages do not tell all that it gives. */
function lineOf(
  { name, standard, grants, builtIn, ofGroup }: Role,
  { abilities }: Context,
): Holding | undefined {
  if (ofGroup) return { permission: name, extent: whole, sensitive: true, broad: true, via: [] };
  const line = { permission: standard?.word ?? name, extent: whole, sensitive: standard?.sensitive };
  if (standard?.word !== undefined)
    return grants.some(({ page }) => page && abilities.of(page)?.standard === standard) ? undefined : line;
  if (grants.some(({ unpublished }) => unpublished)) return { ...line, broad: true };
  return builtIn && grants.length === 0 ? line : undefined;
}

/** How sure it is that a role, by some of its grants, gives all that another does. Undefined when it does not. */
function coverer(role: Role, grants: readonly Grant[]): (other: Role) => Doubt | undefined {
  const sections = sectionsOf(grants);
  return (other) => {
    if (other === role || other.login) return undefined;
    const surely = signsIn(other) ? undefined : covering(sections, other.grants);
    if (surely) return surely;
    const asCopy = signsIn(other) ? undefined : covering(sections, other.copied?.() ?? []);
    // Offline, a copy of most standard roles has only what is inferred about them.
    const unpublished = other.grants.find((grant) => grant.unpublished)?.doubt;
    return asCopy ? (unpublished ?? both(asCopy, onlyCopied)) : role.perhapsAny;
  };
}

/** What a role gives to someone in a standing, from what the overlap rule leaves of its grants. */
export function holdingsOf(
  role: Role,
  left: readonly Grant[],
  holder: Standing,
  context: Context,
): Holding[] {
  if (role.login && !role.ofGroup) return [login];
  const standing: Standing = role.ofGroup ? { ...holder, login: 'yes' } : holder;
  const lister = new Lister(context, standing, role.superUser ? [role.name] : undefined);
  const grants = left.flatMap((grant) => {
    const admitted = admission(grant.application.id, standing);
    if (!admitted) return [];
    return admitted.unconfirmed === undefined ? grant : { ...grant, doubt: both(grant.doubt, admitted) };
  });

  const admitted = admission(role.application, standing);
  const own = admitted && lineOf(role, context);
  const line = own && lister.add({ ...own, ...admitted }, role.standard?.name === axlRole ? [axlEdge] : []);
  if (role.ofGroup) lister.add(role.login ? login : { ...login, ...role.perhapsAny, includedIn: line });
  else if (admitted)
    lister.add({ permission: hasRole, extent: oneName(role.name), tacit: true, ...admitted });

  let everything: Holding | undefined;
  for (const grant of grants) {
    const chief = !grant.page && !grant.unpublished && grant.application.id === 'administration';
    const holding = lister.addGrant(grant, grant.page || chief ? undefined : (line ?? everything));
    if (chief) everything ??= holding;
  }

  const includedIn = role.ofGroup ? line : everything;
  const covers = coverer(role, grants);
  const byDoubt = new Map<string | undefined, { doubt: Doubt; names: Set<string> }>();
  for (const other of context.standardRoles) {
    const covered = covers(other);
    const allowed = covered && admission(other.application, standing);
    if (!allowed) continue;
    const doubt = both(covered, allowed);
    entryOf(byDoubt, doubt.unconfirmed, () => ({ doubt, names: new Set<string>() })).names.add(other.name);
    const theirs = lineOf(other, context);
    const page = context.abilities.all.find(({ standard }) => standard === other.standard)?.page;
    if (theirs && (includedIn ?? other.standard?.word)) lister.add({ ...theirs, ...doubt, includedIn });
    else if (page && role.ofGroup)
      lister.addGrant({ application: page.application, page, full: true, doubt }, line);
  }
  for (const { doubt, names } of byDoubt.values())
    lister.add({ permission: coversRole, extent: someNames(names, {}), tacit: true, ...doubt });

  // A site may have thousands of custom roles, so one is compared with this role only when a question names it.
  const doubts = [
    {},
    role.perhapsAny,
    ...grants.map(({ doubt, unpublished }) => (unpublished ? undefined : doubt)),
  ].flatMap((covered) => (covered ? [covered, both(covered, admission('administration', standing))] : []));
  for (const doubt of new Map(doubts.map((one) => [one.unconfirmed, one])).values()) {
    const extent = whenAsked((name) => {
      const other = context.roleNamed(name);
      const covered = other?.builtIn === false ? covers(other) : undefined;
      const allowed = covered && admission(other?.application, standing);
      return allowed !== undefined && both(covered, allowed).unconfirmed === doubt.unconfirmed;
    });
    if (grants.length > 0) lister.add({ permission: coversRole, extent, tacit: true, ...doubt });
  }
  return lister.list;
}
