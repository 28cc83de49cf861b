import { openEngine } from '../../engine/engine.js';
import type { Extra } from '../../engine/types.js';
import { setAt } from '../../model/set-columns.js';
import { carriedCells } from '../../sets/columns.js';
import { type PricedSet, pricedSet, throwOnMismatch } from '../price.js';
import { planSweep, type SweepOptions } from './plan.js';

export type SweepRow<With extends Extra = never> = PricedSet<With> & {
  readonly index: number;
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
        Float64Array.from({ length: chunk.count }, (_, row) => start + row),
      );
      for (let row = 0; row < chunk.count; row++) {
        yield {
          index: start + row,
          ...pricedSet<With>(setAt(chunk, row), prices, row),
          carried: Object.fromEntries(carriedNames.map((name, column) => [name, carried[column][row]])),
        };
      }
    }
    throwOnMismatch(engine);
  } finally {
    await engine.close();
  }
}
