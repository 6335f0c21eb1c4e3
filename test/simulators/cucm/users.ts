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
import { AXL_RESOURCE } from './catalogue.js';
import { APP_USER, type Database, END_USER, type Row, type UserKind } from './database.js';
import { notFound } from './fault.js';
import { link, requireRank, roleNames, unlink } from './groups.js';

const groupsOf = (db: Database, { table }: UserKind, user: Row) =>
  db.query(
    `SELECT g.* FROM dirgroup g JOIN ${table}dirgroupmap ON fkdirgroup = g.pkid WHERE fk${table} = ?`,
    String(user.pkid),
  );

/** The rank, roles and AXL privilege of whoever logs in under this name. An inactive user cannot. */
export function findAccount(db: Database, name: string) {
  for (const kind of [APP_USER, END_USER]) {
    const user = findByName(db, kind.table, kind.id, name);
    if (!user || user.status === 2) continue;
    const roles = groupsOf(db, kind, user).flatMap((group) => roleNames(db, group));
    const allowing = db.column(
      `SELECT name FROM functionrole r JOIN functionroleresourcemap ON fkfunctionrole = r.pkid
       WHERE tkresource = ${AXL_RESOURCE.number} AND permission & 1`,
    );
    return {
      rank: Number(user.userrank ?? 1),
      roles,
      mayWrite: allowing.some((role) => roles.includes(role)),
    };
  }
  return undefined;
}

/** Even an empty `associatedGroups` replaces the whole list. */
function replaceGroups(call: Call, kind: UserKind, user: Row, source: Element | undefined) {
  const list = child(source, 'associatedGroups');
  if (!list) return;
  requireRank(call, user);
  const present = groupsOf(call.db, kind, user);
  const wanted = itemTexts(list, 'name').map((name) => {
    const group = findByName(call.db, 'dirgroup', 'name', name);
    if (!group) throw notFound('UserGroup');
    return group;
  });
  const absentFrom = (groups: Row[]) => (group: Row) => !groups.some(({ pkid }) => pkid === group.pkid);
  const [left, joined] = [present.filter(absentFrom(wanted)), wanted.filter(absentFrom(present))];
  for (const group of [...left, ...joined]) requireRank(call, group);
  for (const group of left) unlink(call, kind, user, group);
  for (const group of joined) link(call, kind, user, group);
}

function operationsFor(kind: UserKind): Record<string, Operation> {
  const addressedUser = (call: Call) => addressed(call, kind.table, kind.id, 'userid', kind.label);
  const basics = (user: Row): Record<string, string> =>
    kind === APP_USER
      ? { userid: tag('userid', user.name), isStandard: tag('isStandard', user.isstandard === 't') }
      : {
          firstName: tag('firstName', user.firstname),
          lastName: tag('lastName', user.lastname),
          userid: tag('userid', user.userid),
        };
  return {
    [`get${kind.label}`](call) {
      const user = addressedUser(call);
      const groups = groupsOf(call.db, kind, user).map((group) => {
        const roles = roleNames(call.db, group).map((role) => tag('userRole', role));
        return `<userGroup>${tag('name', group.name)}<userRoles>${roles.join('')}</userRoles></userGroup>`;
      });
      const associatedGroups = `<associatedGroups>${groups.join('')}</associatedGroups>`;
      return describe(call, kind.element, user, { ...basics(user), associatedGroups });
    },
    [`list${kind.label}`]: (call) =>
      withinSizeLimit(
        call,
        listed(call, kind.table, kind.id, 'userid').map((user) =>
          describe(call, kind.element, user, basics(user)),
        ),
      ),
    [`update${kind.label}`](call) {
      const user = addressedUser(call);
      replaceGroups(call, kind, user, call.request);
      return braced(user);
    },
  };
}

export const USER_OPERATIONS: Record<string, Operation> = {
  ...operationsFor(END_USER),
  ...operationsFor(APP_USER),
  addAppUser(call) {
    const source = child(call.request, 'appUser');
    const name = requiredText(source, 'userid');
    call.db.run('INSERT INTO applicationuser (name) VALUES (?)', name);
    if (call.accountRank > 1) {
      call.db.run('UPDATE applicationuser SET userrank = ? WHERE name = ?', call.accountRank, name);
    }
    const user = findByName(call.db, APP_USER.table, APP_USER.id, name)!;
    replaceGroups(call, APP_USER, user, source);
    return braced(user);
  },
};
