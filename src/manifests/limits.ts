/** Far above real use, and low enough that refusing a file is quick. */
export const limits = {
  fileBytes: 64 * 1024 * 1024,
  /** Of all the YAML files of one target, or of the `people` folders. */
  totalBytes: 256 * 1024 * 1024,
  /** Files of any type, and folders, that are looked at to find those. */
  entries: 250_000,
  nesting: 64,
  /** The YAML parser holds a whole document's words, marks and spaces in memory at once. */
  documentTokens: 1_000_000,
  /** Values that one file's aliases may expand to. Long text counts as one for each `valueLength` characters. */
  aliasValues: 1_000_000,
  valueLength: 32,
  /** Excel's widest sheet has 16,384 columns. */
  csvLine: 100_000,
  /** A file with more errors than this is not the file that it was meant to be. */
  errorsInFile: 1000,
} as const;
