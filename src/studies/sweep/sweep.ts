import type { Extra, PricedChunk } from '../../engine/types.js';
import { carriedCells, setCells } from '../../sets/columns.js';
import { eachSet, type SweepRow, sweepRow } from '../rows.js';
import { Run } from '../run.js';
import { planSweep, type SweepOptions } from './plan.js';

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
  const run = new Run(options);
  const plan = await planSweep(run.options);
  const names = plan.sets.file?.carried.map(({ name }) => name) ?? [];
  const rowsOf = (chunk: PricedChunk) => {
    const carried = carriedCells(plan.sets, setCells(chunk.start, chunk.sets)[0] as Float64Array);
    return (row: number) =>
      sweepRow<With>(chunk, row, Object.fromEntries(names.map((name, column) => [name, carried[column][row]])));
  };
  const engine = await run.openEngine(plan.spec);
  try {
    yield* eachSet(engine, plan.chunks(engine, plan.from), rowsOf, options.signal);
  } finally {
    await engine.close();
  }
}
