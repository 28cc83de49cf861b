// Prices sets that the caller holds in memory.
import { openEngine } from '../engine/engine.js';
import { type Engine, EXTRAS, type Extra, type Prices, type SolverOptions, type Status } from '../engine/types.js';
import { InputError } from '../errors.js';
import { completeSet, type ParameterSet } from '../model/parameters.js';
import { sourceOf } from '../model/set-columns.js';
import { blaming } from '../sets/spec.js';
import { chooseNames } from './options.js';

/** A set with its prices, unrounded. NaN marks a value that does not exist. */
export type PricedSet<With extends Extra = never> = ParameterSet &
  Readonly<Record<With, number>> & {
    readonly p: number;
    readonly q: number;
    /** The estimated absolute error of p and q. */
    readonly error: number;
    readonly status: Status;
  };

export interface PriceOptions<With extends Extra = Extra> extends SolverOptions {
  /** Extra fields. */
  readonly with?: readonly With[];
}

export function pricedSet<With extends Extra>(set: ParameterSet, prices: Prices, row: number): PricedSet<With> {
  const { p, q, error, status } = prices;
  const extras = Object.fromEntries(Object.entries(prices.extras).map(([name, values]) => [name, values[row]]));
  return { ...set, p: p[row], q: q[row], error: error[row], status: status[row], ...(extras as Record<With, number>) };
}

/** A mismatch puts every row of the run in doubt, so callers that get no summary get an error. */
export function throwOnMismatch(engine: Engine): void {
  const [mismatch] = engine.report().mismatches;
  if (mismatch) throw new Error(`the reference disagrees on set ${mismatch.index}: ${JSON.stringify(mismatch.set)}`);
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
  if (!Array.isArray(sets)) throw new InputError('price takes a list of sets, as price([{ sigma: 0.2 }])');
  const complete = sets.map((set, index) => blaming(`set ${index}`, () => completeSet(set)));
  const extras = chooseNames('with', options.with ?? [], EXTRAS);
  const engine = await openEngine(options);
  try {
    const rows: PricedSet<With>[] = [];
    for await (const chunk of engine.stream(
      sourceOf(sets.length, (index) => complete[index]),
      { with: extras },
    )) {
      for (let row = 0; row < chunk.sets.count; row++)
        rows.push(pricedSet<With>(complete[chunk.start + row], chunk.prices, row));
    }
    throwOnMismatch(engine);
    return rows;
  } finally {
    await engine.close();
  }
}
