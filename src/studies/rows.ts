// What an open engine gives, as the objects that the library returns. Nothing here needs Node.
import { type Engine, EXTRAS, type Extra, type PricedChunk, type Prices, type Status } from '../engine/types.js';
import { InputError } from '../errors.js';
import { pause } from '../io/pause.js';
import { completeSet, type ParameterSet } from '../model/parameters.js';
import { setAt, sourceOf } from '../model/set-columns.js';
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

export type SweepRow<With extends Extra = never> = PricedSet<With> & {
  readonly index: number;
  /** The other columns of the table of sets, if there is one. */
  readonly carried: Readonly<Record<string, number | string>>;
};

/** One set's results. That at `times[i]` and `spots[j]` has the position i · spots.length + j in each column. */
export interface Surface extends Prices {
  readonly index: number;
  readonly set: Omit<ParameterSet, 'spot'>;
  readonly spots: readonly number[];
  readonly times: readonly number[];
}

function pricedSet<With extends Extra>(set: ParameterSet, prices: Prices, row: number): PricedSet<With> {
  const { p, q, error, status } = prices;
  const extras = Object.fromEntries(Object.entries(prices.extras).map(([name, values]) => [name, values[row]]));
  return { ...set, p: p[row], q: q[row], error: error[row], status: status[row], ...(extras as Record<With, number>) };
}

/** A mismatch puts every row of the run in doubt, so callers that get no summary get an error. */
function throwOnMismatch(engine: Engine): void {
  const [mismatch] = engine.report().mismatches;
  if (mismatch) throw new Error(`the reference disagrees on set ${mismatch.index}: ${JSON.stringify(mismatch.set)}`);
}

/** Checks a caller's sets and extras, and gives the function that prices them on an engine. */
export function listPricer<With extends Extra>(
  sets: readonly Partial<ParameterSet>[],
  { with: names = [], signal }: { readonly with?: readonly With[]; readonly signal?: AbortSignal },
): (engine: Engine) => Promise<PricedSet<With>[]> {
  if (!Array.isArray(sets)) throw new InputError('price takes a list of sets, as price([{ sigma: 0.2 }])');
  const complete = sets.map((set, index) => blaming(`set ${index}`, () => completeSet(set)));
  const request = { with: chooseNames('with', names, EXTRAS) };
  const source = sourceOf(sets.length, (index) => complete[index]);
  return async (engine) => {
    const rows: PricedSet<With>[] = [];
    for await (const { start, sets: chunk, prices } of engine.stream(source, request)) {
      for (let row = 0; row < chunk.count; row++) rows.push(pricedSet<With>(complete[start + row], prices, row));
      if (signal) await pause(signal);
    }
    throwOnMismatch(engine);
    return rows;
  };
}

/** Yields an item for each set of the engine's `chunks`. After a mismatch it throws at the end. */
export async function* eachSet<Item>(
  engine: Engine,
  chunks: AsyncIterable<PricedChunk>,
  itemsOf: (chunk: PricedChunk) => (row: number) => Item,
  signal?: AbortSignal,
): AsyncGenerator<Item> {
  for await (const chunk of chunks) {
    const itemAt = itemsOf(chunk);
    for (let row = 0; row < chunk.sets.count; row++) {
      signal?.throwIfAborted();
      yield itemAt(row);
    }
    if (signal) await pause(signal);
  }
  throwOnMismatch(engine);
}

export function sweepRow<With extends Extra>(
  { start, sets, prices }: PricedChunk,
  row: number,
  carried: SweepRow['carried'] = {},
): SweepRow<With> {
  return { index: start + row, ...pricedSet<With>(setAt(sets, row), prices, row), carried };
}

export function surfaceAt(
  chunk: PricedChunk,
  row: number,
  { spots, times }: Pick<Surface, 'spots' | 'times'>,
): Surface {
  const { spot: _, ...set } = setAt(chunk.sets, row);
  const { p, q, error, status, extras } = chunk.prices;
  const [from, to] = [row, row + 1].map((each) => each * spots.length * times.length);
  return {
    index: chunk.start + row,
    set,
    spots,
    times,
    p: p.slice(from, to),
    q: q.slice(from, to),
    error: error.slice(from, to),
    status: status.slice(from, to),
    extras: Object.fromEntries(Object.entries(extras).map(([name, values]) => [name, values.slice(from, to)])),
  };
}
