// The product of dimensions, in which set number i is computed from i.
import { InputError } from '../errors.js';
import type { AxisInfo } from '../io/metadata.js';
import type { Cells } from '../io/table.js';
import { isNumericParameter, PARAMETER_NAMES, type ParameterName, type ParameterSet } from '../model/parameters.js';
import { type SetColumns, type SetSource, setAt } from '../model/set-columns.js';
import { MAX_SETS } from './axis.js';

/** Dimensions up to this long have their values worked out once, if the product goes through them more than once. */
const TABULATED = 65_536;
const MAX_CORNERS = 4096;
/** `at` reads this many sets together when it is asked for them in order. */
const READ_AHEAD = 1024;

export interface Member {
  readonly name: ParameterName;
  readonly log: boolean;
  /** The bounds of a distribution. */
  readonly ends?: readonly number[];
  /** The values from position `from` up to `to`. Nothing writes to them. */
  cells(from: number, to: number): Cells;
}

/** Parameters that advance together. */
export interface Dimension {
  readonly kind: AxisInfo['kind'];
  readonly count: number;
  readonly members: readonly Member[];
  /** The positions that verification should visit. */
  readonly extremes: readonly number[];
}

export interface Product extends SetSource {
  /** The parameters that the sets have, in column order. */
  readonly names: readonly ParameterName[];
  read(from: number, to: number): SetColumns;
  at(index: number): ParameterSet;
}

/** A member whose values come one at a time. */
export function memberOf(name: ParameterName, at: (position: number) => number | string, log = false): Member {
  const values = (from: number, to: number) => Array.from({ length: to - from }, (_, i) => at(from + i));
  const cells = (from: number, to: number) =>
    isNumericParameter(name) ? new Float64Array(values(from, to) as number[]) : (values(from, to) as string[]);
  return { name, log, cells };
}

/** What typed arrays and arrays of text have in common. */
interface Writable {
  [row: number]: number | string;
  fill(value: number | string, from?: number, to?: number): unknown;
}

/**
 * Makes the reader of a member's column. Each of its `count` values fills `stride` consecutive sets, and then the whole
 * goes round again.
 */
function columnReader(member: Member, count: number, stride: number, total: number) {
  const period = count * stride;
  const blank = (rows: number): Writable =>
    isNumericParameter(member.name) ? new Float64Array(rows) : new Array(rows);
  let table: Cells | undefined;
  let constant = { position: -1, cells: [] as Cells };

  function values(from: number, to: number): Cells {
    if (count > TABULATED || period === total) return member.cells(from, to);
    table ??= member.cells(0, count);
    return table instanceof Float64Array ? table.subarray(from, to) : table.slice(from, to);
  }

  return (from: number, to: number): Cells => {
    const rows = to - from;
    const start = from % period;
    const first = Math.floor(start / stride);
    if (count === 1 || start + rows <= (first + 1) * stride) {
      if (constant.position !== first || constant.cells.length !== rows) {
        constant = { position: first, cells: blank(rows).fill(values(first, first + 1)[0]) as Cells };
      }
      return constant.cells;
    }
    if (stride === 1 && start + rows <= count) return values(start, start + rows);
    const column = blank(rows);
    let row = 0;
    for (let offset = start; row < Math.min(rows, period); offset = 0) {
      const end = Math.min(period, offset + Math.min(rows, period) - row);
      const cells = values(Math.floor(offset / stride), Math.ceil(end / stride));
      for (let i = 0, runEnd = offset - (offset % stride); i < cells.length; i++) {
        runEnd = Math.min(runEnd + stride, end);
        const value = cells[i];
        if (runEnd - offset > 32) column.fill(value, row, row + runEnd - offset);
        else for (let k = row; k < row + runEnd - offset; k++) column[k] = value;
        row += runEnd - offset;
        offset = runEnd;
      }
    }
    if (column instanceof Float64Array) for (; row < rows; row *= 2) column.copyWithin(row, 0, row);
    else for (; row < rows; row++) column[row] = column[row - period];
    return column as Cells;
  };
}

function cornersOf(dimensions: readonly Dimension[]): number[] {
  let corners = [0];
  for (const { count, extremes } of dimensions) {
    corners = corners.flatMap((corner) => extremes.map((position) => corner * count + position)).slice(0, MAX_CORNERS);
  }
  return corners.sort((a, b) => a - b);
}

function withStrikes(spots: Float64Array, strikes: Float64Array): Float64Array {
  let filled = spots;
  for (let row = 0; row < spots.length; row++) {
    if (!Number.isNaN(spots[row])) continue;
    if (filled === spots) filled = spots.slice();
    filled[row] = strikes[row];
  }
  return filled;
}

/**
 * The last dimension varies fastest. A spot of NaN is the strike, and so is every spot if no dimension has one. Between
 * them the dimensions give every other parameter that is not optional.
 */
export function productOf(dimensions: readonly Dimension[]): Product {
  const total = dimensions.reduce((product, dimension) => product * dimension.count, 1);
  if (total > MAX_SETS) {
    throw new InputError(`the sweep has ${total.toExponential(1)} sets, and the limit is ${MAX_SETS.toExponential()}`);
  }
  let stride = total;
  const readers = dimensions.flatMap(({ count, members }) => {
    stride /= count;
    return members.map((member) => ({ name: member.name, read: columnReader(member, count, stride, total) }));
  });

  function read(from: number, to: number): SetColumns {
    const columns: Partial<Record<ParameterName, Cells>> & { count: number } = { count: to - from };
    for (const reader of readers) columns[reader.name] = reader.read(from, to);
    const { spot, strike } = columns as Record<'spot' | 'strike', Float64Array>;
    columns.spot = spot ? withStrikes(spot, strike) : strike;
    return columns as SetColumns;
  }

  let latest = { from: 0, sets: { count: 0 } as SetColumns };
  function at(index: number): ParameterSet {
    const end = latest.from + latest.sets.count;
    if (index < latest.from || index >= end) {
      const rows = index === end ? Math.min(2 * latest.sets.count + 1, READ_AHEAD) : 1;
      latest = { from: index, sets: read(index, Math.min(index + rows, total)) };
    }
    return setAt(latest.sets, index - latest.from);
  }

  const names = PARAMETER_NAMES.filter((name) => name === 'spot' || readers.some((reader) => reader.name === name));
  return { count: total, names, read, at, corners: cornersOf(dimensions) };
}
