import type { Change, Guard } from '../../model/change.js';
import { listed } from '../../model/names.js';
import type { State } from '../../model/state.js';
import { escalationOf, pagesOf } from './access/legacy/pages.js';
import { peopleOf } from './access/legacy/people.js';
import { doubtOf, levelAt, marksAt, positionsOf } from './access/legacy/positions.js';
import { says } from './access/legacy/roles.js';
import { axlReadRoles, axlRole, describedAs, loginRole } from './catalogue/standard.js';
import { ownAccount, rolesOf, type Account } from './cluster.js';

interface Standing {
  /** The roles that the account works with, and whether the overlap parameter leaves each in doubt. */
  readonly needed: ReadonlyMap<string, { doubtful: boolean }>;
  /** Those who can log in and repair groups, roles or users. */
  readonly administrators: readonly string[];
}

function standing(state: State, other: State, account: Account): Standing {
  const pages = pagesOf(state, state);
  const positions = positionsOf(state, other, pages);
  const people = peopleOf(state);
  const position = positions.of(people.find(account.name, account.applicationUser));

  const needed = new Map<string, { doubtful: boolean }>();
  for (const held of position.roles) {
    const role = rolesOf(state).get(held.name);
    const name = (role && describedAs(role)?.name) ?? '';
    const doubtful = held.pages.some((page) =>
      doubtOf(marksAt(position, page), says.update, position.overlap),
    );
    if ([axlRole, loginRole, ...axlReadRoles].includes(name)) needed.set(name, { doubtful });
  }
  if (needed.has(axlRole)) for (const name of axlReadRoles) needed.set(name, { doubtful: false });

  const keys = pages.all.filter(escalationOf);
  const administrators = people.all().filter((person) => {
    const held = positions.of(person);
    return keys.some((page) => levelAt(held, page) === says.update);
  });
  return { needed, administrators: administrators.map((person) => people.roster.names[person] ?? '') };
}

export function guards(before: State, after: State, changes: readonly Change[]): Guard[] {
  // The stored backend has no account, and CCMAdministrator is a super user there whatever a plan does.
  const account = changes.length > 0 ? ownAccount(before) : undefined;
  if (!account) return [];
  const [had, has] = [standing(before, after, account), standing(after, before, account)];
  const own = `ringfence's own account, ${account.name},`;
  const messages: string[] = [];

  const lost = [...had.needed.keys()].filter((role) => !has.needed.has(role));
  const shown = lost.includes(axlRole) ? lost.filter((role) => role === axlRole || role === loginRole) : lost;
  if (shown.length > 0) messages.push(`${own} would lose ${shown.map((role) => `"${role}"`).join(' and ')}.`);
  for (const [role, { doubtful }] of has.needed) {
    if (doubtful && had.needed.get(role)?.doubtful === false)
      messages.push(`${own} may lose "${role}": under Minimum, another of its AXL roles could take it away.`);
  }
  const rank = ownAccount(after)?.rank ?? account.rank;
  if (rank > account.rank)
    messages.push(
      `${own} would drop to rank ${rank}, and could then no longer change ranks, its own included.`,
    );
  if (had.administrators.length > 0 && has.administrators.length === 0)
    messages.push(
      `No administrator would be left who can log in and edit users, groups or roles (now: ${listed(had.administrators)}).`,
    );
  return messages.map((message) => ({ guard: 'lockout', message }));
}
