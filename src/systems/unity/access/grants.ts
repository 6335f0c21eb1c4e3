import { remembered } from '../../../model/memo.js';
import type { State } from '../../../model/state.js';
import {
  contained,
  privilege,
  privilegeKey,
  privilegesIn,
  systemAdministrator,
  systemRoleIn,
} from '../catalogue.js';
import { rolesOf } from '../objects.js';
import { abilities, seniorAccounts, type Needs } from './operations.js';

/** How a role comes to have a privilege or an ability. */
export interface Grant {
  /** In the state's spelling. */
  readonly permission: string;
  readonly via: readonly string[];
  readonly unconfirmed?: string;
  /** Nothing suggests that the role has it, and nothing rules it out. */
  readonly tacit?: boolean;
  /** The privilege that it is a part of. */
  readonly partOf?: string;
}

/** By permission. */
export type Grants = ReadonlyMap<string, Grant>;

/** Lower is surer. */
export const doubtfulness = ({ unconfirmed, tacit }: Pick<Grant, 'unconfirmed' | 'tacit'>): number =>
  unconfirmed === undefined ? 0 : tacit ? 2 : 1;

export interface Privileges {
  /** The state's spelling of a privilege. */
  readonly spell: (name: string) => string;
  readonly grantsOf: (role: string) => Grants;
  /** The surest way in which these roles meet a need. */
  grantFor(roles: readonly string[], need: Needs[number]): Grant | undefined;
}

export function privileges(state: State): Privileges {
  const catalogue = new Map(privilegesIn(state).map((name) => [privilegeKey(name), name]));
  const spell = remembered((name: string) => catalogue.get(privilegeKey(name)) ?? name);
  const absent = Object.values(privilege).filter((name) => !catalogue.has(privilegeKey(name)));

  const grantsOf = remembered((role: string): Grants => {
    const { spec, builtIn } = rolesOf(state).get(role) ?? {};
    const grants = new Map<string, Grant>();
    const give = (names: Iterable<string>, how: Omit<Grant, 'permission'>): void => {
      for (const name of names) {
        const permission = spell(name);
        const known = grants.get(permission);
        if (!known || doubtfulness(how) < doubtfulness(known)) grants.set(permission, { ...how, permission });
      }
    };
    if (!builtIn) give([privilege.read, ...(spec?.privileges ?? [])], { via: [] });

    const systemRole = builtIn ? role : spec?.inherits;
    if (systemRole) {
      const { certain, likely } = systemRoleIn(state, systemRole);
      const via = builtIn ? [] : [`inherits ${systemRole}`];
      const unconfirmed = `Cisco does not list the privileges of ${systemRole}; a live target or its snapshot has the server's list`;
      give(certain, { via });
      for (const [ability, owner] of abilities) if (owner === systemRole) give([ability], { via });
      give(likely ?? [], { via, unconfirmed });
      give(likely ? catalogue.values() : [], { via, unconfirmed, tacit: true });
    }
    for (const [whole, parts] of Object.entries(contained)) {
      const grant = grants.get(spell(whole));
      if (grant) give(parts, { ...grant, via: [...grant.via, grant.permission], partOf: grant.permission });
    }
    const overUsers = [privilege.users, privilege.resetPasswords].some((name) => {
      const grant = grants.get(spell(name));
      return grant !== undefined && !grant.tacit;
    });
    if (builtIn && overUsers) {
      const doubt = `Cisco does not say whether ${role} can change an account that has a system role`;
      give([seniorAccounts], { via: [], unconfirmed: role === systemAdministrator ? undefined : doubt });
    }
    for (const name of absent) {
      const unconfirmed = `the server has no privilege named "${name}", so ringfence cannot tell which one it uses`;
      give([name], { via: [], unconfirmed, tacit: true });
    }
    return grants;
  });

  return {
    spell,
    grantsOf,
    grantFor: (roles, need) =>
      [need]
        .flat()
        .flatMap((name) => roles.flatMap((role) => grantsOf(role).get(spell(name)) ?? []))
        .sort((a, b) => doubtfulness(a) - doubtfulness(b))[0],
  };
}
