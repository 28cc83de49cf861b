import type { RunSummary } from '../../io/summary.js';
import { tableStore } from '../parts/store.js';
import type { WriteOptions } from '../parts/work.js';
import { writeWork } from '../parts/write.js';
import { Run } from '../run.js';
import { planSweep, type SweepOptions } from './plan.js';

export interface WriteSweepOptions extends SweepOptions, WriteOptions {}

/**
 * Prices a sweep and streams its rows to `out`, in constant memory. The file takes its name only when it is complete.
 * The summary says whether every row is ok and what verification found.
 */
export async function writeSweep(options: WriteSweepOptions): Promise<RunSummary> {
  const run = new Run(options);
  const plan = await planSweep(run.options);
  return writeWork(run, plan, options.out === undefined ? undefined : tableStore(options.out, plan));
}
