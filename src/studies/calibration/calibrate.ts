import type { RunSummary } from '../../io/summary.js';
import { Calibrator, type ChainFit } from './calibrator.js';
import type { CalibrateOptions } from './options.js';
import type { QuoteRow } from './rows.js';

export interface Calibration {
  /** One for each quote, in the file's order. */
  readonly rows: readonly QuoteRow[];
  /** Empty without the option `fit`. */
  readonly fits: readonly ChainFit[];
  readonly summary: RunSummary;
  /** The file's name and the options, with the model's defaults filled in. */
  readonly spec: Readonly<Record<string, unknown>>;
}

/**
 * Reads an option chain and finds, for each quote, the σ and γ at which the buyer's price is the bid and the writer's
 * is the ask. With `sigma` and `side` it finds γ alone; with `fit`, one set of parameters for all the quotes.
 */
export function calibrate(file: string, options: CalibrateOptions = {}): Promise<Calibration> {
  return Calibrator.with(file, options, async (calibrator) => {
    const rows: QuoteRow[] = [];
    for await (const batch of calibrator.batches()) rows.push(...batch);
    const { fits, summary, spec } = calibrator;
    return { rows, fits, summary, spec };
  });
}
