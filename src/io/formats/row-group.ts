// Gathers rows into groups of a fixed size, so that the bytes of a result do not depend on how its rows arrived.
import type { Batch, Cells, Column } from '../table.js';
import { type Coded, codeCells, isWorthCoding, MAX_CODED } from './dictionary.js';

/** Consecutive rows. A column without codes has a value for each row, or one for all. */
export interface Frame {
  readonly rows: number;
  readonly columns: readonly Coded[];
}

/** One column of a group. It stays coded for as long as the rows come coded. */
export class GroupColumn {
  private known: Map<number | string, number> | undefined = new Map();
  private readonly codes: Uint16Array;
  private readonly plain: Float64Array | string[];
  private rows = 0;

  constructor({ type }: Column, size: number) {
    this.codes = new Uint16Array(size);
    this.plain = type === 'text' ? new Array<string>(size) : new Float64Array(size);
  }

  add(part: Coded, from: number, to: number): void {
    const { values, codes } = part;
    if (!codes && values.length > 1) this.expand();
    const { known, plain, rows } = this;
    if (known) this.recode(known, part, from, to);
    else if (!codes && values.length > 1 && plain instanceof Float64Array) {
      plain.set((values as Float64Array).subarray(from, to), rows);
    } else {
      const last = values.length - 1;
      for (let row = from; row < to; row++) plain[rows + row - from] = values[codes?.[row] ?? Math.min(row, last)];
    }
    this.rows += to - from;
  }

  /** The reader may change them. */
  cells(): Cells {
    this.expand();
    return this.plain instanceof Float64Array ? this.plain.subarray(0, this.rows) : this.plain.slice(0, this.rows);
  }

  /** What `codeCells` makes of the cells. */
  coded(): Coded | undefined {
    if (!this.known) return codeCells(this.cells());
    const keys = [...this.known.keys()];
    const values = this.plain instanceof Float64Array ? Float64Array.from(keys as number[]) : (keys as string[]);
    if (values.length === 1) return { values };
    return isWorthCoding(values, this.rows) ? { values, codes: this.codes.subarray(0, this.rows) } : undefined;
  }

  clear(): void {
    this.known = new Map();
    this.rows = 0;
  }

  private recode(known: Map<number | string, number>, { values, codes }: Coded, from: number, to: number): void {
    const codeOf = (value: number | string) => known.get(value) ?? known.set(value, known.size).size - 1;
    const target = this.codes.subarray(this.rows, this.rows + to - from);
    if (!codes) return void target.fill(codeOf(values[0]));
    const recoded = new Int32Array(values.length).fill(-1);
    for (let row = from; row < to; row++) {
      const code = codes[row];
      if (recoded[code] < 0) recoded[code] = codeOf(values[code]);
      target[row - from] = recoded[code];
    }
  }

  private expand(): void {
    if (!this.known) return;
    const values = [...this.known.keys()];
    for (let row = 0; row < this.rows; row++) this.plain[row] = values[this.codes[row]];
    this.known = undefined;
  }
}

/** It is valid until the next. */
export interface RowGroup {
  readonly rows: number;
  readonly columns: readonly GroupColumn[];
}

export function groupBatch({ columns }: RowGroup): Batch {
  return columns.map((column) => column.cells());
}

/** `total` is the number of rows in all the frames. */
export async function* rowGroups(
  frames: Iterable<Frame> | AsyncIterable<Frame>,
  described: readonly Column[],
  total: number,
): AsyncGenerator<RowGroup> {
  const size = Math.min(total, MAX_CODED);
  const columns = described.map((column) => new GroupColumn(column, size));
  let rows = 0;
  for await (const frame of frames) {
    for (let from = 0, to = 0; from < frame.rows; from = to) {
      to = Math.min(frame.rows, from + size - rows);
      for (const [i, column] of columns.entries()) column.add(frame.columns[i], from, to);
      rows += to - from;
      if (rows < size) continue;
      yield { rows, columns };
      for (const column of columns) column.clear();
      rows = 0;
    }
  }
  if (rows > 0) yield { rows, columns };
}
