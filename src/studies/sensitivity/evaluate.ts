import type { Engine } from '../../engine/types.js';
import { pause } from '../../io/pause.js';
import { countStatuses, type StatusCounts } from '../../io/summary.js';
import type { ParameterSet } from '../../model/parameters.js';
import { sourceOf } from '../../model/set-columns.js';
import { extrasAmong, type Output, outputValues } from '../options.js';
import type { WriteOptions } from '../parts/work.js';

export interface Evaluation {
  /** Each output at every set. NaN where the set is not ok or the output does not exist. */
  readonly values: ReadonlyMap<Output, Float64Array>;
  readonly statuses: StatusCounts;
  /** The mean error estimate of the sets that are ok. */
  readonly error: number;
  setAt(index: number): ParameterSet;
}

/** Prices and verifies the sets of a design, and keeps only the outputs. */
export async function evaluate(
  engine: Engine,
  sets: { readonly count: number; at(index: number): ParameterSet },
  outputs: readonly Output[],
  { onProgress, signal }: Pick<WriteOptions, 'onProgress' | 'signal'>,
): Promise<Evaluation> {
  const values = new Map(outputs.map((output) => [output, new Float64Array(sets.count)]));
  const statuses: StatusCounts = {};
  let errors = 0;
  for await (const { start, prices } of engine.stream(sourceOf(sets.count, sets.at), { with: extrasAmong(outputs) })) {
    for (const [output, column] of values) column.set(outputValues(prices, output), start);
    for (const [row, status] of prices.status.entries()) {
      if (status === 'ok') errors += prices.error[row] || 0;
      else for (const column of values.values()) column[start + row] = Number.NaN;
    }
    countStatuses(prices.status, statuses);
    onProgress?.(start + prices.status.length, sets.count);
    await pause(signal);
  }
  return { values, statuses, error: errors / (statuses.ok ?? 1), setAt: sets.at };
}
