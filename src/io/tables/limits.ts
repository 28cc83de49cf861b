// How large a table may be. docs/tables.md states the same.

export const LIMITS = {
  /** What gzip unpacks to, and what a pipe delivers. Both are kept in a temporary file. */
  unpackedBytes: 2e9,
  /** A file that unpacks to this many times its size, and to more than a workbook may, is not a table. */
  unpackedRatio: 500,
  /** A workbook's parts, unpacked. A workbook is held in memory. */
  workbookBytes: 200e6,
  /** The rows of its sheets times their columns, filled or not. */
  workbookCells: 20e6,
  /** One value of JSON, which is held in memory: a line, an element of the outermost array, or the one object. */
  jsonValueBytes: 100e6,
  /** The rows times the columns that one such value flattens to. */
  jsonValueCells: 20e6,
  nesting: 32,
  /** A row of text. */
  rowBytes: 4e6,
  /** A page of Parquet, unpacked, and its values. */
  pageBytes: 200e6,
  pageValues: 20e6,
  columns: 16_384,
} as const;

/** The cause of a refusal, to follow "cannot read FILE: ". */
export function pastLimit(what: string, limit: number, unit: string): Error {
  const size = unit === 'bytes' ? `${(limit / 1e6).toLocaleString('en')} MB` : `${limit.toLocaleString('en')} ${unit}`;
  return new Error(`${what} more than the limit of ${size}`);
}
