// The columns that say which set a row is for: its index, its parameters and whatever its file carries through.
import type { Cells, Column } from '../io/table.js';
import { isNumericParameter, isOptionalParameter, PARAMETER_NAMES, type ParameterName } from '../model/parameters.js';
import type { SetColumns } from '../model/set-columns.js';
import type { SpecSets } from './source.js';

function columnsFor(names: readonly ParameterName[]): Column[] {
  return [
    { name: 'index', type: 'integer' },
    ...names.map((name): Column => ({ name, type: isNumericParameter(name) ? 'exact' : 'text' })),
  ];
}

/** Those of a run that gives neither `exercise` nor `exdiv`. */
export const SET_COLUMNS: readonly Column[] = columnsFor(PARAMETER_NAMES.filter((name) => !isOptionalParameter(name)));

/** `index`, then the parameters, among which `exercise` and `exdiv` are only if the user gave them. */
export function setColumns({ names }: SpecSets): Column[] {
  return columnsFor(names);
}

/** The cells of `setColumns` for consecutive sets, the first of which has the index `start`. */
export function setCells(start: number, sets: SetColumns): Cells[] {
  const index = new Float64Array(sets.count);
  for (let row = 0; row < sets.count; row++) index[row] = start + row;
  return [index, ...PARAMETER_NAMES.map((name) => sets[name]).filter((cells) => cells !== undefined)];
}

/**
 * The columns that the table of sets carries through. One whose name is taken, by the result's `own` columns or by an
 * earlier one, gets `input_` before it. Case is ignored, as it is in SQL.
 */
export function carriedColumns({ file }: SpecSets, own: readonly Column[]): Column[] {
  const taken = new Set(own.map(({ name }) => name.toLowerCase()));
  return (file?.carried ?? []).map(({ name: given, type }) => {
    let name = given;
    while (taken.has(name.toLowerCase())) name = `input_${name}`;
    taken.add(name.toLowerCase());
    return { name, type };
  });
}

/** The cells of the carried columns for the sets with these indexes, which lie close together. */
export function carriedCells({ file, count }: SpecSets, indexes: Float64Array): Cells[] {
  if (!file) return [];
  if (indexes.length === 0) return file.carried.map(({ cells }) => cells(0, 0));
  const setsPerRow = count / file.count;
  const rows = indexes.map((index) => Math.floor(index / setsPerRow));
  let [first, last, isRun] = [rows[0], rows[0], true];
  for (let i = 1; i < rows.length; i++) {
    isRun &&= rows[i] === rows[i - 1] + 1;
    first = Math.min(first, rows[i]);
    last = Math.max(last, rows[i]);
  }
  return file.carried.map((column) => {
    const cells = column.cells(first, last + 1);
    if (isRun) return cells;
    return cells instanceof Float64Array
      ? rows.map((row) => cells[row - first])
      : Array.from(rows, (row) => cells[row - first]);
  });
}
