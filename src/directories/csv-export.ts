// A table of people, as Export-Csv, csvde, Entra ID or a spreadsheet writes it.
import { findHeadings, headingKey, records, tableText, type CsvRecord } from '../manifests/csv.js';
import { startOf } from '../manifests/decode.js';
import { dayAt, isDay, readingsOf } from '../model/days.js';
import { didYouMean, listed } from '../model/names.js';
import { RingfenceError, messageOf } from '../model/problems.js';
import { cutInValue, inactivity, mayBeCut, type Inactive } from './entry.js';
import { addAccount, emptyReading, type Reading } from './reading.js';

type Row = ReadonlyMap<string, string>;
type Fault = (message: string) => RingfenceError;

const exportAgain = 'Export again, and check that the command succeeds.';

/** csvde writes text that is not ASCII in hexadecimal, and ="0123" keeps a spreadsheet's leading zero. */
function cellText(typed: string): string {
  const cell = typed.trim().replace(/^="([^"]*)"$/, '$1');
  const hex = /^X'((?:[\da-f]{2})+)'$/i.exec(cell)?.[1];
  return (hex === undefined ? cell : Buffer.from(hex, 'hex').toString()).normalize();
}

/** Excel writes TRUE and FALSE in the language of its user. */
const switches: readonly (readonly [RegExp, boolean])[] = [
  [/^(true|t|yes|y|1|wahr|vrai|verdadero|vero|waar)$/i, true],
  [/^(false|f|no|n|0|falsch|faux|falso|onwaar)$/i, false],
];

/** PowerShell writes a date as the machine's region does. Where every reading says the same, that is enough. */
function hasExpired(text: string, now: Date, fault: Fault): boolean {
  const days = isDay(text) ? [text] : readingsOf(text);
  const [first, ...others] = days.map((day) => day <= dayAt(now));
  if (first !== undefined && others.every((other) => other === first)) return first;
  throw fault(
    `it cannot be told whether "${text}" has passed. Export the column accountExpires, as the number that it is.`,
  );
}

/** The headings that say whether an account counts. */
const standingColumns = /^((account)?(en|dis)abled|useraccountcontrol|accountexpir(es|ationdate))$/;

function switchIn(row: Row, heading: string, fault: Fault): boolean | undefined {
  const cell = row.get(heading) ?? row.get(`account${heading}`);
  const value = cell ? switches.find(([pattern]) => pattern.test(cell))?.[1] : undefined;
  if (cell && value === undefined)
    throw fault(`"${cell}" does not say whether the account is ${heading}. Write True or False.`);
  return value;
}

function standingOf(row: Row, now: Date, fault: Fault): Inactive | undefined {
  if (switchIn(row, 'enabled', fault) === false || switchIn(row, 'disabled', fault)) return 'disabled';
  const control = row.get('useraccountcontrol') ?? '';
  if (!/^(\d*|0x[\da-f]+)$/i.test(control))
    throw fault(`userAccountControl is "${control}", and no number. Export it as it is, or export Enabled.`);
  const written = row.get('accountexpires')?.replace(/^\W*never\W*$/i, '0') ?? '';
  // A spreadsheet rounds this number, which leaves it right to within some days.
  const expires = written === '' ? NaN : Number(written.replace(',', '.'));
  const attributes = new Map([...row].map(([heading, cell]) => [heading, [cell]]));
  if (Number.isInteger(expires)) attributes.set('accountexpires', [String(BigInt(expires))]);
  const date = Number.isInteger(expires) ? undefined : written || row.get('accountexpirationdate');
  return inactivity({ attributes }, now) ?? (date && hasExpired(date, now, fault) ? 'expired' : undefined);
}

/** Get-ADGroupMember has no Enabled, and Get-ADUser leaves it empty where the account may not read it. */
const isUnjudged = (row: Row): boolean =>
  (row.get('enabled') ?? row.get('accountenabled') ?? row.get('useraccountcontrol')) === '' &&
  !row.get('useraccountcontrol');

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
    if (headingKey(name) === wanted || record[0]?.startsWith('#TYPE ')) continue;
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
  return { ...reading, openEnd: isOpen && lastHeading === wanted ? lastCell : undefined };
}
