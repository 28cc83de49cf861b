// What every study does around its work: it keeps the time and the warnings, gets an engine and heeds the signal.
import { openEngine } from '../backends/host.js';
import type { Engine, EngineReport, SolverOptions } from '../engine/types.js';
import { keepWarning, type RunSummary, type StatusCounts, summarize } from '../io/summary.js';

/** The option under which a long-lived engine lends its backends. A symbol stays out of specs and metadata. */
export const LENDER = Symbol('lender');

export interface LentOptions {
  readonly [LENDER]?: (options: SolverOptions) => Engine;
}

/** One call of a study. Make it first, and use its `options` from then on. */
export class Run<Options extends SolverOptions = SolverOptions> {
  readonly began = performance.now();
  /** The caller's options, with an `onWarning` that also keeps each warning for the summary. */
  readonly options: Options;
  /** Each warning so far, once. */
  readonly warnings: string[] = [];

  constructor(private readonly given: Options & LentOptions) {
    given.signal?.throwIfAborted();
    this.options = { ...given, onWarning: this.warn };
  }

  /** Passes a warning on, unless it has been given already. */
  readonly warn = (message: string): void => {
    if (keepWarning(this.warnings, message)) this.given.onWarning?.(message);
  };

  /** Tells the caller how the run is going. It says nothing of the result, so it is not kept. */
  remark(message: string): void {
    this.given.onWarning?.(message);
  }

  /** An engine of the run's own, or one on the backends of a long-lived engine. Close it either way. */
  async openEngine(options: SolverOptions = this.options): Promise<Engine> {
    this.given.signal?.throwIfAborted();
    return this.given[LENDER]?.(options) ?? openEngine(options);
  }

  async withEngine<T>(options: SolverOptions, work: (engine: Engine) => Promise<T>): Promise<T> {
    const engine = await this.openEngine(options);
    try {
      return await work(engine);
    } finally {
      await engine.close();
    }
  }

  summary(report: EngineReport, statuses: StatusCounts): RunSummary {
    return { ...summarize(report, { ...statuses }, this.began), warnings: [...this.warnings] };
  }
}
