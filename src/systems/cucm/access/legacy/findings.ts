import type { Finding } from '../../../../model/legacy-access.js';
import type { State } from '../../../../model/state.js';
import { loginRole } from '../../catalogue/standard.js';
import { groupsOf, rolesOf } from '../../cluster.js';
import { peopleOf } from './people.js';
import { obstacle, type Positions } from './positions.js';
import type { Subjects } from './subjects.js';

/** Standard roles and groups cannot be deleted, so an unused one is no finding. */
export function findingsOf(state: State, positions: Positions, subjects: Subjects): Finding[] {
  const findings: Finding[] = [];
  const groups = [...groupsOf(state).values()];
  const used = new Set(groups.flatMap(({ spec }) => spec.roles));
  for (const { name, builtIn } of rolesOf(state).values()) {
    if (!builtIn && !used.has(name))
      findings.push({ type: 'unused-role', name, message: `No group has the role "${name}".` });
  }
  for (const { name, builtIn, spec } of groups) {
    if (!builtIn && spec.members.length + spec.applicationUsers.length === 0)
      findings.push({ type: 'empty-group', name, message: `The group "${name}" has no members.` });
  }
  for (const person of peopleOf(state).all()) {
    const position = positions.of(person);
    const idle = position.roles.find(({ application }) => obstacle(position, application) === 'login');
    if (!idle) continue;
    const name = subjects.label(person);
    const message = `${name} has the administration role "${idle.name}" but not the login role "${loginRole}".`;
    findings.push({ type: 'cannot-log-in', name, message });
  }
  return findings;
}
