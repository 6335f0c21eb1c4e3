import { closest, counted, listed } from '../model/names.js';
import type { VendorTable } from '../model/vendor-table.js';

type Remark = readonly [column: number, message: string];

interface Judgement {
  readonly faults: Remark[];
  readonly notes: Remark[];
  /** The file has columns of the vendor's own export. */
  readonly exported: boolean;
}

/** Sorts the headings that name no field. `columns` are the fields that the headings do name. */
export function judgeUnknown(
  headings: readonly string[],
  columns: readonly (string | undefined)[],
  { vendor, nameHeadings }: VendorTable,
  fields: readonly string[],
): Judgement {
  const unknown = headings
    .map((heading, column) => ({ heading: heading.trim(), column }))
    .filter(({ heading, column }) => columns[column] === undefined && heading !== '')
    .filter(({ heading }) => heading.toLowerCase() !== vendor?.skipped);
  const isVendors = (heading: string): boolean => vendor?.columns.test(heading) === true;
  const exported = unknown.some(({ heading }) => isVendors(heading));
  const faults: Remark[] = [];
  const unused = unknown.filter(({ heading, column }) => {
    const like = isVendors(heading) ? undefined : closest(heading, fields);
    // Other releases export other columns, and one cannot be a slip for a column that is there.
    const slip = like !== undefined && !(exported && columns.includes(like));
    const fix = /\b(pin|passwor[dt])/i.test(heading)
      ? 'A secret does not belong in a file: delete the column, and name a variable in pinEnv or passwordEnv.'
      : slip && `Did you mean "${like}"?`;
    if (fix) faults.push([column, `unknown column "${heading}". ${fix}`]);
    return !fix;
  });

  const [first, second] = unused;
  if (first === undefined) return { faults, notes: [], exported };
  // A site's own headings come first, as those are the ones that may be slips.
  const names = unused
    .map(({ heading }) => heading)
    .sort((a, b) => Number(isVendors(a)) - Number(isVendors(b)));
  const subject = second
    ? `${counted(names.length, 'column')} are not used: ${listed(names.map((name) => `"${name}"`))}`
    : `the column "${first.heading}" is not used`;
  const message = `${subject}. The columns are: ${[nameHeadings[0], ...fields].join(', ')}.`;
  return { faults, notes: [[first.column, message]], exported };
}
