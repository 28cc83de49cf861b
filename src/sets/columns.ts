// The columns that say which set a row is for: its index, its parameters and whatever its file carries through.
import type { Cells, Column } from '../io/table.js';
import { isNumericParameter, PARAMETER_NAMES } from '../model/parameters.js';
import type { SetColumns } from '../model/set-columns.js';
import type { SpecSets } from './source.js';

/** `index`, then the parameters. */
export const SET_COLUMNS: readonly Column[] = [
  { name: 'index', type: 'integer' },
  ...PARAMETER_NAMES.map((name): Column => ({ name, type: isNumericParameter(name) ? 'exact' : 'text' })),
];

/** The cells of SET_COLUMNS for consecutive sets, the first of which has the index `start`. */
export function setCells(start: number, sets: SetColumns): Cells[] {
  const index = new Float64Array(sets.count);
  for (let row = 0; row < sets.count; row++) index[row] = start + row;
  return [index, ...PARAMETER_NAMES.map((name) => sets[name])];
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

/** The cells of the carried columns for the sets with these indexes. */
export function carriedCells({ file, count }: SpecSets, indexes: Float64Array): Cells[] {
  if (!file) return [];
  const rowOf = (index: number) => Math.floor(index / (count / file.count));
  return file.carried.map(({ cells }) =>
    cells instanceof Float64Array
      ? indexes.map((index) => cells[rowOf(index)])
      : Array.from(indexes, (index) => cells[rowOf(index)]),
  );
}
