import type { Holding, Source } from '../../../model/evaluation.js';
import { entryOf, lazy, remembered } from '../../../model/memo.js';
import type { State } from '../../../model/state.js';
import { catalogueOf } from '../catalogue/resources.js';
import { groupsOfUnknownRoles, isSuperUsers } from '../catalogue/standard.js';
import { groupsOf, overlapOf, rolesOf, type Group } from '../cluster.js';
import { abilitiesOf } from './abilities.js';
import { edgeOf } from './edges.js';
import { holdingsOf } from './holdings.js';
import type { Context, Standing } from './lister.js';
import { meansFinder, type Prizes } from './openings.js';
import { limiter } from './overlap.js';
import { lowerRanked, usersFrom } from './ranks.js';
import { describeRole, superUserRole, unknownRoles, type Role } from './roles.js';

/** Someone, as far as CUCM's rules tell people apart. */
export interface Member {
  readonly groups: readonly Group[];
  readonly applicationUser: boolean;
  readonly rank: number;
}

/** For asking what would be held if a rule did not stand in the way. */
export interface Supposing {
  /** Counts for those who lack the login role. */
  readonly login?: Standing['login'];
  readonly maximum?: boolean;
}

export interface Sources {
  readonly context: Context;
  rolesIn(group: Group): readonly Role[];
  of(member: Member, supposing?: Supposing): Source[];
}

const loginCodes = { no: 0, yes: 4, perhaps: 8 };

const codeOf = ({ login, applicationUser, rank, customRole }: Standing): number =>
  rank * 16 + loginCodes[login] + (applicationUser ? 2 : 0) + (customRole ? 1 : 0);

/** Whether more of a standing than the login role can matter to a role. For most roles it cannot. */
function dependsOnHolder({ application, grants }: Role): boolean {
  const special = (id: string | undefined): boolean => id === 'mobility' || id === 'axl';
  return (
    special(application) ||
    grants.some(({ application, page }) => special(application.id) || !page || edgeOf(page.resource))
  );
}

function withoutPages(list: readonly Holding[]): Holding[] {
  const onPages = (holding: Holding | undefined): boolean =>
    holding !== undefined && (['read', 'update'].includes(holding.permission) || onPages(holding.includedIn));
  return list.filter((holding) => !onPages(holding));
}

export function sourcesIn(state: State, accounts: Prizes['accounts']): Sources {
  const catalogue = catalogueOf(state);
  const described = new Map(
    Array.from(rolesOf(state), ([name, role]) => [name, describeRole(role, catalogue)]),
  );
  const roles = [...described.values()];
  const superUser = superUserRole(catalogue);
  const overlap = overlapOf(state);
  const limit = limiter(
    overlap === undefined ? 'unknown' : state.account === undefined ? 'minimum' : 'likely',
  );
  const ranked = lazy(() => lowerRanked(state));

  const rolesIn = remembered((group: Group): Role[] => {
    const own = group.spec.roles.flatMap((name) => described.get(name) ?? []);
    if (!catalogue.complete && group.builtIn && own.length === 0 && groupsOfUnknownRoles.includes(group.name))
      return [unknownRoles(group.name, catalogue)];
    return isSuperUsers(group) ? [superUser, ...own] : own;
  });

  const listsOf = remembered((role: Role) => ({
    personal: dependsOnHolder(role),
    lists: new Map<string | number, Holding[]>(),
  }));
  function holdings(role: Role, standing: Standing, beside?: readonly Role[]): Holding[] {
    const { personal, lists } = listsOf(role);
    const limited = beside && role.grants.length > 0 ? limit(role, beside) : undefined;
    const code = personal ? codeOf(standing) : loginCodes[standing.login];
    const key = limited ? `${code} ${limited.key}` : code;
    return entryOf(lists, key, () => holdingsOf(role, limited?.grants() ?? role.grants, standing, context));
  }

  const sourceIn = remembered((group: Group) => {
    const name = { kind: 'UserGroup', name: group.name };
    const made = new Map<readonly Holding[], Source>();
    return (role: Role, list: readonly Holding[]): Source =>
      entryOf(made, list, () => {
        if (role.ofGroup) return { through: [group.name], group: name, holdings: list };
        // Being a super user says all that the pages of that group's roles could.
        const said = isSuperUsers(group) ? withoutPages(list) : list;
        return { through: [group.name, `role ${role.name}`], group: name, holdings: said };
      });
  });
  const fromGroup = (group: Group, standing: Standing, beside?: readonly Role[]): Source[] =>
    rolesIn(group).map((role) => sourceIn(group)(role, holdings(role, standing, beside)));

  const underMaximum = remembered((group: Group) => {
    const byStanding = new Map<number, Source[]>();
    const held = rolesIn(group);
    return {
      login: held.some((role) => role.login),
      superUser: held.includes(superUser),
      customRole: held.some((role) => !role.builtIn),
      sources: (standing: Standing) =>
        byStanding.get(codeOf(standing)) ??
        entryOf(byStanding, codeOf(standing), () => fromGroup(group, standing)),
    };
  });

  const everyPrivilege = lazy((): Role => {
    const pages = superUser.grants.filter(({ application }) => !application.allows);
    const allowed = catalogue.applications.filter(({ allows }) => allows);
    const grants = [
      ...pages,
      ...allowed.map((application) => ({ application, full: true })),
      ...context.abilities.all.map(({ page }) => ({ application: page.application, page, full: true })),
    ];
    return { name: '', builtIn: false, grants, listed: [], login: false, superUser: false };
  });
  const ofRole: Prizes['ofRole'] = (role, standing) => [{ through: [], holdings: holdings(role, standing) }];

  const fromInside = remembered((source: Source): Source => ({
    ...source,
    through: source.through.slice(1),
  }));

  const context: Context = {
    catalogue,
    roles,
    standardRoles: roles.filter(({ builtIn }) => builtIn),
    roleNamed: (name) => described.get(name),
    abilities: abilitiesOf(roles, catalogue),
    usersFrom: remembered((rank: number) => usersFrom(rank, ranked())),
    meansOf: meansFinder({
      groups: () => [...groupsOf(state).values()],
      roles: () => roles,
      ofGroup: (group, standing) => underMaximum(group).sources(standing).map(fromInside),
      ofRole,
      ofEveryPrivilege: (standing) => ofRole(everyPrivilege(), standing),
      accounts,
    }),
  };

  function of({ groups, applicationUser, rank }: Member, supposing: Supposing = {}): Source[] {
    const gifts = groups.map(underMaximum);
    const standing: Standing = {
      login: gifts.some(({ login }) => login) ? 'yes' : (supposing.login ?? 'no'),
      applicationUser,
      rank,
      customRole: gifts.some(({ customRole }) => customRole),
    };
    const sources: Source[] = [];
    // Super users are exempt from the overlap parameter.
    if (overlap === 'maximum' || supposing.maximum || gifts.some((gift) => gift.superUser)) {
      for (const gift of gifts) for (const source of gift.sources(standing)) sources.push(source);
      // A copy has no room to grow, which is most of a short list's memory.
      return sources.slice();
    }
    const held = new Set<Role>();
    for (const group of groups) for (const role of rolesIn(group)) held.add(role);
    const beside = [...held];
    for (const group of groups) sources.push(...fromGroup(group, standing, beside));
    return sources;
  }

  return { context, rolesIn, of };
}
