// A table of people, as Export-Csv, csvde, Entra ID or a spreadsheet writes it.
import { findHeadings, headingKey, records, tableText, type CsvRecord } from '../manifests/csv.js';
import { startOf } from '../manifests/decode.js';
import { didYouMean, listed } from '../model/names.js';
import { RingfenceError, messageOf } from '../model/problems.js';
import { isUnjudged, standingColumns, standingOf, type Fault, type Row } from './csv-standing.js';
import { cutInValue, mayBeCut } from './entry.js';
import { addAccount, cutIn, emptyReading, type Reading } from './reading.js';

const exportAgain = 'Export again, and check that the command succeeds.';

/** csvde writes text that is not ASCII in hexadecimal, and ="0123" keeps a spreadsheet's leading zero. */
function cellText(typed: string): string {
  const cell = typed.trim().replace(/^="([^"]*)"$/, '$1');
  const hex = /^X'((?:[\da-f]{2})+)'$/i.exec(cell)?.[1];
  return (hex === undefined ? cell : Buffer.from(hex, 'hex').toString()).normalize();
}

function tableOf(whole: string, file: string, column: string): { headings: string[]; rows: CsvRecord[] } {
  // The first line may be PowerShell's note of a type, or Excel's of the separator.
  const text = tableText(whole, file).replace(/^"?(#TYPE |sep=).*/i, '');
  if (text.trim() === '') throw new RingfenceError(`the export is empty. ${exportAgain}`, startOf(file));
  const found = findHeadings(text, (cell) => headingKey(cell) === headingKey(column));
  if (found === undefined) {
    const headings = (text.trim().split('\n', 1)[0] ?? '')
      .split(/[,;\t|]/)
      .map((cell) => cell.replaceAll('"', ''));
    const fix = didYouMean(column, headings, `The first row has: ${listed(headings, 10).slice(0, 300)}.`);
    if (text.split('"').length % 2 === 1)
      throw new RingfenceError(`there is no column "${column}". ${fix}`, startOf(file));
  }
  try {
    const [head, ...rows] = records(text, found?.delimiter ?? ',').slice(found?.index);
    if (found && head) return { headings: head.record.map(headingKey), rows };
    throw new Error(`no row has the heading "${column}"`);
  } catch (error) {
    throw new RingfenceError(
      `the export is cut off, or is not valid CSV: ${messageOf(error)}. ${exportAgain}`,
      startOf(file),
    );
  }
}

function lostZeros(name: string, members: ReadonlySet<string>): string | undefined {
  const [, number] = /^0+(\d+)$/.exec(name) ?? [];
  return number !== undefined && members.has(number)
    ? `it has ${number} for ${name}, as when a spreadsheet drops leading zeros. Export again, and do not save it from there.`
    : undefined;
}

export function readCsvExport(text: string, file: string, column: string, now: Date): Reading {
  const { headings, rows } = tableOf(text, file, column);
  const wanted = headingKey(column);
  if (headings.indexOf(wanted) !== headings.lastIndexOf(wanted))
    throw new RingfenceError(`two columns are headed "${column}". Keep one.`, startOf(file));
  const filled = rows.filter(({ record }) => record.some((cell) => cell.trim() !== ''));
  const width = headings.findLastIndex(Boolean) + 1;
  const [last = [], lastLine = 1] = [filled.at(-1)?.record, filled.at(-1)?.info.lines];
  const [lastHeading = '', lastCell = ''] = [headings[last.length - 1], last.at(-1)];
  const isOpen = text.endsWith(lastCell) && !/[\n"]$/.test(text);
  if (isOpen && mayBeCut(lastHeading, lastCell))
    throw new RingfenceError(cutInValue(lastHeading), { file, line: lastLine, column: 1 });
  const reading = emptyReading();
  const [nameless, short, unjudged]: [number[], number[], number[]] = [[], [], []];
  for (const { record, info } of filled) {
    const fault: Fault = (message) => new RingfenceError(message, { file, line: info.lines, column: 1 });
    if (record.slice(width).some((cell) => cell.trim() !== ''))
      throw fault('this row has more cells than there are headings. Quote a value that holds the separator.');
    const row: Row = new Map(headings.map((heading, index) => [heading, cellText(record[index] ?? '')]));
    const name = row.get(wanted) ?? '';
    // Joined exports repeat their first lines.
    const isHeading = name === column || record.every((cell, index) => headingKey(cell) === headings[index]);
    if (isHeading || record[0]?.startsWith('#TYPE ')) continue;
    if (record.length < width) short.push(info.lines);
    // What is missing may have said that the account is disabled.
    if (headings.slice(record.length).some((heading) => standingColumns.test(heading))) continue;
    const type = (row.get('objectclass') ?? row.get('objecttype') ?? '').toLowerCase();
    if (/\bgroup$/.test(type))
      throw fault(
        'this row is a group, and its members are not in the file. Export them too, as Get-ADGroupMember -Recursive does, and leave groups out.',
      );
    if (/(computer|contact|device|principal|serviceaccount)$/.test(type)) continue;
    if (/^\d([.,]\d+)?E\+\d+$/.test(name))
      throw fault(
        `a spreadsheet has rounded this user ID to ${name}. Export again, and do not save it from there.`,
      );
    if (name.includes('\n')) throw fault('a user ID runs over several lines. Close its quotes.');
    const inactive = standingOf(row, now, fault);
    if (name !== '' && !inactive && isUnjudged(row)) unjudged.push(info.lines);
    if (name !== '') addAccount(reading, name, inactive);
    else if (!inactive) nameless.push(info.lines);
  }
  if (reading.members.length + reading.inactive.size + reading.doubts.length === 0)
    throw new RingfenceError(
      `the export is empty: its column "${column}" names nobody. ${exportAgain}`,
      startOf(file),
    );
  const lines = (numbers: number[]): string => `line ${listed(numbers.map(String))}`;
  if (nameless.length > 0)
    reading.doubts.push(`${column} is empty on ${lines(nameless)}. Fill it in, or delete the row.`);
  if (unjudged.length > 0)
    reading.warnings.push(
      `the cell that says whether the account is enabled is empty on ${lines(unjudged)}, so they count even if they are disabled. Export with Get-ADUser, from an account that may read it.`,
    );
  if (short.length > 0)
    reading.doubts.push(`cells are missing on ${lines(short)}, so the export may be cut off. ${exportAgain}`);
  const end = isOpen && lastHeading === wanted ? lastCell : undefined;
  const members = new Set(reading.members);
  return { ...reading, doubtAbout: (name) => cutIn(name, end) ?? lostZeros(name, members) };
}
