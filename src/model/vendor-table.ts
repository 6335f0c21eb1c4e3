import type { Table } from './kind.js';

/** A table that also reads the files which the vendor's own tool exports. */
export interface VendorTable extends Table {
  readonly vendor?: {
    /** The export's columns that are not used. None of them is taken for a misspelling. */
    readonly columns: RegExp;
    /** The heading, in lower case, that tells the tool to skip a column. */
    readonly skipped: string;
    /** The cell, in lower case, that empties one of `fields`. In any other column it is an empty cell. */
    readonly empty: { readonly mark: string; readonly fields: readonly string[] };
  };
}
