// Prices sets that the caller holds in memory.
import { checkSolverOptions } from '../engine/options.js';
import type { Extra, SolverOptions } from '../engine/types.js';
import type { ParameterSet } from '../model/parameters.js';
import { listPricer, type PricedSet } from './rows.js';
import { Run } from './run.js';

export interface PriceOptions<With extends Extra = Extra> extends SolverOptions {
  /** Extra fields. */
  readonly with?: readonly With[];
}

/**
 * Prices a list of sets, in batches, and gives a row for each. Parameters left out take their defaults. It throws if
 * verification finds a mismatch.
 *
 * @example
 * const [bid, ask] = await price([{ side: 'buyer' }, { side: 'writer' }], { with: ['delta'] });
 */
export async function price<With extends Extra = never>(
  sets: readonly Partial<ParameterSet>[],
  options: PriceOptions<With> = {},
): Promise<PricedSet<With>[]> {
  const run = new Run(options);
  checkSolverOptions(options);
  return run.withEngine(run.options, listPricer(sets, options));
}
