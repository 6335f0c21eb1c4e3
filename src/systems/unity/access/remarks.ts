import type { Remark } from '../../../model/evaluation.js';
import type { State } from '../../../model/state.js';
import { greetingAdministrator } from '../catalogue.js';
import { classesOf, hasMailbox, rolesOf, templatesOf } from '../objects.js';

export function remarksOn(state: State): Remark[] {
  const found: Remark[] = [];
  const templates = [...templatesOf(state).values()].map(({ spec }) => spec);
  for (const { name, builtIn, spec } of rolesOf(state).values()) {
    if (!builtIn && !spec.members?.length && !templates.some(({ roles }) => roles?.includes(name)))
      found.push({ type: 'unused-role', name, message: 'No account or template has this role.' });
  }
  for (const { name, builtIn, spec } of classesOf(state).values()) {
    if (!builtIn && !spec.members?.length)
      found.push({ type: 'empty-group', name, message: 'This class of service has no members.' });
  }
  for (const name of rolesOf(state).get(greetingAdministrator)?.spec.members ?? []) {
    const message = `A ${greetingAdministrator} signs in by phone, and this account has no mailbox.`;
    if (!hasMailbox(state, name)) found.push({ type: 'cannot-log-in', name, message });
  }
  return found;
}
