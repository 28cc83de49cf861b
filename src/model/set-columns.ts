// Sets by column, which is how they travel from the axes to the file.
import {
  isNumericParameter,
  isOptionalParameter,
  type NumericParameter,
  PARAMETER_DEFAULTS,
  PARAMETER_NAMES,
  type ParameterName,
  type ParameterSet,
  type Side,
} from './parameters.js';

/** `count` sets. A column may be shared between chunks, so nothing writes to one or transfers it. */
export interface SetColumns extends Readonly<Record<NumericParameter, Float64Array>> {
  readonly count: number;
  readonly payoff: readonly string[];
  readonly side: readonly Side[];
  /** These two are there only where the user gave them. */
  readonly exercise?: readonly string[];
  readonly exdiv?: readonly string[];
}

function namesIn(columns: SetColumns): ParameterName[] {
  return PARAMETER_NAMES.filter((name) => columns[name] !== undefined);
}

/** Gives every chunk's columns one form in memory, so that the runtime compiles the engine's loops once. */
export function columnsFrom(count: number, columnOf: (name: ParameterName) => unknown): SetColumns {
  return Object.fromEntries([['count', count], ...PARAMETER_NAMES.map((name) => [name, columnOf(name)])]);
}

function gather(
  count: number,
  names: readonly ParameterName[],
  cell: (name: ParameterName, row: number) => unknown,
): SetColumns {
  const columns: Record<string, unknown> = { count };
  for (const name of names) {
    const cells: Record<number, unknown> = isNumericParameter(name) ? new Float64Array(count) : new Array(count);
    for (let row = 0; row < count; row++) cells[row] = cell(name, row);
    columns[name] = cells;
  }
  return columns as unknown as SetColumns;
}

export function columnsOf(sets: readonly ParameterSet[]): SetColumns {
  const names = PARAMETER_NAMES.filter(
    (name) => !isOptionalParameter(name) || sets.some((set) => set[name] !== undefined),
  );
  return gather(sets.length, names, (name, row) => sets[row][name] ?? PARAMETER_DEFAULTS[name]);
}

/** The sets in these rows, in this order. */
export function selectSets(columns: SetColumns, rows: ArrayLike<number>): SetColumns {
  return gather(rows.length, namesIn(columns), (name, row) => columns[name]?.[rows[row]]);
}

/** The sets from row `from` up to `to`. */
export function sliceSets(columns: SetColumns, from: number, to: number): SetColumns {
  const cut = (cells: Float64Array | readonly string[] = []) =>
    cells instanceof Float64Array ? cells.subarray(from, to) : cells.slice(from, to);
  const sliced = namesIn(columns).map((name) => [name, cut(columns[name])]);
  return { count: to - from, ...Object.fromEntries(sliced) };
}

export function setAt(columns: SetColumns, row: number): ParameterSet {
  const set: Record<string, unknown> = {};
  for (const name of namesIn(columns)) set[name] = columns[name]?.[row];
  return set as unknown as ParameterSet;
}

/** Valid sets, numbered from 0. */
export interface SetSource {
  readonly count: number;
  /** The sets from index `from` up to `to`. An engine asks for consecutive ranges, and waits for each in turn. */
  read(from: number, to: number): SetColumns | Promise<SetColumns>;
  /** Indexes of the sets at the extremes of the axes, which verification takes first. */
  readonly corners?: readonly number[];
}

/** A source that makes an object for each set, which suits all but the largest runs. */
export function sourceOf(count: number, at: (index: number) => ParameterSet): SetSource {
  return { count, read: (from, to) => columnsOf(Array.from({ length: to - from }, (_, row) => at(from + row))) };
}
