// What a row of an export says of its account: whether it is disabled, or has expired.
import { dayAt, isDay, readingsOf } from '../model/days.js';
import type { RingfenceError } from '../model/problems.js';
import { inactivity, type Inactive } from './entry.js';

export type Row = ReadonlyMap<string, string>;
export type Fault = (message: string) => RingfenceError;

/** Excel writes TRUE and FALSE in the language of its user. */
const switches: readonly (readonly [RegExp, boolean])[] = [
  [/^(true|t|yes|y|1|wahr|vrai|verdadero|vero|waar)$/i, true],
  [/^(false|f|no|n|0|falsch|faux|falso|onwaar)$/i, false],
];

const unclearExpiry = (text: string): string =>
  `it cannot be told whether "${text}" has passed. Export the column accountExpires, as the number that it is, and do not save it from a spreadsheet.`;

/** PowerShell writes a date as the machine's region does. Where every reading says the same, that is enough. */
function hasExpired(text: string, now: Date, fault: Fault): boolean {
  const days = isDay(text) ? [text] : readingsOf(text);
  // A report that turns accountExpires into a date makes the start of 1601 of its zero, which means never.
  const [first, ...others] = days.map((day) => day > '1601-01-01' && day <= dayAt(now));
  if (first !== undefined && others.every((other) => other === first)) return first;
  throw fault(unclearExpiry(text));
}

/** accountExpires as a number, which a spreadsheet rounds. Undefined for other text. */
function countHasExpired(text: string, now: Date, fault: Fault): boolean | undefined {
  const [, whole, fraction = '', exponent] = /^(-?\d{1,20})(?:[.,](\d+))?(?:E\+(\d\d))?$/i.exec(text) ?? [];
  if (whole === undefined) return undefined;
  const step = exponent === undefined ? 0 : 10 ** (Number(exponent) - fraction.length);
  const value = Number(text.replace(',', '.'));
  const [early, late] = [value - step / 2, value + step / 2].map((count) => {
    const attributes = new Map([['accountexpires', [String(BigInt(Math.round(count)))]]]);
    return inactivity({ attributes }, now) !== undefined;
  });
  // Such a number is a spreadsheet's day, a Unix time or a date without separators.
  const isOtherUnit = value >= 1e4 && value < 1e14;
  if (early !== late || isOtherUnit) throw fault(unclearExpiry(text));
  return early;
}

/** The headings that say whether an account counts. */
export const standingColumns = /^((account)?(en|dis)abled|useraccountcontrol|accountexpir(es|ationdate))$/;

function switchIn(row: Row, heading: string, fault: Fault): boolean | undefined {
  const cell = row.get(heading) ?? row.get(`account${heading}`);
  const value = cell ? switches.find(([pattern]) => pattern.test(cell))?.[1] : undefined;
  if (cell && value === undefined)
    throw fault(`"${cell}" does not say whether the account is ${heading}. Write True or False.`);
  return value;
}

export function standingOf(row: Row, now: Date, fault: Fault): Inactive | undefined {
  if (switchIn(row, 'enabled', fault) === false || switchIn(row, 'disabled', fault)) return 'disabled';
  const control = row.get('useraccountcontrol') ?? '';
  if (!/^(\d*|0x[\da-f]+)$/i.test(control))
    throw fault(`userAccountControl is "${control}", and no number. Export it as it is, or export Enabled.`);
  const written = row.get('accountexpires')?.replace(/^\W*never\W*$/i, '0') ?? '';
  const others = [...row].filter(([heading]) => heading !== 'accountexpires');
  const attributes = new Map(others.map(([heading, cell]) => [heading, [cell]]));
  const date = written || row.get('accountexpirationdate');
  const isOver = (): boolean =>
    countHasExpired(written, now, fault) ?? (!!date && hasExpired(date, now, fault));
  return inactivity({ attributes }, now) ?? (isOver() ? 'expired' : undefined);
}

/** Get-ADGroupMember has no Enabled, and Get-ADUser leaves it empty where the account may not read it. */
export const isUnjudged = (row: Row): boolean =>
  (row.get('enabled') ?? row.get('accountenabled') ?? row.get('useraccountcontrol')) === '' &&
  !row.get('useraccountcontrol');
