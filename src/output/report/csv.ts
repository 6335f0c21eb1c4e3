import { stringify } from 'csv-stringify/sync';
import type { AccessReview } from '../../model/access-review.js';
import { remembered } from '../../model/memo.js';
import { counted } from '../../model/names.js';
import { printable } from '../escape.js';
import { columns, rowsOf } from './rows.js';

const excel = { rows: 1_048_576, cellLength: 32_767 };
const rowsPerChunk = 5000;

const months =
  'jan(uary?)?|feb(ruary?)?|mar(ch)?|märz?|mrz|apr(il)?|ma[yi]|jun[ei]?|jul[yi]?|aug(ust)?|sep(t|tember)?|o[ck]t(ober)?|nov(ember)?|de[cz](ember)?';
/** What Excel would run, or turn into a number, date or truth value. Quotes do not stop it. */
const notText = new RegExp(`^([^\\p{L}_]|(true|false|wahr|falsch)\\s*$|(${months})[\\s,./-]*\\d)`, 'iu');
/** Where the list separator is a semicolon, Excel starts a cell after each one, even inside quotes. */
const formulaAfterSemicolon = /;(?=[\s"]*[=+\-@＝＋－＠])/g;

function cell(raw: string): string {
  const text = printable(raw);
  const safe = `${notText.test(text) ? "'" : ''}${text.replace(formulaAfterSemicolon, ";'")}`;
  if (safe.length <= excel.cellLength) return safe;
  const mark = '… (cut short)';
  return safe.slice(0, excel.cellLength - mark.length).replace(/[\ud800-\udbff]$/, '') + mark;
}

/** A row for each person and permission, in pieces: a large site's would not fit one string. */
export function* reportCsv(review: AccessReview, warn: (message: string) => void): Generator<string> {
  const options = { record_delimiter: 'windows', quoted_match: ';' } as const;
  yield stringify([[...columns]], { ...options, bom: true });
  const safe = remembered(cell);
  let count = 1;
  const chunk: string[][] = [];
  for (const row of rowsOf(review)) {
    count++;
    if (chunk.push(columns.map((column) => safe(row[column] ?? ''))) === rowsPerChunk)
      yield stringify(chunk.splice(0), options);
  }
  yield stringify(chunk, options);
  if (count > excel.rows) {
    warn(
      `the file has ${counted(count, 'row')}, and Excel shows only the first ${counted(excel.rows, 'row')}. Findings and sensitive access come first. To see the rest, report on one --target at a time, or write .html.`,
    );
  }
}
