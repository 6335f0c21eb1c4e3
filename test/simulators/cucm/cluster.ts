import { DEFAULT_USERNAME } from '../server.js';
import {
  ADMINISTRATOR_GROUPS,
  APPLICATIONS,
  AXL_RESOURCE,
  AXL_WRITE_ROLE,
  SERVICE_USERS,
  STANDARD_ROLES,
} from './catalogue.js';
import { APP_USER, type Database, END_USER } from './database.js';
import { type CucmOptions, OVERLAP_ENCODINGS, OVERLAP_PARAMETER } from './options.js';
import { INSTALLED_POLICY, type POLICY_FIELDS } from './policies.js';

const LISTS = {
  roles: { table: 'functionrole', id: 'name' },
  members: END_USER,
  applicationUsers: APP_USER,
};

type GroupLists = Partial<Record<keyof typeof LISTS, string[]>>;

/** What an administrator can do and see without AXL. No rule is enforced beyond the tables' own. */
export function byHand(db: Database, options: CucmOptions) {
  const encoding = OVERLAP_ENCODINGS[options.overlapEncoding ?? 'choice'];
  const find = (table: string, name: string) => db.query(`SELECT * FROM ${table} WHERE name = ?`, name)[0];

  function changeGroup(group: string, lists: GroupLists, statement: (table: string, id: string) => string) {
    for (const [list, { table, id }] of Object.entries(LISTS)) {
      const rows = (lists[list as keyof GroupLists] ?? []).map((name) => [name, group]);
      db.atomically(() => db.runEach(statement(table, id), rows));
    }
  }

  const addToGroup = (group: string, lists: GroupLists) =>
    changeGroup(
      group,
      lists,
      (table, id) => `INSERT INTO ${table}dirgroupmap (fk${table}, fkdirgroup)
        VALUES ((SELECT pkid FROM ${table} WHERE ${id} = ?), (SELECT pkid FROM dirgroup WHERE name = ?))`,
    );

  const addUsersTo =
    ({ table, id }: typeof END_USER) =>
    (names: string[], { rank }: { rank?: number } = {}) =>
      db.atomically(() =>
        db.runEach(
          `INSERT INTO ${table} (${id}${rank ? ', userrank' : ''}) VALUES (?${rank ? ', ?' : ''})`,
          names.map((name) => (rank ? [name, rank] : [name])),
        ),
      );

  return {
    /** Runs one SQLite statement, with `?` placeholders, and returns its rows. */
    sql: db.query,
    addUsers: addUsersTo(END_USER),
    addApplicationUsers: addUsersTo(APP_USER),
    addToGroup,

    removeFromGroup: (group: string, lists: GroupLists) =>
      changeGroup(
        group,
        lists,
        (table, id) => `DELETE FROM ${table}dirgroupmap WHERE fk${table} = (SELECT pkid FROM ${table}
          WHERE ${id} = ?) AND fkdirgroup = (SELECT pkid FROM dirgroup WHERE name = ?)`,
      ),

    /** `privileges` maps a resource's name to its bits: 1 read or allow, 2 update, 3 both. */
    addRole(name: string, role: { description?: string; privileges?: Record<string, number> } = {}) {
      db.run('INSERT INTO functionrole (name, description) VALUES (?, ?)', name, role.description ?? '');
      db.runEach(
        `INSERT INTO functionroleresourcemap (fkfunctionrole, tkresource, permission) VALUES (
          (SELECT pkid FROM functionrole WHERE name = ?), (SELECT enum FROM typeresource WHERE name = ?), ?)`,
        Object.entries(role.privileges ?? {}).map((privilege) => [name, ...privilege]),
      );
    },

    addGroup(name: string, { minimumRank, ...lists }: GroupLists & { minimumRank?: number } = {}) {
      db.run('INSERT INTO dirgroup (name) VALUES (?)', name);
      if (minimumRank) db.run('UPDATE dirgroup SET minimumuserrank = ? WHERE name = ?', minimumRank, name);
      addToGroup(name, lists);
    },

    /** Marks end users as gone from LDAP. */
    deactivate: (names: string[]) =>
      db.runEach(
        'UPDATE enduser SET status = 2 WHERE userid = ?',
        names.map((name) => [name]),
      ),

    addPolicy(name: string, fields: Partial<Record<keyof typeof POLICY_FIELDS, number>> = {}) {
      const row = { name, ...fields };
      const marks = Object.keys(row).map(() => '?');
      db.run(
        `INSERT INTO credentialpolicy (${Object.keys(row).join()}) VALUES (${marks.join()})`,
        ...Object.values(row),
      );
    },

    policy: (name: string) => find('credentialpolicy', name),

    /** Lists are sorted, and a pair that is stored twice shows twice. */
    group(name: string) {
      const row = find('dirgroup', name);
      if (!row) return undefined;
      const [roles, members, applicationUsers] = Object.values(LISTS).map(({ table, id }) =>
        db.column(
          `SELECT ${id} FROM ${table} t JOIN ${table}dirgroupmap ON fk${table} = t.pkid
           WHERE fkdirgroup = ? ORDER BY 1`,
          String(row.pkid),
        ),
      );
      return { pkid: row.pkid, name, roles, members, applicationUsers, minimumRank: row.minimumuserrank };
    },

    role(name: string) {
      const row = find('functionrole', name);
      if (!row) return undefined;
      const resources = db.query(
        `SELECT name, permission FROM functionroleresourcemap JOIN typeresource ON enum = tkresource
         WHERE fkfunctionrole = ?`,
        String(row.pkid),
      );
      const privileges = Object.fromEntries(resources.map(({ name, permission }) => [name, permission]));
      return { pkid: row.pkid, name, description: row.description, privileges };
    },

    /** The overlap parameter's value as stored. */
    overlap: () =>
      db.column('SELECT paramvalue FROM processconfig WHERE paramname = ?', OVERLAP_PARAMETER)[0],

    setOverlap(value: 'minimum' | 'maximum') {
      db.run(
        'UPDATE processconfig SET paramvalue = ? WHERE paramname = ?',
        encoding[value],
        OVERLAP_PARAMETER,
      );
    },
  };
}

export type Cluster = ReturnType<typeof byHand>;

export function install(db: Database, options: CucmOptions) {
  const { username = DEFAULT_USERNAME, accountRoles = [AXL_WRITE_ROLE], accountRank } = options;
  const { rankColumns = true, ranks = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10] } = options;
  const { administrator = 'CCMAdministrator' } = options;
  const cluster = byHand(db, options);

  for (const rank of rankColumns ? ranks : []) {
    db.run("INSERT INTO userrank VALUES (?, ?, '')", rank, `Rank ${rank}`);
  }
  Object.entries(APPLICATIONS).forEach(([application, resources], index) => {
    db.run('INSERT INTO typeapplication VALUES (?, ?)', index + 1, application);
    const numberOf = (name: string, position: number) =>
      name === AXL_RESOURCE.name ? AXL_RESOURCE.number : (index + 1) * 100 + position;
    const rows = resources.map((name, position) => [numberOf(name, position), name, index + 1]);
    db.runEach('INSERT INTO typeresource VALUES (?, ?, ?)', rows);
  });
  for (const name of [OVERLAP_PARAMETER, 'restrictNonSuperUser']) {
    db.run("INSERT INTO processconfig (paramname, paramvalue, tkservice) VALUES (?, 'F', 11)", name);
  }
  cluster.setOverlap('maximum');

  for (const [name, permission, resources] of STANDARD_ROLES) {
    const privileges = Object.fromEntries(resources.map((resource) => [resource, permission]));
    cluster.addRole(name, { description: name, privileges });
  }
  for (const group of new Set(STANDARD_ROLES.flatMap((role) => role[3]))) {
    const roles = STANDARD_ROLES.filter((role) => role[3].includes(group)).map(([name]) => name);
    cluster.addGroup(group, { roles });
  }
  for (const [user, groups] of Object.entries({ [administrator]: ADMINISTRATOR_GROUPS, ...SERVICE_USERS })) {
    cluster.addApplicationUsers([user]);
    for (const group of groups) cluster.addToGroup(group, { applicationUsers: [user] });
  }
  // Its real values are not published. These pass every check.
  cluster.addPolicy(INSTALLED_POLICY, { inactiveDaysAllowed: 90 });
  for (const table of ['functionrole', 'dirgroup', 'applicationuser']) {
    db.run(`UPDATE ${table} SET isstandard = 't'`);
  }

  if (username === administrator) return;
  cluster.addApplicationUsers([username], { rank: accountRank });
  cluster.addGroup('ringfence', {
    roles: accountRoles,
    applicationUsers: [username],
    minimumRank: accountRank,
  });
}
