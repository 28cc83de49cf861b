import { openEngine } from '../../engine/engine.js';
import type { Extra, Status } from '../../engine/types.js';
import type { ParameterSet } from '../../model/parameters.js';
import { carriedCells } from '../../sets/columns.js';
import { planSweep, type SweepOptions } from './plan.js';

/** A set with its prices, unrounded. NaN marks a value that does not exist. */
export type SweepRow<With extends Extra = never> = ParameterSet &
  Readonly<Record<With, number>> & {
    readonly index: number;
    readonly p: number;
    readonly q: number;
    /** The estimated absolute error of p and q. */
    readonly error: number;
    readonly status: Status;
    /** The other columns of the table of sets, if there is one. */
    readonly carried: Readonly<Record<string, number | string>>;
  };

/**
 * Prices a sweep and yields its rows in index order, in constant memory. If verification finds a mismatch, it throws
 * after the last row.
 *
 * @example
 * for await (const row of sweep({ sigma: 'lin:0.1:0.6:6', gamma: [0.1, 1], with: ['delta'] })) {
 *   console.log(row.sigma, row.gamma, row.p, row.delta);
 * }
 */
export async function* sweep<With extends Extra = never>(
  options: SweepOptions & { readonly with?: readonly With[] } = {},
): AsyncGenerator<SweepRow<With>> {
  const { spec, sets, extras, from, to } = await planSweep(options);
  const carriedNames = sets.file?.carried.map(({ name }) => name) ?? [];
  const engine = await openEngine(spec);
  try {
    for await (const { start, sets: chunk, prices } of engine.stream(sets, { with: extras, from, to })) {
      const carried = carriedCells(
        sets,
        Float64Array.from(chunk, (_, row) => start + row),
      );
      for (const [row, set] of chunk.entries()) {
        yield {
          index: start + row,
          ...set,
          p: prices.p[row],
          q: prices.q[row],
          error: prices.error[row],
          status: prices.status[row],
          ...(Object.fromEntries(extras.map((name) => [name, prices.extras[name]?.[row]])) as Record<With, number>),
          carried: Object.fromEntries(carriedNames.map((name, column) => [name, carried[column][row]])),
        };
      }
    }
    const [mismatch] = engine.report().mismatches;
    if (mismatch) throw new Error(`the reference disagrees on set ${mismatch.index}: ${JSON.stringify(mismatch.set)}`);
  } finally {
    await engine.close();
  }
}
