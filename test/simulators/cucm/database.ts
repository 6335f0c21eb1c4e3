import { randomUUID } from 'node:crypto';
import initSqlJs from 'sql.js';
import type { CucmOptions } from './options.js';
import { POLICY_FIELDS } from './policies.js';

type Value = string | number | null;
export type Row = Record<string, Value>;

/** End users and application users differ only in these names. */
export const END_USER = { table: 'enduser', id: 'userid', element: 'user', label: 'User' };
export const APP_USER = { table: 'applicationuser', id: 'name', element: 'appUser', label: 'AppUser' };
export type UserKind = typeof END_USER;

function schema({ rankColumns = true, cascadeDeletes, uniqueMappings }: CucmOptions) {
  const key = 'pkid TEXT PRIMARY KEY NOT NULL DEFAULT (newid())';
  const standard = "isstandard TEXT NOT NULL DEFAULT 'f' CHECK (isstandard IN ('t', 'f'))";
  const rank = (column: string) =>
    rankColumns ? `, ${column} INTEGER NOT NULL DEFAULT 1 REFERENCES userrank (enum)` : '';
  const link = (table: string) =>
    `fk${table} TEXT NOT NULL REFERENCES ${table} (pkid) ${cascadeDeletes ? 'ON DELETE CASCADE' : ''}`;
  const index = `CREATE ${uniqueMappings ? 'UNIQUE' : ''} INDEX`;
  const named = (table: string, name: string, rest: string) => `
    CREATE TABLE ${table} (${key}, ${name} TEXT NOT NULL UNIQUE, ${rest});
    CREATE UNIQUE INDEX ${table}_name ON ${table} (${name} COLLATE NOCASE);`;
  const groupMap = (table: string) => `
    CREATE TABLE ${table}dirgroupmap (${key}, ${link(table)}, ${link('dirgroup')});
    ${index} ${table}_groups ON ${table}dirgroupmap (fk${table}, fkdirgroup);
    CREATE INDEX ${table}_of_group ON ${table}dirgroupmap (fkdirgroup);`;
  const policyColumns = Object.entries(POLICY_FIELDS).map(
    ([field, [, , value]]) => `${field} INTEGER DEFAULT ${value}`,
  );
  return `
    PRAGMA foreign_keys = ON;
    ${rankColumns ? 'CREATE TABLE userrank (enum INTEGER PRIMARY KEY, name TEXT, description TEXT);' : ''}
    CREATE TABLE typeapplication (enum INTEGER PRIMARY KEY, name TEXT NOT NULL);
    CREATE TABLE typeresource (enum INTEGER PRIMARY KEY, name TEXT NOT NULL,
      tkapplication INTEGER NOT NULL REFERENCES typeapplication (enum));
    CREATE TABLE processconfig (${key}, paramname TEXT, paramvalue TEXT, tkservice INTEGER);
    ${named('functionrole', 'name', `description TEXT DEFAULT '', ${standard}`)}
    ${named('dirgroup', 'name', standard + rank('minimumuserrank'))}
    ${named('enduser', 'userid', `firstname TEXT, lastname TEXT, status INTEGER NOT NULL DEFAULT 1 ${rank('userrank')}`)}
    ${named('applicationuser', 'name', standard + rank('userrank'))}
    ${named('credentialpolicy', 'name', policyColumns.join(', '))}
    CREATE TABLE functionroleresourcemap (${key}, ${link('functionrole')},
      tkresource INTEGER NOT NULL REFERENCES typeresource (enum), permission INTEGER NOT NULL DEFAULT 0);
    ${index} role_resources ON functionroleresourcemap (fkfunctionrole, tkresource);
    CREATE INDEX resource_roles ON functionroleresourcemap (tkresource);
    ${['functionrole', 'enduser', 'applicationuser'].map(groupMap).join('')}`;
}

let engine: ReturnType<typeof initSqlJs> | undefined;

export async function openDatabase(options: CucmOptions) {
  const sqlite = new (await (engine ??= initSqlJs())).Database();
  sqlite.create_function('newid', () => randomUUID());
  sqlite.run(schema(options));

  function query(sql: string, ...values: Value[]): Row[] {
    const statement = sqlite.prepare(sql, values);
    try {
      const columns: string[] = statement.getColumnNames();
      const rows = [];
      while (statement.step()) {
        const cells = statement.get();
        rows.push(Object.fromEntries(columns.map((column, index) => [column, cells[index]])));
      }
      return rows;
    } finally {
      statement.free();
    }
  }

  return {
    query,
    column: (sql: string, ...values: Value[]) =>
      query(sql, ...values).map((row) => String(Object.values(row)[0])),

    /** Returns the number of rows changed. */
    run(sql: string, ...values: Value[]): number {
      query(sql, ...values);
      return sqlite.getRowsModified();
    },

    runEach(sql: string, rows: Value[][]) {
      const statement = sqlite.prepare(sql);
      try {
        for (const values of rows) statement.run(values);
      } finally {
        statement.free();
      }
    },

    /** All of the work or none of it; with `discard`, none even if it succeeds. */
    atomically<Result>(work: () => Result, discard = false): Result {
      sqlite.run('SAVEPOINT request');
      let keep = false;
      try {
        const result = work();
        keep = !discard;
        return result;
      } finally {
        sqlite.run(`${keep ? '' : 'ROLLBACK TO request;'} RELEASE request`);
      }
    },
  };
}

export type Database = Awaited<ReturnType<typeof openDatabase>>;
