// What is asked of each quote, and the rows that come of it.
import type { Quote } from '../../io/chain/quote.js';
import { DEFAULT_SET, type ParameterSet } from '../../model/parameters.js';
import type { Solution } from './implied.js';
import { type CalibrateOptions, MODEL_PARAMETERS } from './options.js';
import { type QuoteRow, type QuoteStatus, solvedRow, unsolvedRow } from './rows.js';
import type { PricedRun, Pricer, Run } from './search.js';
import { spreadIndexes } from './statistics.js';
import { type Skip, screen, type Target, targetOf } from './target.js';

export interface Task {
  readonly quote: Quote;
  readonly target: Target;
  /** Whether only the price on the set's own side is matched. */
  readonly single: boolean;
  readonly skip?: Skip;
}

/** The parameters that the options or the quote's own columns fix. */
function fixedFor(quote: Quote, options: CalibrateOptions): Partial<ParameterSet> {
  const given = MODEL_PARAMETERS.map((name) => [name, options[name] ?? (quote as Partial<ParameterSet>)[name]]);
  return Object.fromEntries(given.filter(([, value]) => value !== undefined && !Number.isNaN(value)));
}

export function modelOf(quote: Quote, options: CalibrateOptions): ParameterSet {
  return { ...DEFAULT_SET, ...fixedFor(quote, options) };
}

export function taskOf(read: Quote, options: CalibrateOptions): Task {
  const fixed = fixedFor(read, options);
  const side = fixed.side && (fixed.side === 'buyer' ? 'bid' : 'ask');
  const quote = side && !Number.isNaN(read.price) ? { ...read, [side]: read.price } : read;
  const target = targetOf(quote, { ...DEFAULT_SET, ...fixed });
  const skip = screen(quote, target, side ? [quote[side]] : [quote.bid, quote.ask]);
  const isFrozenOut = fixed.nu01 === 0 && !options.fit?.includes('nu01');
  return { quote, target, single: side !== undefined, skip: skip ?? (isFrozenOut ? 'unreachable' : undefined) };
}

/** Prices the runs, and has the reference check about `count` of their sets: an even sample, and the least accurate. */
async function priceAndVerify(pricer: Pricer, runs: readonly Run[], count: number): Promise<PricedRun[]> {
  const wanted = Math.ceil(count / (runs[0]?.sets.length ?? 1));
  if (wanted >= runs.length) return pricer.price(runs, true);
  const priced = await pricer.price(runs);
  const doubt = (i: number) => (priced[i].status === 'ok' ? priced[i].error / runs[i].tolerance : 0);
  const worst = [...runs.keys()].sort((i, j) => doubt(j) - doubt(i));
  const chosen = new Set(spreadIndexes(runs.length, wanted - (wanted >> 2)));
  for (const index of worst) if (chosen.size < wanted) chosen.add(index);
  const verified = await pricer.price(
    Array.from(chosen, (index) => runs[index]),
    true,
  );
  for (const [i, index] of [...chosen].entries()) priced[index] = verified[i];
  return priced;
}

/** Prices each task's solution once more, and verifies `verified` of the sets. Only this pricing can make a row ok. */
export async function finalRows(
  pricer: Pricer,
  tasks: readonly Task[],
  solutions: readonly (Solution | Skip)[],
  missed: QuoteStatus,
  verified: number,
): Promise<QuoteRow[]> {
  const runs = solutions.flatMap((solution) => (typeof solution === 'string' ? [] : solution.run));
  const priced = (await priceAndVerify(pricer, runs, verified)).values();
  return tasks.map(({ quote, target }, i) => {
    const solution = solutions[i];
    if (typeof solution === 'string') return unsolvedRow(quote, target.set, solution);
    return solvedRow(quote, solution.run, priced.next().value as PricedRun, solution.spread, missed);
  });
}
