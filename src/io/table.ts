// Results as columns. Every format holds the same rounded numbers, so one converts to another without loss.

/**
 * - `integer`: a whole number from 0, such as an index.
 * - `exact`: a number written in full, such as a parameter. Fastest when values repeat.
 * - `value`: a computed number, kept to 12 significant digits.
 * - `error`: an error estimate, rounded up to 2 significant digits.
 * - `text`
 */
export type ColumnType = 'integer' | 'exact' | 'value' | 'error' | 'text';

export interface Column {
  readonly name: string;
  readonly type: ColumnType;
}

/** Strings for a `text` column, else numbers. NaN, an infinity or an empty string is a missing value. */
export type Cells = Float64Array | readonly string[];

/** Consecutive rows: the cells of each column, in the columns' order and all of one length. */
export type Batch = readonly Cells[];

/** Turns batches into the bytes of a file. */
export interface Encoder {
  readonly header: Uint8Array;
  /** The bytes are valid until the next call. */
  encode(batch: Batch): Uint8Array;
}

/** Makes a batch of records that are keyed by column name. An absent field is a missing value. */
export function batchOf(columns: readonly Column[], records: readonly object[]): Batch {
  return columns.map(({ name, type }) => {
    const values = records.map((record) => (record as Record<string, unknown>)[name]);
    return type === 'text'
      ? values.map((value) => String(value ?? ''))
      : Float64Array.from(values, (value) => Number(value ?? Number.NaN));
  });
}
