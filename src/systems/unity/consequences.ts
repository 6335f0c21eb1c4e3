import type { Change, Guard } from '../../model/change.js';
import { caseless, counted, listed } from '../../model/names.js';
import type { State } from '../../model/state.js';
import { classesOf, usersOf } from './objects.js';

function deletesMailbox({ action, kind, before }: Change): boolean {
  return action === 'delete' && kind === 'User' && before?.mailbox !== false;
}

function ownAccountsLeaving(change: Change, state: State): string[] {
  const [had, has] = [change.before, change.after].map((spec) => (spec?.members ?? []) as string[]);
  const leaving = (had ?? []).filter((name) => usersOf(state).get(name)?.builtIn && !has?.includes(name));
  if (leaving.length === 0) return [];
  return [
    `Takes the role from ${listed(leaving)}, which came with the server. Check that nothing depends on that.`,
  ];
}

export function notes(change: Change, before: State, after: State): string[] {
  if (change.kind === 'Role') return ownAccountsLeaving(change, before);
  if (deletesMailbox(change)) return ['The mailbox is deleted, and its messages are lost.'];
  const edited = change.fields?.some(({ path }) => path !== 'members');
  if (change.action !== 'update' || !edited) return [];
  if (change.kind === 'UserTemplate')
    return ['Existing users do not change: a template is copied once, at creation.'];
  if (change.kind === 'Schedule') return ['This affects every user who has this schedule, existing or new.'];
  if (change.kind !== 'ClassOfService') return [];
  const members = classesOf(after).get(change.name)?.spec.members ?? [];
  return [`This affects all members of the class at once: ${counted(members.length, 'user')}.`];
}

/** These cut ringfence off, though the account's roles stay as they are. */
function lockout({ account }: State, changes: readonly Change[]): string | undefined {
  if (account === undefined) return undefined;
  const mine = (name: string | undefined): boolean =>
    name !== undefined && caseless(name) === caseless(account);
  const own = `ringfence's own account, "${account}",`;
  for (const { kind, name, action, previousName, secrets } of changes) {
    if (kind !== 'User') continue;
    if (action === 'delete' && mine(name)) return `${own} would be deleted.`;
    if (mine(previousName) && !mine(name)) return `${own} would be renamed.`;
    if (mine(name) && secrets?.passwordEnv !== undefined) return `${own} would have its password set.`;
  }
  return undefined;
}

export function guards(before: State, _after: State, changes: readonly Change[]): Guard[] {
  const found: Guard[] = [];
  const locked = lockout(before, changes);
  if (locked !== undefined) found.push({ guard: 'lockout', message: locked });
  const mailboxes = changes.filter(deletesMailbox).map(({ name }) => name);
  if (mailboxes.length > 0) {
    const count = counted(mailboxes.length, 'mailbox', 'mailboxes');
    const message = `${count} would be deleted, and their messages are lost for good: ${listed(mailboxes)}.`;
    found.push({ guard: 'mailbox-deletion', message });
  }
  return found;
}
