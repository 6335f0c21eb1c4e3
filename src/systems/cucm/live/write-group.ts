import type { Step } from '../../../model/change.js';
import { caseless } from '../../../model/names.js';
import { element, field } from './axl.js';
import { findId, listEdits, missing, newSetting, type Session } from './session.js';
import { literal } from './sql.js';

interface Target {
  readonly id: string;
  readonly name: string;
}

const links = {
  roles: { table: 'functionrole', key: 'name' },
  members: { table: 'enduser', key: 'userid' },
  applicationUsers: { table: 'applicationuser', key: 'name' },
} as const;

type List = keyof typeof links;

/** Keeps each request well within the time-out, and CUCM's change queue short. */
const membersPerRequest = 200;

/** By uuid, because a look-up by name takes only 100 of a name's 128 characters. */
const uuid = (id: string): string => field('uuid', `{${id.toUpperCase()}}`);

const joined = (list: List): string => {
  const { table } = links[list];
  return `${table}dirgroupmap m JOIN ${table} t ON t.pkid = m.fk${table}`;
};

/** Leaves out what is already so, since Cisco does not say what repeating an addition or removal does. */
async function pendingEdits(
  { sql }: Session,
  group: Target,
  step: Step,
  list: List,
): Promise<ReturnType<typeof listEdits>> {
  const { added, removed } = listEdits(step, list);
  if (added.length + removed.length === 0) return { added, removed };
  const { key } = links[list];
  const { rows } = await sql.select({
    rows: { from: `${joined(list)} WHERE m.fkdirgroup = ${literal(group.id)}`, columns: [`t.${key}`] },
  });
  const present = new Set(rows.map((row) => row[key]));
  return {
    added: added.filter((name) => !present.has(name)),
    removed: removed.filter((name) => present.has(name)),
  };
}

/** Edits one user's own list of groups. That replaces the whole list, so it is read just before. */
async function setMembership(
  { axl, sql }: Session,
  list: 'members' | 'applicationUsers',
  user: string,
  group: Target,
  member: boolean,
): Promise<void> {
  const from = `${joined(list)} JOIN dirgroup g ON g.pkid = m.fkdirgroup WHERE t.${links[list].key} = ${literal(user)}`;
  const { rows } = await sql.select({ rows: { from, columns: ['g.name'] } });
  const groups = new Set(rows.map(({ name }) => name));
  if (member) groups.add(group.name);
  else groups.delete(group.name);
  const associated = element(
    'associatedGroups',
    ...Array.from(groups, (name) => element('userGroup', field('name', name))),
  );
  await axl.call(list === 'members' ? 'updateUser' : 'updateAppUser', field('userid', user) + associated);
}

const entries = (wrapper: string, item: string, key: string, names: readonly string[]): string =>
  names.length === 0 ? '' : element(wrapper, ...names.map((name) => element(item, field(key, name))));

/** Leavers go, the roles change in one request, and joiners come. So everyone has the old access or the new. */
async function editGroup(session: Session, group: Target, step: Step): Promise<void> {
  const { axl, sql, applicationUsers } = session;
  const update = (content: string): Promise<unknown> => axl.call('updateUserGroup', uuid(group.id) + content);

  // First, since the rank decides who may join.
  const rank = newSetting<number>(step, 'minimumRank');
  if (rank !== undefined && (step.action === 'update' || rank !== session.accountRank))
    await sql.run(`UPDATE dirgroup SET minimumuserrank = ${rank} WHERE pkid = ${literal(group.id)}`);

  const roles = await pendingEdits(session, group, step, 'roles');
  const members = await pendingEdits(session, group, step, 'members');
  const applications = await pendingEdits(session, group, step, 'applicationUsers');
  const regroup = async (side: 'added' | 'removed', wrapper: string): Promise<void> => {
    // A group's member list has no type, so it is used only for names that can mean nobody but an end user.
    const shared = (name: string): boolean => applicationUsers.has(caseless(name));
    const plain = members[side].filter((name) => !shared(name));
    for (let start = 0; start < plain.length; start += membersPerRequest)
      await update(entries(wrapper, 'member', 'userId', plain.slice(start, start + membersPerRequest)));
    for (const name of members[side].filter(shared))
      await setMembership(session, 'members', name, group, side === 'added');
    for (const name of applications[side])
      await setMembership(session, 'applicationUsers', name, group, side === 'added');
  };

  await regroup('removed', 'removeMembers');
  const roleEdits =
    entries('removeUserRoles', 'userRole', 'roleName', roles.removed) +
    entries('addUserRoles', 'userRole', 'roleName', roles.added);
  if (roleEdits !== '') await update(roleEdits);
  await regroup('added', 'addMembers');
}

export async function writeGroup(session: Session, step: Step): Promise<void> {
  const { axl, sql } = session;
  const find = (name: string): Promise<string | undefined> => findId(sql, 'dirgroup', name);
  let id = await find(step.action === 'rename' ? step.previousName : step.name);
  if (step.action === 'delete') {
    if (id !== undefined) await axl.call('removeUserGroup', uuid(id));
  } else if (step.action === 'rename') {
    if (id !== undefined) await axl.call('updateUserGroup', uuid(id) + field('newName', step.name));
    else if ((await find(step.name)) === undefined) missing(step);
  } else {
    if (id === undefined && step.action === 'create') {
      await axl.call('addUserGroup', element('userGroup', field('name', step.name)));
      id = await find(step.name);
    }
    await editGroup(session, { id: id ?? missing(step), name: step.name }, step);
  }
}
