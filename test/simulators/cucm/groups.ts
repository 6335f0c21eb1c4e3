import { child, type Element, itemTexts, tag } from '../xml.js';
import {
  addressed,
  braced,
  type Call,
  describe,
  findByName,
  listed,
  type Operation,
  requiredText,
  withinSizeLimit,
} from './call.js';
import { SUPER_USERS } from './catalogue.js';
import { APP_USER, type Database, END_USER, type Row } from './database.js';
import { AxlFault, duplicate, notFound } from './fault.js';

const ROLE = { table: 'functionrole', id: 'name', label: 'Role' };
type Linked = typeof ROLE;

const rankOf = (row: Row) => Number(row.userrank ?? row.minimumuserrank ?? 1);

export function requireRank(call: Call, row: Row) {
  if (call.accountRank > rankOf(row)) {
    throw new AxlFault(5003, 'The operation is not allowed for a user with a lower User Rank');
  }
}

export function linked(db: Database, { table, id }: Linked, group: Row) {
  const sql = `SELECT t.*, t.${id} AS label FROM ${table} t JOIN ${table}dirgroupmap ON fk${table} = t.pkid`;
  return db.query(`${sql} WHERE fkdirgroup = ?`, String(group.pkid));
}

export const roleNames = (db: Database, group: Row) => linked(db, ROLE, group).map((role) => role.label);

export function link(call: Call, { table }: Linked, row: Row, group: Row) {
  const pair = [String(row.pkid), String(group.pkid)];
  const present = `SELECT 1 FROM ${table}dirgroupmap WHERE fk${table} = ? AND fkdirgroup = ?`;
  if (call.db.query(present, ...pair).length) {
    if (call.options.refuseRepeats) throw duplicate();
    return;
  }
  if (table !== ROLE.table && rankOf(row) > rankOf(group)) {
    throw new AxlFault(5003, `${row.userid ?? row.name} cannot join ${group.name} with a lower User Rank`);
  }
  call.db.run(`INSERT INTO ${table}dirgroupmap (fk${table}, fkdirgroup) VALUES (?, ?)`, ...pair);
}

export function unlink(call: Call, { table, label }: Linked, row: Row, group: Row) {
  const sql = `DELETE FROM ${table}dirgroupmap WHERE fk${table} = ? AND fkdirgroup = ?`;
  const removed = call.db.run(sql, String(row.pkid), String(group.pkid));
  if (!removed && call.options.refuseRepeats) throw notFound(label);
  if (table === APP_USER.table && group.name === SUPER_USERS && !linked(call.db, APP_USER, group).length)
    throw new AxlFault(-746, `${SUPER_USERS} must keep at least one application user`);
}

const memberKinds = (call: Call) => (call.options.membersIncludeAppUsers ? [END_USER, APP_USER] : [END_USER]);

/** Applies `members`, or `removeMembers` and `addMembers`; the same for `userRoles`. */
function changeList(call: Call, source: Element, group: Row, list: 'Members' | 'UserRoles') {
  const kinds: Linked[] = list === 'Members' ? memberKinds(call) : [ROLE];
  const resolve = (element?: Element) =>
    itemTexts(element, list === 'Members' ? 'userId' : 'roleName').map((name) => {
      for (const kind of kinds) {
        const row = findByName(call.db, kind.table, kind.id, name);
        if (row) return { kind, row };
      }
      throw notFound(list === 'Members' ? 'User' : 'Role');
    });
  const whole = child(source, list === 'Members' ? 'members' : 'userRoles');
  let removed = resolve(child(source, `remove${list}`));
  let added = resolve(child(source, `add${list}`));
  if (whole) {
    const wanted = resolve(whole);
    const present = kinds.flatMap((kind) => linked(call.db, kind, group).map((row) => ({ kind, row })));
    const except = (all: typeof wanted, others: typeof wanted) => {
      const keys = new Set(others.map(({ row }) => row.pkid));
      return all.filter(({ row }) => !keys.has(row.pkid));
    };
    [removed, added] = [except(present, wanted), except(wanted, present)];
  }
  if (list === 'UserRoles' && group.isstandard === 't' && removed.length + added.length) {
    throw new AxlFault(5003, 'The roles of a standard user group cannot be changed');
  }
  if (list === 'Members') for (const { row } of [...removed, ...added]) requireRank(call, row);
  for (const { kind, row } of removed) unlink(call, kind, row, group);
  for (const { kind, row } of added) link(call, kind, row, group);
}

function validName(name: string) {
  if (name.length > 128) throw new AxlFault(5007, 'Item not valid: name is longer than 128 characters');
  return name;
}

function addressedGroup(call: Call) {
  if ((child(call.request, 'name')?.text.length ?? 0) > 100) throw notFound('UserGroup');
  return addressed(call, 'dirgroup', 'name', 'name', 'UserGroup');
}

function requireCustom(group: Row, verb: string) {
  if (group.isstandard === 't') throw new AxlFault(5003, `A standard user group cannot be ${verb}`);
}

export const GROUP_OPERATIONS: Record<string, Operation> = {
  addUserGroup(call) {
    const source = child(call.request, 'userGroup');
    const name = validName(requiredText(source, 'name'));
    call.db.run('INSERT INTO dirgroup (name) VALUES (?)', name);
    if (call.accountRank > 1) {
      call.db.run('UPDATE dirgroup SET minimumuserrank = ? WHERE name = ?', call.accountRank, name);
    }
    const group = findByName(call.db, 'dirgroup', 'name', name)!;
    changeList(call, source!, group, 'Members');
    changeList(call, source!, group, 'UserRoles');
    return braced(group);
  },

  updateUserGroup(call) {
    const group = addressedGroup(call);
    requireRank(call, group);
    changeList(call, call.request, group, 'Members');
    changeList(call, call.request, group, 'UserRoles');
    const newName = child(call.request, 'newName')?.text;
    if (newName) {
      requireCustom(group, 'renamed');
      call.db.run('UPDATE dirgroup SET name = ? WHERE pkid = ?', validName(newName), String(group.pkid));
    }
    return braced(group);
  },

  removeUserGroup(call) {
    const group = addressedGroup(call);
    requireCustom(group, 'deleted');
    requireRank(call, group);
    for (const { table } of [ROLE, END_USER, APP_USER]) {
      call.db.run(`DELETE FROM ${table}dirgroupmap WHERE fkdirgroup = ?`, String(group.pkid));
    }
    call.db.run('DELETE FROM dirgroup WHERE pkid = ?', String(group.pkid));
    return braced(group);
  },

  getUserGroup(call) {
    const group = addressedGroup(call);
    const members = memberKinds(call)
      .flatMap((kind) => linked(call.db, kind, group))
      .map((user) => `<member>${tag('userId', user.label)}</member>`);
    const roles = roleNames(call.db, group).map((role) => `<userRole>${tag('roleName', role)}</userRole>`);
    return describe(call, 'userGroup', group, {
      members: `<members>${call.mischief.dropRows(members).join('')}</members>`,
      userRoles: `<userRoles>${roles.join('')}</userRoles>`,
      name: tag('name', group.name),
    });
  },

  listUserGroup: (call) =>
    withinSizeLimit(
      call,
      listed(call, 'dirgroup', 'name', 'name').map((group) =>
        describe(call, 'userGroup', group, { name: tag('name', group.name) }),
      ),
    ),
};
