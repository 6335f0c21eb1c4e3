import type { Remark } from '../../../model/evaluation.js';
import { remembered } from '../../../model/memo.js';
import type { State } from '../../../model/state.js';
import { loginRole } from '../catalogue/standard.js';
import { groupsOf, rolesOf, type Group } from '../cluster.js';
import type { Sources } from './sources.js';

/** Standard roles and groups cannot be deleted, so an unused one is not worth a remark. */
export function remarksOn(
  state: State,
  sources: Sources,
  people: readonly string[],
  groupsOfPerson: (name: string) => readonly Group[],
): Remark[] {
  const remarks: Remark[] = [];
  const groups = [...groupsOf(state).values()];
  const used = new Set(groups.flatMap(({ spec }) => spec.roles));
  for (const { name, builtIn } of rolesOf(state).values()) {
    if (!builtIn && !used.has(name))
      remarks.push({ type: 'unused-role', name, message: `No group has the role "${name}".` });
  }
  for (const { name, builtIn, spec } of groups) {
    if (!builtIn && spec.members.length + spec.applicationUsers.length === 0)
      remarks.push({ type: 'empty-group', name, message: `The group "${name}" has no members.` });
  }

  const gives = remembered((group: Group) => ({
    login: sources.rolesIn(group).some(({ login }) => login),
    administration: sources.rolesIn(group).find(({ application }) => application === 'administration'),
  }));
  for (const name of people) {
    const gifts = groupsOfPerson(name).map(gives);
    const idle = gifts.find(({ administration }) => administration)?.administration;
    if (!idle || gifts.some(({ login }) => login)) continue;
    const message = `${name} has the administration role "${idle.name}" but not the login role "${loginRole}".`;
    remarks.push({ type: 'cannot-log-in', name, message });
  }
  return remarks;
}
