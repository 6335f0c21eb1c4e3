import type { Answer, Holding } from '../../../model/legacy-access.js';
import type { State } from '../../../model/state.js';
import { contained, privilege, privilegeKey, privilegesIn, systemRoleIn } from '../catalogue.js';
import { rolesOf } from '../objects.js';
import { abilities, escalations, operations, type Needs } from './operations.js';

interface Grant {
  /** The steps from a role to the privilege. */
  readonly chain: readonly string[];
  readonly sure: boolean;
}

interface RoleGrants {
  /** By privilege key. */
  readonly grants: ReadonlyMap<string, Grant>;
  /** The system role, itself or inherited, whose whole list is not known. */
  readonly inferred?: string;
}

/** What roles let their holders administer. */
export interface Administration {
  /** Privileges, in the state's spelling, and abilities. */
  readonly permissions: readonly string[];
  answer(subject: string, roles: readonly string[], needs: Needs): Answer;
  holdings(roles: readonly string[]): Holding[];
}

function whyInferred(role: string): string {
  return `Cisco does not list the privileges of ${role}; a live target or its snapshot has the server's list`;
}

function grantsOf(state: State, name: string, keyOf: (name: string) => string): RoleGrants {
  const { spec, builtIn } = rolesOf(state).get(name) ?? {};
  const grants = new Map<string, Grant>();
  const give = (held: string, chain: readonly string[], sure: boolean): void => {
    if (!grants.get(keyOf(held))?.sure) grants.set(keyOf(held), { chain: [...chain, held], sure });
  };
  const top = [`role ${name}`];
  if (!builtIn) for (const held of [privilege.read, ...(spec?.privileges ?? [])]) give(held, top, true);

  const systemRole = builtIn ? name : spec?.inherits;
  const { certain = [], likely = undefined } = systemRole ? systemRoleIn(state, systemRole) : {};
  const chain = builtIn ? top : [...top, `inherits ${systemRole}`];
  for (const held of likely ?? []) give(held, chain, false);
  for (const held of certain) give(held, chain, true);
  for (const [ability, role] of abilities) if (role === systemRole) give(ability, chain, true);
  for (const [whole, parts] of Object.entries(contained)) {
    const grant = grants.get(keyOf(whole));
    if (grant) for (const part of parts) give(part, grant.chain, grant.sure);
  }
  return { grants, inferred: likely && systemRole };
}

export function administration(state: State): Administration {
  const keys = new Map<string, string>();
  const keyOf = (name: string): string => {
    const key = keys.get(name) ?? privilegeKey(name);
    keys.set(name, key);
    return key;
  };
  const known = new Map<string, RoleGrants>();
  const role = (name: string): RoleGrants => {
    const found = known.get(name) ?? grantsOf(state, name, keyOf);
    known.set(name, found);
    return found;
  };
  const permissions = [...abilities.keys(), ...privilegesIn(state)];
  const catalogue = new Set(permissions.map(keyOf));
  const paths = new Map([...escalations].map(([name, how]) => [keyOf(name), how]));
  const grantsFor = (roles: readonly string[], need: Needs[number]): Grant[] =>
    [need].flat().flatMap((name) => roles.flatMap((held) => role(held).grants.get(keyOf(name)) ?? []));

  function answerOne(subject: string, roles: readonly string[], need: Needs[number]): Answer {
    const grants = grantsFor(roles, need);
    const sure = grants.filter((grant) => grant.sure);
    if (sure.length > 0)
      return { verdict: 'yes', reasons: sure.map(({ chain }) => [subject, ...chain].join(' → ')) };
    const names = [need].flat();
    const wanted = names.map((name) => `"${name}"`).join(' or ');
    const only = abilities.get(names[0] ?? '');
    if (only !== undefined)
      return {
        verdict: 'no',
        reasons: [`${wanted} comes only with the role ${only}, which ${subject} does not hold`],
      };
    const doubts = roles.flatMap((name) => {
      const { inferred } = role(name);
      const odds = grantsFor([name], need).length > 0 ? 'probably gives' : 'may give';
      return inferred === undefined
        ? []
        : `${subject} → role ${name} ${odds} ${wanted}: ${whyInferred(inferred)}`;
    });
    if (roles.length > 0 && !names.some((name) => catalogue.has(keyOf(name))))
      doubts.push(`the server has no privilege named ${wanted}, so ringfence cannot tell which one it uses`);
    if (doubts.length > 0) return { verdict: 'unknown', reasons: doubts };
    const held =
      roles.length === 0
        ? `${subject} holds no role`
        : `none of ${subject}'s roles (${roles.join(', ')}) has it`;
    return { verdict: 'no', reasons: [`${wanted} is needed, and ${held}`] };
  }

  // An operation that one privilege decides would only repeat that privilege.
  const shown: [string, Needs][] = [
    ...permissions.map((name): [string, Needs] => [name, [name]]),
    ...[...operations].filter(([, needs]) => needs.flat().length > 1),
  ];

  return {
    permissions,
    answer(subject, roles, needs) {
      const answers = needs.map((need) => answerOne(subject, roles, need));
      const verdict =
        (['no', 'unknown'] as const).find((bad) => answers.some((one) => one.verdict === bad)) ?? 'yes';
      return { verdict, reasons: answers.flatMap((one) => (one.verdict === verdict ? one.reasons : [])) };
    },
    holdings(roles) {
      if (roles.length === 0) return [];
      return shown.flatMap(([permission, needs]) => {
        const grants = needs.map((need) => grantsFor(roles, need));
        if (grants.some((found) => found.length === 0)) return [];
        const sure = grants.every((found) => found.some((grant) => grant.sure));
        const escalation = paths.get(keyOf(permission));
        const doubt = !sure && { unconfirmed: whyInferred('some system roles') };
        return { permission, sensitive: true, ...(escalation && { escalation }), ...doubt };
      });
    },
  };
}
