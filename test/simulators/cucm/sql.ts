import { tag } from '../xml.js';
import { type Call, type Operation, requiredText, withinSizeLimit } from './call.js';
import { AxlFault, syntaxError } from './fault.js';

/** The statement, once it is clear that it does not lean on SQLite's extras, and its text without literals. */
function informixStatement(call: Call, start: RegExp) {
  const sql = requiredText(call.request, 'sql').trim().replace(/;$/, '');
  const outline = sql.replace(/'(?:[^']|'')*'/g, "''");
  const sqliteOnly =
    /[;?]|\b(LIMIT|OFFSET|RETURNING|COLLATE|ON CONFLICT)\b|\bVALUES\b.*\)\s*,\s*\((?!\s*SELECT)/is;
  if (sql.match(/'(?:[^']|'')*'/g)?.some((literal) => /[\r\n]/.test(literal)))
    throw new AxlFault(-282, 'Found a quote for which there is no matching quote.', 'Client');
  if (!start.test(outline) || sqliteOnly.test(outline)) throw syntaxError();
  return { sql, outline };
}

/** Makes an INSERT or UPDATE lose what it writes to one column. */
function ignoringColumn({ db, mischief }: Call, table: string, inserting: boolean, write: () => number) {
  const [column] = db.query(
    'SELECT name, dflt_value FROM pragma_table_info(?) WHERE name = ?',
    table,
    mischief.ignoredField ?? '',
  );
  if (!column) return write();
  const value = inserting ? (column.dflt_value ?? 'NULL') : `old.${column.name}`;
  db.run(`CREATE TRIGGER ignored AFTER ${inserting ? 'INSERT' : 'UPDATE'} ON ${table}
    BEGIN UPDATE ${table} SET ${column.name} = ${value} WHERE rowid = new.rowid; END`);
  const changed = write();
  db.run('DROP TRIGGER ignored');
  return changed;
}

export const SQL_OPERATIONS: Record<string, Operation> = {
  executeSQLQuery(call) {
    const { sql } = informixStatement(call, /^SELECT\b/i);
    const [paging = '', skip, first] = /^SELECT(?:\s+SKIP\s+(\d+))?(?:\s+FIRST\s+(\d+))?/i.exec(sql) ?? [];
    const rows = call.db.query(`SELECT${sql.slice(paging.length)} LIMIT ${first ?? -1} OFFSET ${skip ?? 0}`);
    // An expression without an alias has no name that could be an element's.
    const element = (column: string) => /^\w+/.exec(column)?.[0].toLowerCase() ?? 'expression';
    const names = Object.keys(rows[0] ?? {}).map(element);
    const cells = (row: object) => Object.values(row).map((value, index) => tag(names[index]!, value));
    return withinSizeLimit(
      call,
      rows.map((row) => `<row>${cells(row).join('')}</row>`),
    );
  },

  executeSQLUpdate(call) {
    const start = /^(INSERT\s+INTO|UPDATE|DELETE\s+FROM)\s+(\w+)/i;
    const { sql, outline } = informixStatement(call, start);
    const [, verb = '', table = ''] = start.exec(outline.toLowerCase()) ?? [];
    if (call.accountRank > 1 && /userrank|userdirgroupmap/i.test(outline)) {
      throw new AxlFault(5003, 'Rank and membership cannot be changed by a user with a lower User Rank');
    }
    return tag(
      'rowsUpdated',
      ignoringColumn(call, table, verb.startsWith('insert'), () => call.db.run(sql)),
    );
  },
};
