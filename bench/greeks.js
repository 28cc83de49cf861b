// Compares Greeks and sensitivities with differences of tightly solved prices, on seeded sets.
//
//     node bench/greeks.js [sets] [backend]
import { pathToFileURL } from 'node:url';
import { cpuDouble } from '../dist/backends/local.js';
import { priceSets } from '../dist/engine/price.js';
import { contractOf, timeValueSize } from '../dist/model/contract.js';
import { problemOf, scaleOf } from '../dist/model/problem.js';
import { columnsOf } from '../dist/model/set-columns.js';
import { solve } from './accuracy.js';
import { randomSets } from './random-sets.js';

/** Five-point differences, of fourth order, over the offsets −2 to 2. */
const WEIGHTS = [undefined, [1, -8, 0, 8, -1], [-1, 16, -30, 16, -1]];
const STEP = 0.02;

const deviationOf = ({ sigma, maturity }) => sigma * Math.sqrt(maturity);

/** For each column: the parameter, the order of the derivative, and the change in the parameter that counts as 1. */
const DERIVATIVES = {
  delta: ['spot', 1, (set) => set.spot * deviationOf(set)],
  convexity: ['spot', 2, (set) => set.spot * deviationOf(set)],
  theta: ['maturity', 1, (set) => -set.maturity],
  ...Object.fromEntries(
    ['sigma', 'gamma', 'nu01', 'nu10'].map((name) => [`dp_d${name}`, [name, 1, (set) => set[name]]]),
  ),
};

const frozenName = (name) => (name.startsWith('dp_') ? name.replace('dp_', 'dq_') : `${name}_q`);

/** Sets on which differences make sense: no rate is zero, and the spot is clear of the strikes, where q has kinks. */
export function smoothSets(count, seed) {
  const isSmooth = (set) => {
    const { breaks, struck } = contractOf(set.payoff);
    const forward = (set.spot * Math.exp((set.rate - set.dividend) * set.maturity)) / (struck ? set.strike : 1);
    const isClear = breaks.every(({ at }) => Math.abs(Math.log(forward / at)) > 0.2 * deviationOf(set));
    return isClear && set.gamma * set.nu01 * set.nu10 > 0;
  };
  return randomSets(10 * count, seed)
    .filter(isSmooth)
    .slice(0, count);
}

/** The error of each column in each set, as a share of its value, or of its usual size if that is more. */
export async function derivativeErrors(sets, backend, tight = 1e-6) {
  const extras = Object.keys(DERIVATIVES).flatMap((name) => [name, frozenName(name)]);
  const { rows } = await solve(sets, { backend }, extras);
  const inDouble = { backend: cpuDouble, exact: cpuDouble };
  const request = { scheme: 'bdf2', tol: tight, groupSize: 5, with: [] };
  const errors = {};
  for (const [name, [parameter, order, unitOf]] of Object.entries(DERIVATIVES)) {
    const moved = (set) =>
      [-2, -1, 0, 1, 2].map((k) => ({ ...set, [parameter]: set[parameter] + k * STEP * unitOf(set) }));
    const prices = await priceSets(inDouble, columnsOf(sets.flatMap(moved)), request);
    errors[name] = sets.map((set, i) => {
      const usual = scaleOf(set) * timeValueSize(problemOf(set).contract, deviationOf(set));
      const errorOf = (column, values) => {
        const difference =
          WEIGHTS[order].reduce((sum, weight, k) => sum + weight * values[5 * i + k], 0) / 12 / STEP ** order;
        return (
          Math.abs(rows[i][column] * Math.abs(unitOf(set)) ** order - difference) /
          Math.max(Math.abs(difference), usual)
        );
      };
      return rows[i].status === 'ok'
        ? Math.max(errorOf(name, prices.p), errorOf(frozenName(name), prices.q))
        : Number.NaN;
    });
  }
  return errors;
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) {
  const errors = await derivativeErrors(smoothSets(Number(process.argv[2] ?? 200), 1), process.argv[3] ?? 'cpu');
  console.table(
    Object.entries(errors).map(([column, all]) => {
      const sorted = all.filter((error) => !Number.isNaN(error)).sort((a, b) => a - b);
      const at = (share) => sorted[Math.round(share * (sorted.length - 1))].toExponential(1);
      return { column, ok: sorted.length, median: at(0.5), '99%': at(0.99), largest: at(1) };
    }),
  );
}
