import type { ConnectionOptions } from '../../../model/backend.js';
import { counted, grouped } from '../../../model/names.js';
import { RingfenceError } from '../../../model/problems.js';
import { AxlFault, field, type Axl } from './axl.js';

/** Columns are in an order that sorts the rows one way only, so that pages neither skip nor repeat. */
export interface Query {
  readonly columns: readonly string[];
  /** Everything after FROM. */
  readonly from: string;
}

export type Row<Q extends Query> = {
  readonly [
    Column in Q['columns'][number] as Column extends `${string}.${infer Name}` ? Name : Column
  ]: string;
};

export type Rows<Queries extends Record<string, Query>> = { [Name in keyof Queries]: Row<Queries[Name]>[] };

export interface Sql {
  /** Every row of each query, or an error. */
  select<const Queries extends Record<string, Query>>(queries: Queries): Promise<Rows<Queries>>;
  run(statement: string): Promise<void>;
}

/** The message names tables only, so that `doctor` can print it. */
export class IncompleteRead extends RingfenceError {}

type Cells = Record<string, string>;

/** About 1 MB of the 8 MB that AXL allows in a reply. */
const defaultPageSize = 5000;
const attempts = 3;

/** AXL has no bind parameters. */
export function literal(text: string): string {
  if (/[\r\n]/.test(text))
    throw new RingfenceError(
      `CUCM's database refuses the line break in ${JSON.stringify(text)}. Write it on one line.`,
    );
  return `'${text.replaceAll("'", "''")}'`;
}

export const isTrue = (flag: string): boolean => ['t', 'true', '1'].includes(flag.trim().toLowerCase());

const tableOf = ({ from }: Query): string => from.split(' ', 1).join();

/** The page size to try after "Query request too large", or undefined after any other failure. */
function smallerPage(error: unknown, size: number): number | undefined {
  if (!(error instanceof AxlFault) || !/request too large/i.test(error.text) || size === 1) return undefined;
  const suggested = /Suggest\w+ Row Fetch:\D*(\d+)/i.exec(error.text)?.[1];
  return Math.max(1, Math.floor(Math.min(Number(suggested ?? size), size) / 2));
}

export function openSql(axl: Axl, { config, progress }: ConnectionOptions): Sql {
  async function query(sql: string): Promise<Cells[]> {
    const { children } = await axl.call('executeSQLQuery', field('sql', sql));
    return children.map((row) => Object.fromEntries(row.children.map(({ name, text }) => [name, text])));
  }

  async function count(queries: readonly Query[]): Promise<number[]> {
    const sql = queries.map(({ from }, part) => `SELECT ${part} AS part, COUNT(*) AS total FROM ${from}`);
    for (let attempt = 0; attempt < attempts; attempt++) {
      const rows = await query(sql.join(' UNION ALL '));
      const totals = queries.map((_, part) =>
        parseInt(rows.find((row) => Number(row.part) === part)?.total ?? ''),
      );
      if (totals.every(Number.isInteger)) return totals;
    }
    throw new IncompleteRead(
      `CUCM's count of the rows in ${queries.map(tableOf).join(', ')} is incomplete. Try again.`,
    );
  }

  /** Undefined when a page is not what `total` promises: rows are missing, or the table changed meanwhile. */
  async function pages(source: Query, total: number): Promise<Cells[] | undefined> {
    const columns = source.columns.join(', ');
    const names = source.columns.map((column) => column.replace(/^\w+\./, ''));
    const rows: Cells[] = [];
    let size = config.pageSize ?? defaultPageSize;
    while (rows.length < total) {
      // Each page starts with the last row of the one before, which shows that no rows have shifted.
      const last = rows.at(-1);
      const repeated = last ? 1 : 0;
      const skip = rows.length > 1 ? `SKIP ${rows.length - 1} ` : '';
      let page: Cells[];
      try {
        page = await query(
          `SELECT ${skip}FIRST ${size + repeated} ${columns} FROM ${source.from} ORDER BY ${columns}`,
        );
      } catch (error) {
        const smaller = smallerPage(error, size);
        if (smaller === undefined) throw error;
        size = smaller;
        continue;
      }
      const whole = page.every((row) => names.every((name) => name in row));
      if (!whole || page.length - repeated !== Math.min(size, total - rows.length)) return undefined;
      if (last && names.some((name) => page[0]?.[name] !== last[name])) return undefined;
      rows.push(...page.slice(repeated));
      if (rows.length < total)
        progress(`Reading the table ${tableOf(source)}: ${grouped(rows.length)} of ${counted(total, 'row')}`);
    }
    return rows;
  }

  async function complete(source: Query, total: number): Promise<Cells[]> {
    for (let attempt = 1; ; attempt++) {
      const rows = await pages(source, total);
      if (rows) return rows;
      if (attempt === attempts) {
        const message = `The read of ${tableOf(source)} is incomplete: ${attempts} times, CUCM's pages did not add up to the ${counted(total, 'row')} that it counted. If a directory sync is running, try again after it.`;
        throw new IncompleteRead(message);
      }
      [total = 0] = await count([source]);
    }
  }

  return {
    async select<Queries extends Record<string, Query>>(queries: Queries) {
      const totals = await count(Object.values(queries));
      const result: Record<string, Cells[]> = {};
      for (const [part, [name, source]] of Object.entries(queries).entries())
        result[name] = await complete(source, totals[part] ?? 0);
      return result as Rows<Queries>;
    },
    async run(statement) {
      await axl.call('executeSQLUpdate', field('sql', statement));
    },
  };
}
