// The columns that say which set a row is for: its index, its parameters and whatever its file carries through.
import type { Cells, Column } from '../io/table.js';
import { isNumericParameter, PARAMETER_NAMES, type ParameterSet } from '../model/parameters.js';
import type { SpecSets } from './source.js';

/** `index`, then the parameters. */
export const SET_COLUMNS: readonly Column[] = [
  { name: 'index', type: 'integer' },
  ...PARAMETER_NAMES.map((name): Column => ({ name, type: isNumericParameter(name) ? 'exact' : 'text' })),
];

/** The cells of SET_COLUMNS for consecutive sets, the first of which has the index `start`. */
export function setCells(start: number, sets: readonly ParameterSet[]): Cells[] {
  const numbers = Array.from({ length: 12 }, () => new Float64Array(sets.length));
  const [index, sigma, gamma, nu01, nu10, mu, strike, maturity, spot, quantity, rate, dividend] = numbers;
  const payoff = new Array<string>(sets.length);
  const side = new Array<string>(sets.length);
  // Spelt out, because reading fields by a computed name is many times slower.
  for (let row = 0; row < sets.length; row++) {
    const set = sets[row];
    index[row] = start + row;
    sigma[row] = set.sigma;
    gamma[row] = set.gamma;
    nu01[row] = set.nu01;
    nu10[row] = set.nu10;
    mu[row] = set.mu;
    strike[row] = set.strike;
    maturity[row] = set.maturity;
    spot[row] = set.spot;
    payoff[row] = set.payoff;
    side[row] = set.side;
    quantity[row] = set.quantity;
    rate[row] = set.rate;
    dividend[row] = set.dividend;
  }
  return [index, sigma, gamma, nu01, nu10, mu, strike, maturity, spot, payoff, side, quantity, rate, dividend];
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
