import { basename } from 'node:path';
import { openEngine } from '../../engine/engine.js';
import { checkSolverOptions } from '../../engine/options.js';
import type { Engine } from '../../engine/types.js';
import { InputError } from '../../errors.js';
import { groupBy, type Quote } from '../../io/chain/quote.js';
import { countStatuses, type RunSummary, summarize } from '../../io/summary.js';
import { completeSet, DEFAULT_SET, type ParameterSet } from '../../model/parameters.js';
import { type Fit, fitTargets } from './fit.js';
import { withForwards } from './forwards.js';
import { type Solution, solvePrice, solveQuote, toleranceFor } from './implied.js';
import { type CalibrateOptions, checkAgainstChain, checkOptions, MODEL_PARAMETERS } from './options.js';
import { type QuoteRow, solvedRow, unsolvedRow } from './rows.js';
import { type PricedRun, priceRuns, runSearch, type Search, together } from './search.js';
import { bothSides, type Skip, screen, type Target, targetOf } from './target.js';
import { FIT_PARAMETERS } from './uncertainty.js';

/** A fit to the whole chain, or to the expiry with this maturity. */
export interface ChainFit extends Fit {
  readonly maturity?: number;
  readonly expiry?: string;
}

export interface Calibration {
  /** One for each quote, in the file's order. */
  readonly rows: readonly QuoteRow[];
  /** Empty without the option `fit`. */
  readonly fits: readonly ChainFit[];
  readonly summary: RunSummary;
  /** The file's name and the options, with the model's defaults filled in. */
  readonly spec: Readonly<Record<string, unknown>>;
}

interface Task {
  readonly quote: Quote;
  readonly target: Target;
  /** Whether only the price on the set's own side is matched. */
  readonly single: boolean;
  readonly skip?: Skip;
}

interface Solved {
  readonly solutions: ReadonlyMap<Task, Solution>;
  readonly fits: readonly ChainFit[];
}

/** Quotes that are iterated together. More would take memory and save no time. */
const BATCH_QUOTES = 4096;

function taskOf(read: Quote, options: CalibrateOptions): Task {
  const given = MODEL_PARAMETERS.filter((name) => options[name] !== undefined).map((name) => [name, options[name]]);
  const fixed: Partial<ParameterSet> = { ...read.model, ...Object.fromEntries(given) };
  const side = fixed.side && (fixed.side === 'buyer' ? 'bid' : 'ask');
  const quote = side && !Number.isNaN(read.price) ? { ...read, [side]: read.price } : read;
  const skip = screen(quote, side ? [quote[side]] : [quote.bid, quote.ask]);
  const isFrozenOut = fixed.nu01 === 0 && !options.fit?.includes('nu01');
  return {
    quote,
    target: targetOf(quote, completeSet(fixed)),
    single: side !== undefined,
    skip: skip ?? (isFrozenOut ? 'unreachable' : undefined),
  };
}

function* solveEach(tasks: readonly Task[], tol: number, { onProgress }: CalibrateOptions): Search<Solved> {
  const solutions = new Map<Task, Solution>();
  for (let start = 0; start < tasks.length; start += BATCH_QUOTES) {
    const batch = tasks.slice(start, start + BATCH_QUOTES);
    const found = yield* together(batch.map(({ target, single }) => (single ? solvePrice : solveQuote)(target, tol)));
    for (const [i, task] of batch.entries()) solutions.set(task, found[i]);
    onProgress?.(solutions.size, tasks.length);
  }
  return { solutions, fits: [] };
}

function* fitAll(tasks: readonly Task[], tol: number, options: CalibrateOptions): Search<Solved> {
  const { perExpiry, bounds = {}, samples = 256, seed = 0 } = options;
  const request = { names: FIT_PARAMETERS.filter((name) => options.fit?.includes(name)), bounds, samples, seed };
  const groups = groupBy(tasks, ({ quote }) => perExpiry && (quote.expiry ?? quote.maturity));
  const fits = yield* together(
    groups.map((group) =>
      fitTargets(
        group.map(({ target }) => target),
        request,
      ),
    ),
  );
  const solutions = groups.flatMap((group, i) => {
    const values = Object.fromEntries(fits[i].parameters.map(({ name, value }) => [name, value]));
    return group.map((task): [Task, Solution] => {
      const { set, bid, ask } = task.target;
      return [
        task,
        {
          run: { sets: bothSides({ ...set, ...values }), tolerance: toleranceFor(task.target, tol) },
          spread: ask - bid,
        },
      ];
    });
  });
  const labels = groups.map(([{ quote }]) => (perExpiry ? { maturity: quote.maturity, expiry: quote.expiry } : {}));
  return { solutions: new Map(solutions), fits: fits.map((fit, i) => ({ ...labels[i], ...fit })) };
}

/** Prices every solution once more, with verification. Only this pricing can make a row ok. */
async function finalRows(engine: Engine, tasks: readonly Task[], { solutions, fits }: Solved): Promise<QuoteRow[]> {
  const found = [...solutions.values()].filter((solution) => typeof solution !== 'string');
  const priced = await priceRuns(
    engine,
    found.map(({ run }) => run),
    true,
  );
  const prices = new Map(found.map((solution, i) => [solution.run, priced[i]]));
  return tasks.map((task) => {
    const solution = task.skip ?? (solutions.get(task) as Solution);
    if (typeof solution === 'string') return unsolvedRow(task.quote, task.target.set, solution);
    const { run, spread } = solution;
    return solvedRow(task.quote, run, prices.get(run) as PricedRun, spread, fits.length > 0 ? 'misfit' : 'unconverged');
  });
}

function noteFixed([first, ...others]: readonly Task[], { fit, onNote }: CalibrateOptions): void {
  if (!first) return;
  const free: readonly string[] = fit ? [...fit, 'side'] : first.single ? ['gamma'] : ['sigma', 'gamma', 'side'];
  const values = MODEL_PARAMETERS.filter((name) => !free.includes(name)).map((name) => {
    const value = first.target.set[name];
    return `${name} ${others.every(({ target }) => target.set[name] === value) ? value : 'by row'}`;
  });
  onNote?.(`held fixed: ${values.join(', ')}`);
}

function specOf(file: string, { onNote, onWarning, onProgress, ...options }: CalibrateOptions): Calibration['spec'] {
  const { nu01, nu10, mu, quantity } = DEFAULT_SET;
  return { file: basename(file), nu01, nu10, mu, quantity, ...options };
}

/**
 * Reads an option chain and finds, for each quote, the σ and γ at which the buyer's price is the bid and the writer's
 * is the ask. With `sigma` and `side` it finds γ alone; with `fit`, one set of parameters for all the quotes.
 */
export async function calibrate(file: string, options: CalibrateOptions = {}): Promise<Calibration> {
  const began = performance.now();
  checkOptions(options);
  checkSolverOptions(options);
  const chain = (await import('../../io/chain/read-chain.js')).readChain(file, options);
  checkAgainstChain(chain, options);
  const tasks = withForwards(chain, options).map((quote) => taskOf(quote, options));
  const live = tasks.filter((task) => !task.skip);
  if (options.fit && live.length === 0) throw new InputError(`${file} has no live two-sided quote to fit`);
  noteFixed(live, options);

  const engine = await openEngine(options);
  try {
    const { tol } = engine.report();
    const solved = await runSearch(engine, (options.fit ? fitAll : solveEach)(live, tol, options));
    const rows = await finalRows(engine, tasks, solved);
    const statuses = countStatuses(rows.map((row) => row.status));
    return {
      rows,
      fits: solved.fits,
      summary: summarize(engine.report(), statuses, began),
      spec: specOf(file, options),
    };
  } finally {
    await engine.close();
  }
}
