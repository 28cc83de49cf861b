// One calibration, which gives its rows a batch at a time.
import { basename } from 'node:path';
import { checkSolverOptions } from '../../engine/options.js';
import type { Engine } from '../../engine/types.js';
import { InputError } from '../../errors.js';
import { groupBy } from '../../groups.js';
import type { Quote } from '../../io/chain/quote.js';
import { paced } from '../../io/pause.js';
import { countStatuses, type RunSummary, type StatusCounts } from '../../io/summary.js';
import { DEFAULT_SET } from '../../model/parameters.js';
import { Run } from '../run.js';
import { type Fit, fitTargets } from './fit.js';
import { type Solution, solvePrice, solveQuote, toleranceFor } from './implied.js';
import { settleForwards } from './market/forwards.js';
import type { LoadedChain } from './market/load.js';
import { eachQuote } from './market/series.js';
import { type CalibrateOptions, checkAgainstChain, checkOptions, MODEL_PARAMETERS } from './options.js';
import { columnsFor, type QuoteRow } from './rows.js';
import { Pricer, together } from './search.js';
import { bothSides, type Skip, type Target } from './target.js';
import { finalRows, modelOf, type Task, taskOf } from './tasks.js';
import { FIT_PARAMETERS } from './uncertainty.js';

/** A fit to the whole chain, or to the expiry with this maturity. */
export interface ChainFit extends Fit {
  readonly maturity?: number;
  readonly expiry?: string;
}

/** Quotes that are iterated together. More would take memory and save little time. */
const BATCH_QUOTES = 512;
/** The sets that the reference solves again by default, as in a sweep. */
const VERIFIED = 64;

export function expiryLabel({ expiry, maturity }: Pick<ChainFit, 'expiry' | 'maturity'>): string {
  return maturity === undefined ? '' : expiry ? ` expiring ${expiry}` : ` at maturity ${maturity.toPrecision(4)}`;
}

export class Calibrator {
  /** Empty without the option `fit`. */
  fits: readonly ChainFit[] = [];
  private readonly statuses: StatusCounts = {};
  private readonly pricer: Pricer;
  private readonly options: CalibrateOptions;
  private readonly fitted = new Map<unknown, Record<string, number>>();
  private live = 0;

  private constructor(
    private readonly run: Run<CalibrateOptions>,
    private readonly chain: LoadedChain,
    private readonly engine: Engine,
  ) {
    this.options = run.options;
    this.pricer = new Pricer(engine, run.options.signal);
  }

  /** Reads the chain, finds its forwards and any fit, and lends the calibration to `use`. */
  static async with<T>(file: string, given: CalibrateOptions, use: (calibrator: Calibrator) => Promise<T>): Promise<T> {
    const run = new Run(given);
    const { options } = run;
    checkOptions(options);
    checkSolverOptions(options);
    const chain = await (await import('./market/load.js')).loadChain(file, options);
    await checkAgainstChain(chain, options);
    return run.withEngine(options, async (engine) => {
      const calibrator = new Calibrator(run, chain, engine);
      await calibrator.prepare();
      return use(calibrator);
    });
  }

  get columns() {
    const { quotes } = this.chain;
    return columnsFor({ exercise: quotes.has('exercise'), exdiv: quotes.has('exdiv') });
  }

  get length(): number {
    return this.chain.quotes.length;
  }

  /** The file's name and the options, with the model's defaults filled in. */
  get spec(): Record<string, unknown> {
    const { nu01, nu10, mu, quantity } = DEFAULT_SET;
    const given = Object.entries(this.options).filter(
      ([name, value]) => name !== 'signal' && typeof value !== 'function',
    );
    return { file: basename(this.chain.name), nu01, nu10, mu, quantity, ...Object.fromEntries(given) };
  }

  /** Complete once the last batch has been taken. */
  get summary(): RunSummary {
    return this.run.summary(this.engine.report(), this.statuses);
  }

  /** A row for each quote, in the file's order. */
  async *batches(): AsyncGenerator<QuoteRow[]> {
    const { options, pricer } = this;
    const { tol } = this.engine.report();
    const { verify = VERIFIED } = options;
    let done = 0;
    for (let start = 0; start < this.length; start += BATCH_QUOTES) {
      const tasks: Task[] = [];
      const indexes = Array.from({ length: Math.min(BATCH_QUOTES, this.length - start) }, (_, i) => start + i);
      await paced(indexes, (index) => tasks.push(taskOf(this.chain.quotes.at(index), options)), options.signal);
      const live = tasks.filter(({ skip }) => !skip);
      const found = options.fit
        ? live.map((task) => this.fittedSolution(task, tol))
        : await pricer.run(together(live.map(({ target, single }) => (single ? solvePrice : solveQuote)(target, tol))));
      const next = found.values();
      const solutions = tasks.map(({ skip }): Solution | Skip => skip ?? (next.next().value as Solution));
      done += live.length;
      const due =
        verify === 'all'
          ? Number.POSITIVE_INFINITY
          : Math.round((verify * done) / this.live || 0) - this.engine.report().verified;
      const rows = await finalRows(pricer, tasks, solutions, options.fit ? 'misfit' : 'unconverged', Math.max(due, 0));
      countStatuses(
        rows.map(({ status }) => status),
        this.statuses,
      );
      if (!options.fit && live.length > 0) options.onProgress?.(done, this.live);
      yield rows;
    }
  }

  private async prepare(): Promise<void> {
    const { chain, options, pricer } = this;
    await settleForwards(chain, options, {
      modelOf: (quote) => modelOf(quote, options),
      run: (search) => pricer.run(search),
    });
    const members: { label: Pick<Quote, 'maturity' | 'expiry'>; target: Target }[] = [];
    const varied = new Set<string>();
    let first: Task | undefined;
    const survey = (quote: Quote) => {
      const task = taskOf(quote, options);
      if (task.skip) return;
      this.live++;
      first ??= task;
      for (const name of MODEL_PARAMETERS) if (task.target.set[name] !== first.target.set[name]) varied.add(name);
      if (options.fit) members.push({ label: { maturity: quote.maturity, expiry: quote.expiry }, target: task.target });
    };
    await eachQuote(chain, survey, options.signal);
    if (first) this.noteFixed(first, varied);
    if (!options.fit) return;
    if (!first) throw new InputError(`${chain.name} has no live two-sided quote to fit`);

    const { perExpiry, bounds = {}, samples = 256, seed = 0 } = options;
    const request = { names: FIT_PARAMETERS.filter((name) => options.fit?.includes(name)), bounds, samples, seed };
    const groups = groupBy(members, ({ label }) => this.groupOf(label));
    const fits = await pricer.run(
      together(
        groups.map((group) =>
          fitTargets(
            group.map(({ target }) => target),
            request,
          ),
        ),
      ),
    );
    this.fits = groups.map(([{ label }], i) => ({ ...(perExpiry && label), ...fits[i] }));
    this.fits.forEach((fit, i) => {
      const values = Object.fromEntries(fit.parameters.map(({ name, value }) => [name, value]));
      this.fitted.set(this.groupOf(groups[i][0].label), values);
      for (const warning of fit.warnings)
        this.run.warn(perExpiry ? `for the quotes${expiryLabel(fit)}, ${warning}` : warning);
    });
  }

  private groupOf({ expiry, maturity }: Pick<Quote, 'maturity' | 'expiry'>): unknown {
    return this.options.perExpiry && (expiry ?? maturity);
  }

  private fittedSolution({ quote, target }: Task, tol: number): Solution {
    const sets = bothSides({ ...target.set, ...this.fitted.get(this.groupOf(quote)) });
    return { run: { sets, tolerance: toleranceFor(target, tol) }, spread: target.ask - target.bid };
  }

  private noteFixed({ single, target }: Task, varied: ReadonlySet<string>): void {
    const { fit, onNote } = this.options;
    const free: readonly string[] = fit ? [...fit, 'side'] : single ? ['gamma'] : ['sigma', 'gamma', 'side'];
    const values = MODEL_PARAMETERS.filter((name) => !free.includes(name)).map(
      (name) => `${name} ${varied.has(name) ? 'by row' : target.set[name]}`,
    );
    onNote?.(`held fixed: ${values.join(', ')}`);
  }
}
