import { allDoubts } from '../../../model/doubts.js';
import type { Holding, Means, Source } from '../../../model/evaluation.js';
import { whole, type Extent } from '../../../model/extent.js';
import { lazy, remembered } from '../../../model/memo.js';
import { oneName } from '../../../model/name-sets.js';
import { sortedSet } from '../../../model/names.js';
import type { State } from '../../../model/state.js';
import { privilege, systemAdministrator, systemRoleIn } from '../catalogue.js';
import { rolesOf } from '../objects.js';
import { doubtfulness, type Privileges } from './grants.js';
import { abilities, headings, operations, type Needs } from './operations.js';

/** What can be obtained with a permission that comes from a system role, or else from a custom one. */
export type Openers = (permission: string, fromSystemRole: boolean) => Means | undefined;

export const roleNamed = (name: string): Extent => oneName(name, { object: name, preposition: 'as' });

/** Something that takes several privileges, which may come from different roles. */
interface Compound {
  readonly permission: string;
  readonly extent: Extent;
  readonly needs: Needs;
  readonly tacit?: boolean;
  /** It is a system role, which custom roles amount to when they have all its privileges. */
  readonly copy?: boolean;
}

export const isCompound = (needs: Needs): boolean => needs.flat().length > 1;

const tasks: readonly Compound[] = [
  ...Array.from(operations, ([permission, needs]) => ({ permission, needs, extent: whole })),
  ...Array.from(headings, ([permission, needs]) => ({ permission, needs, extent: whole, tacit: true })),
].filter(({ needs }) => isCompound(needs));

const hasAbility = (role: string): boolean => [...abilities.values()].includes(role);

function copies(state: State, { spell }: Privileges): Compound[] {
  return [...rolesOf(state).values()].flatMap(({ name, builtIn }) => {
    if (!builtIn || hasAbility(name)) return [];
    const { certain: needs, likely } = systemRoleIn(state, name);
    if (likely || needs.every((need) => spell(need) === spell(privilege.read))) return [];
    return { permission: 'role', extent: roleNamed(name), needs, tacit: true, copy: true };
  });
}

/** Where its privileges do not tell the whole story, a plan names the role itself. */
function speaksForItself(state: State, role: string): boolean {
  if (role === systemAdministrator) return true;
  const { certain, likely } = systemRoleIn(state, role);
  return !hasAbility(role) && (likely !== undefined || certain.length === 0);
}

export interface Roles {
  readonly sourceOf: (role: string) => Source;
  /** One for each role, and one for what they give only together. */
  sourcesOf(roles: readonly string[]): Source[];
}

export function roles(state: State, given: Privileges, openers: Openers): Roles {
  const compounds = lazy(() => [...tasks, ...copies(state, given)]);
  const isSystem = (role: string): boolean => rolesOf(state).get(role)?.builtIn === true;

  function compoundFrom(held: readonly string[], compound: Compound): Holding | undefined {
    const { permission, extent, needs, copy } = compound;
    const counted = copy ? held.filter((role) => !isSystem(role)) : held;
    const grants = [];
    for (const need of needs) {
      const grant = given.grantFor(counted, need);
      if (!grant) return undefined;
      grants.push(grant);
    }
    const guessed = grants.some((grant) => grant.tacit);
    if (copy && guessed) return undefined;
    return {
      ...{ permission, extent, sensitive: true, tacit: guessed || compound.tacit },
      via: [
        copy
          ? `has every privilege of ${extent.words().object}`
          : grants.map((grant) => grant.permission).join(' and '),
      ],
      unconfirmed: allDoubts(...sortedSet(grants.flatMap((grant) => grant.unconfirmed ?? []))),
      opens: guessed ? undefined : openers(permission, false),
    };
  }

  const compoundsOf = remembered((role: string) =>
    compounds().map((compound) => compoundFrom([role], compound)),
  );

  function holdingsOf(role: string): Holding[] {
    const inherited = rolesOf(state).get(role)?.spec.inherits;
    const named = (name: string, via: string[]): Holding => {
      const broad = isSystem(name) && speaksForItself(state, name);
      return { permission: 'role', extent: roleNamed(name), via, sensitive: true, broad, tacit: !broad };
    };
    const itself = named(role, []);
    const all = role === systemAdministrator ? itself : undefined;
    const granted = new Map<string | undefined, Holding>();
    const wholesFirst = [...given.grantsOf(role).values()].sort(
      (a, b) => Number(!!a.partOf) - Number(!!b.partOf),
    );
    for (const { partOf, ...grant } of wholesFirst) {
      const opens = grant.tacit ? undefined : openers(grant.permission, isSystem(role));
      granted.set(grant.permission, {
        ...grant,
        extent: whole,
        sensitive: true,
        includedIn: all ?? granted.get(partOf),
        opens,
      });
    }
    const derived = compoundsOf(role).flatMap((holding) =>
      !holding || (inherited && holding.extent.words().object === inherited)
        ? []
        : { ...holding, includedIn: all },
    );
    return [
      itself,
      ...(inherited ? [named(inherited, [`inherits ${inherited}`])] : []),
      ...granted.values(),
      ...derived,
    ];
  }

  const sourceOf = remembered((name: string): Source => ({
    through: [`role ${name}`],
    group: { kind: 'Role', name },
    holdings: holdingsOf(name),
  }));

  function together(held: readonly string[]): Holding[] {
    return compounds().flatMap((compound, at) => {
      const alone = held.flatMap((role) => compoundsOf(role)[at] ?? []);
      if (alone.some(({ unconfirmed }) => unconfirmed === undefined)) return [];
      const joint = compoundFrom(held, compound);
      return joint && alone.every((one) => doubtfulness(joint) < doubtfulness(one)) ? joint : [];
    });
  }

  return {
    sourceOf,
    sourcesOf(held) {
      const holdings = held.length > 1 ? together(held) : [];
      const joint = holdings.length > 0 ? [{ through: [`roles ${held.join(' and ')}`], holdings }] : [];
      return [...held.map(sourceOf), ...joint];
    },
  };
}
