// A table takes many requests to write, and a run can stop after any of them. So they go in an order in which no
// number passes that both the old and the new table block: first all that only closes, then the order, and last
// all that opens. In between, the table may block more than either.
import type { RestrictionTableSpec } from '../../../generated/unity/RestrictionTable.js';
import { restrictionTable } from '../kinds/restriction-table.js';
import { mostPatterns, type CallPattern } from '../patterns.js';
import { xmlOf, type Cupi } from './cupi.js';
import { idOf, inOrder, isTrue, type Site } from './site.js';
import { changedPart, encodeRow } from './translate.js';

interface PatternRow {
  readonly id: string;
  readonly pattern: string;
  blocked: boolean;
}

/** A table's rows in sequence, and the requests that change them. The last row is the server's fixed `*`. */
interface Editor {
  rows(): readonly PatternRow[];
  /** A new row lands above the others, so it starts blocked. */
  add(pattern: string): Promise<PatternRow>;
  setBlocked(row: PatternRow, blocked: boolean): Promise<void>;
  remove(row: PatternRow): Promise<void>;
  arrange(order: readonly PatternRow[]): Promise<void>;
}

async function openEditor(cupi: Cupi, table: string): Promise<Editor> {
  const path = `restrictiontables/${table}/restrictionpatterns`;
  let rows: readonly PatternRow[] = inOrder(await cupi.list(path), 'SequenceNumber').map((row) => ({
    id: idOf(row),
    pattern: row.NumberPattern ?? '',
    blocked: isTrue(row.Blocked),
  }));
  // Where a new row lands is unverified, so after one the order is always set.
  let orderKnown = true;
  return {
    rows: () => rows,
    async add(pattern) {
      const id = await cupi.post(path, { NumberPattern: pattern, Blocked: 'true' });
      const row = { id, pattern, blocked: true };
      [rows, orderKnown] = [[row, ...rows], false];
      return row;
    },
    async setBlocked(row, blocked) {
      if (row.blocked !== blocked) await cupi.put(`${path}/${row.id}`, { Blocked: String(blocked) });
      row.blocked = blocked;
    },
    async remove(row) {
      await cupi.remove(`${path}/${row.id}`);
      rows = rows.filter((other) => other !== row);
    },
    async arrange(order) {
      const present = rows.filter((row) => order.includes(row));
      if (orderKnown && present.every((row, index) => row === order[index])) return;
      const all = [...order.slice(0, -1), ...rows.filter((row) => !order.includes(row)), ...order.slice(-1)];
      const elements = all.map(({ id }) => xmlOf('RestrictionPattern', { ObjectId: id }));
      await cupi.put(path, xmlOf('RestrictionPatterns', {}, elements.join('')));
      rows = all;
    },
  };
}

/**
 * `between` runs while the table passes no more than its old patterns do. With `shut` it passes nothing then.
 */
async function writePatterns(
  table: Editor,
  wanted: readonly CallPattern[],
  shut: boolean,
  between: () => Promise<void>,
): Promise<void> {
  const [added, fixed] = [table.rows().slice(0, -1), table.rows().at(-1)];
  const places = wanted.map((entry, index) => ({
    ...entry,
    row: index === wanted.length - 1 ? fixed : added.find(({ pattern }) => pattern === entry.pattern),
  }));
  const surplus = added.filter((row) => !places.some((place) => place.row === row));
  const blocks = surplus.filter(({ blocked }) => blocked);
  // Without room for old and new blocks together, the old ones go early, from a table that allows nothing.
  const crowded = blocks.length > 0 && wanted.length - 1 + blocks.length > mostPatterns;
  const early = crowded && places.some(({ row }) => row === undefined);

  // The fixed row comes first: if a server will not switch it, nothing else has changed yet.
  for (const { row, blocked } of places.toReversed())
    if (row && (blocked || shut || early)) await table.setBlocked(row, true);
  for (const row of surplus) if (!blocks.includes(row)) await table.remove(row);
  if (early) for (const row of blocks) await table.remove(row);
  await between();

  const order: PatternRow[] = [];
  for (const { row, pattern } of places) order.push(row ?? (await table.add(pattern)));
  await table.arrange(order);

  if (!early) for (const row of blocks) await table.remove(row);
  for (const [index, row] of order.entries()) await table.setBlocked(row, wanted[index]?.blocked ?? true);
}

/** `before` is the table as it stands, which for a new one already has its settings. */
export async function writeTable(
  { cupi, ids }: Site,
  id: string,
  before: RestrictionTableSpec,
  after: RestrictionTableSpec,
): Promise<void> {
  const { patterns, ...settings }: RestrictionTableSpec = changedPart(before, after);
  let reached = before;
  const put = async (next: RestrictionTableSpec): Promise<void> => {
    const fields = encodeRow(restrictionTable.schema, changedPart(reached, next), ids);
    if (Object.keys(fields).length > 0) await cupi.put(`restrictiontables/${id}`, fields);
    reached = { ...reached, ...next };
  };
  if (patterns === undefined) return put(settings);

  // While the patterns change, only lengths that both tables take may pass. If there are none, nothing may.
  const minDigits = Math.max(before.minDigits ?? 1, after.minDigits ?? 1);
  const maxDigits = Math.min(before.maxDigits ?? Infinity, after.maxDigits ?? Infinity);
  const shut = minDigits > maxDigits;
  const shared = {
    ...('minDigits' in settings && { minDigits }),
    ...('maxDigits' in settings && { maxDigits }),
  };
  const wanted = patterns.map(({ pattern, blocked = true }) => ({ pattern, blocked }));
  await writePatterns(await openEditor(cupi, id), wanted, shut, () => put(shut ? settings : shared));
  await put(settings);
}
