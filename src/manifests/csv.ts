import { parse } from 'csv-parse/sync';
import { counted, loose } from '../model/names.js';
import { RingfenceError, messageOf, type Diagnostic, type Position } from '../model/problems.js';
import type { VendorTable } from '../model/vendor-table.js';
import { judgeUnknown } from './csv-columns.js';
import { decodeAs, decodeUnicode, firstNonUnicode, positionIn, readBytes, startOf } from './decode.js';
import { limits } from './limits.js';
import { findConflict } from './syntax.js';

export interface Row {
  /** As a spreadsheet counts. */
  readonly number: number;
  /** By field; the name is under `name`. Empty cells are left out. */
  readonly cells: Readonly<Record<string, string>>;
  /** The column is the cell's number. */
  readonly position: (field: string) => Position;
}

export const headingKey = (heading: string): string => loose(heading).replaceAll('_', '');

export function decode(file: string, encoding: string | undefined, diagnostics: Diagnostic[]): string {
  const bytes = readBytes(file);
  const unicode = decodeUnicode(bytes, file);
  if (unicode !== undefined) return unicode;
  const position = firstNonUnicode(bytes, file);
  const fix =
    'Save it as "CSV UTF-8", or name its code page in the manifest, as in "encoding: windows-1250".';
  let text: string;
  try {
    text = decodeAs(bytes, encoding ?? 'windows-1252');
  } catch {
    throw new RingfenceError(`the file cannot be read as "${encoding}". ${fix}`, position);
  }
  if (encoding !== undefined) return text;
  // Western names have a few accented letters each. Other code pages give symbols, or runs of them.
  if (
    /[^\0-\x7fÀ-ÖØ-öø-ÿŠšŽžŒœŸ’–—€\xa0]|[^\0-\x7f]{4}/.test(text) ||
    bytes.subarray(0, 3).toString('hex') === 'efbbbf'
  ) {
    throw new RingfenceError(
      `the file is in a legacy code page, and which one cannot be told for sure. ${fix}`,
      position,
    );
  }
  const sample = /\p{L}{0,30}[^\0-\x7f]\p{L}{0,30}/u.exec(text)?.[0];
  const message = `the file is not Unicode, and was read as Windows-1252, which gives "${sample}". If that is right, "encoding: windows-1252" in the manifest says so.`;
  diagnostics.push({ severity: 'warning', message, position });
  return text;
}

/** Refuses what is no table, and drops the empty rows that Excel saves to the bottom of a formatted sheet. */
export function tableText(text: string, file: string): string {
  // Seven bars alone are an empty row of a table that bars separate.
  const conflict = findConflict(text, /^(<{7}|>{7})( |$)|^\|{7} |^={7}$/m);
  if (conflict) throw new RingfenceError(conflict.message, positionIn(text, conflict.offset, file));
  for (let start = 0, end = 0; end < text.length; start = end) {
    end = text.indexOf('\n', start) + 1 || text.length;
    if (end - start <= limits.csvLine) continue;
    const message = `this line is longer than the limit of ${counted(limits.csvLine, 'character')}. Check that the file is CSV.`;
    throw new RingfenceError(message, positionIn(text, start, file));
  }
  let last = text.length - 1;
  while (last >= 0 && ',;\t| \n'.includes(text.charAt(last))) last--;
  return text.slice(0, text.indexOf('\n', last + 1) + 1 || text.length);
}

export interface CsvRecord {
  readonly record: string[];
  readonly info: { readonly lines: number };
}

export function records(text: string, delimiter: string, to?: number): CsvRecord[] {
  const options = { delimiter, to, info: true, relax_column_count: true, relax_quotes: true, ltrim: true };
  return parse(text, options) as unknown as CsvRecord[];
}

/** Finds the heading row, which may be under a title, and with it the separator. */
export function findHeadings(
  text: string,
  isName: (cell: string) => boolean,
): { delimiter: string; index: number } | undefined {
  let best: { delimiter: string; index: number; width: number } | undefined;
  for (const delimiter of [',', ...[';', '\t', '|'].filter((mark) => text.includes(mark))]) {
    try {
      records(text, delimiter, 20).forEach(({ record }, index) => {
        const width = record.filter((cell) => cell.trim() !== '').length;
        if (record.some(isName) && width > (best?.width ?? 0)) best = { delimiter, index, width };
      });
    } catch {
      // Quotes that do not pair up under this separator rule it out.
    }
  }
  return best;
}

/** Reads a table as spreadsheets save it. Cells stay text, so leading zeros are kept. */
export function readRows(
  file: string,
  encoding: string | undefined,
  table: VendorTable,
  fields: readonly string[],
  diagnostics: Diagnostic[],
): Row[] {
  const text = tableText(decode(file, encoding, diagnostics), file);
  const byHeading = new Map<string, string>([
    ...fields.map((field) => [headingKey(field), field] as const),
    ...Object.entries(table.headings ?? {}).map(([heading, field]) => [headingKey(heading), field] as const),
    ...table.nameHeadings.map((heading) => [headingKey(heading), 'name'] as const),
  ]);
  const fieldOf = (heading: string): string | undefined => byHeading.get(headingKey(heading));
  const found = findHeadings(text, (cell) => fieldOf(cell) === 'name');
  let all: CsvRecord[];
  try {
    all = records(text, found?.delimiter ?? ',');
  } catch (error) {
    throw new RingfenceError(`this is not valid CSV: ${messageOf(error)}. Check the quotes.`, startOf(file));
  }
  if (found === undefined) {
    throw new RingfenceError(
      `no heading row has a column "${table.nameHeadings[0]}". Add one above the data, such as: ${[table.nameHeadings[0], ...fields.slice(0, 3)].join(',')}`,
      startOf(file),
    );
  }

  const at = (index: number, column: number): Position => ({
    file,
    line: (all[index - 1]?.info.lines ?? 0) + 1,
    column: column + 1,
  });
  const refuse = (index: number, column: number, message: string): void => {
    diagnostics.push({
      severity: 'error',
      message: `row ${index + 1}: ${message}`,
      position: at(index, column),
    });
  };
  const headings = all[found.index]?.record ?? [];
  const columns = headings.map(fieldOf);
  const { faults, notes, exported } = judgeUnknown(headings, columns, table, fields);
  for (const [column, message] of faults) refuse(found.index, column, message);
  for (const [column, message] of notes)
    diagnostics.push({ severity: 'warning', message, position: at(found.index, column) });
  headings.forEach((heading, column) => {
    const field = columns[column];
    if (field !== undefined && columns.indexOf(field) !== column) {
      refuse(
        found.index,
        column,
        `"${heading}" means the same as column ${columns.indexOf(field) + 1}. Keep one.`,
      );
    }
  });

  const rows: Row[] = [];
  all.forEach(({ record }, index) => {
    if (index <= found.index) return;
    const cells: Record<string, string> = {};
    record.forEach((typed, column) => {
      // ="0123" is how a spreadsheet is told to keep a leading zero.
      const cell = typed.trim().replace(/^="([^"]*)"$/, '$1');
      const field = columns[column];
      if (cell === '') return;
      // An export's address may have several lines. A quote that was left open would also leave cells missing.
      if (exported && field === undefined && record.length === headings.length) return;
      if (field !== undefined && field !== 'name' && cell.toLowerCase() === table.vendor?.empty.mark) {
        if (table.vendor.empty.fields.includes(field)) cells[field] = '';
      } else if (cell.includes('\n'))
        refuse(
          index,
          column,
          'this cell runs on into the next lines. Close its quotes, or remove the line break.',
        );
      else if (field !== undefined && /^\d([.,]\d+)?E\+\d+$/.test(cell)) {
        refuse(
          index,
          column,
          `the spreadsheet has rounded a number to ${cell}. Format the column as text, and type it again.`,
        );
      } else if (field !== undefined) cells[field] = cell;
      else if (!headings[column]?.trim()) {
        refuse(
          index,
          column,
          `cell ${column + 1} has no heading. If a value contains "${found.delimiter}", quote it.`,
        );
      }
    });
    if (Object.keys(cells).length === 0) return;
    if (cells.name === undefined)
      refuse(
        index,
        columns.indexOf('name'),
        `the ${table.nameHeadings[0]} is empty. Fill it in, or delete the row.`,
      );
    else
      rows.push({
        number: index + 1,
        cells,
        position: (field) => at(index, Math.max(0, columns.indexOf(field))),
      });
  });
  return rows;
}
