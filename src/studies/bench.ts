// Speed and accuracy on this machine.

import { openEngine } from '../backends/host.js';
import { devices } from '../backends/node/devices.js';
import { checkSolverOptions } from '../engine/options.js';
import type { Prices, SolverOptions } from '../engine/types.js';
import { InputError } from '../errors.js';
import { countStatuses, type RunSummary, summarize } from '../io/summary.js';
import type { ParameterSet } from '../model/parameters.js';
import { type SetSource, setAt } from '../model/set-columns.js';
import { openSets } from '../sets/source.js';
import { price } from './price.js';
import type { Study } from './study.js';

/** The ranges of the standard box. Any number of points from the start of a Sobol sample covers them evenly. */
const BOX = { sigma: 'lin:0.1:0.6', gamma: 'log:0.01:10', nu01: 'lin:0.1:5', nu10: 'log:2:50', samples: 2 ** 30 };
/** The error is measured on this many sets, against the reference at this tolerance. */
const CHECKED = { sets: 128, tol: 1e-8 };
const MAX_SECONDS = 600;

export interface BenchOptions extends SolverOptions {
  /** About how long each backend's timed run lasts. 1 by default. */
  readonly seconds?: number;
}

export interface BenchRow {
  readonly backend: string;
  readonly sets_per_second: number;
  readonly node_steps_per_second: number;
  /** The largest error in p or q, as a share of the strike. */
  readonly error: number;
  readonly sets: number;
  readonly adapter: string;
}

const COLUMNS = [
  { name: 'backend', type: 'text' },
  { name: 'sets_per_second', type: 'integer' },
  { name: 'node_steps_per_second', type: 'integer' },
  { name: 'error', type: 'error' },
  { name: 'sets', type: 'integer' },
  { name: 'adapter', type: 'text' },
] as const;

/**
 * Prices the checked sets, then times ever larger runs until one lasts long enough. The earlier work pays for compiling
 * and for starting threads.
 */
async function time(
  options: BenchOptions,
  box: SetSource,
  checked: readonly ParameterSet[],
): Promise<[RunSummary, Prices]> {
  const { seconds = 1 } = options;
  const engine = await openEngine(options);
  try {
    const found = await engine.price(checked);
    for (let sets = CHECKED.sets; ; ) {
      const before = engine.report();
      const began = performance.now();
      const statuses = {};
      for await (const { prices } of engine.stream(box, { to: sets })) countStatuses(prices.status, statuses);
      const after = engine.report();
      const since = (name: 'nodeSteps' | 'refined' | 'verified') => ({ [name]: after[name] - before[name] });
      const report = { ...after, sets, ...since('nodeSteps'), ...since('refined'), ...since('verified') };
      const run = summarize(report, statuses, began);
      if (run.seconds > seconds / 2 || sets === box.count) return [run, found];
      sets = Math.min(Math.ceil(sets * Math.min(seconds / run.seconds, 8)), box.count);
    }
  } finally {
    await engine.close();
  }
}

/** The paper's schemes would only time the reference twice. */
async function backendsToTime({ backend, scheme = 'bdf2' }: BenchOptions): Promise<SolverOptions['backend'][]> {
  if (backend) return [backend];
  const found = (await devices()).flatMap((device) => (device.available ? [device.backend] : []));
  return [...new Set(found)].filter((name) => name !== 'cpu' || scheme === 'bdf2');
}

/**
 * Times `backend`, or else each backend found, on sets from the standard box's ranges, with verification and without
 * output. The study's `run` is that of the fastest.
 */
export async function bench(options: BenchOptions = {}): Promise<Study<BenchRow>> {
  const { seconds = 1 } = options;
  checkSolverOptions(options);
  if (!(seconds > 0 && seconds <= MAX_SECONDS)) {
    throw new InputError(`seconds must be above 0 and at most ${MAX_SECONDS}, not ${seconds}`);
  }
  const box = await openSets({ ...BOX, origins: {} });
  const first = await box.read(0, CHECKED.sets);
  const sets = Array.from({ length: CHECKED.sets }, (_, index) => setAt(first, index));
  const exact = await price(sets, { backend: 'reference', tol: Math.min(CHECKED.tol, options.tol ?? 1), verify: 0 });
  const rows: BenchRow[] = [];
  const runs: RunSummary[] = [];
  for (const backend of await backendsToTime(options)) {
    const [run, { p, q }] = await time({ ...options, backend }, box, sets);
    const errors = sets.map(
      ({ strike }, i) => Math.max(Math.abs(p[i] - exact[i].p), Math.abs(q[i] - exact[i].q)) / strike,
    );
    runs.push(run);
    rows.push({
      backend: run.backend,
      sets_per_second: Math.round(run.sets / run.seconds),
      node_steps_per_second: Math.round(run.nodeSteps / run.seconds),
      error: Math.max(...errors),
      sets: run.sets,
      adapter: run.adapter,
    });
  }
  const fastest = runs.reduce((a, b) => (a.sets / a.seconds >= b.sets / b.seconds ? a : b));
  const run = { ...fastest, mismatches: runs.flatMap(({ mismatches }) => mismatches) };
  return { kind: 'bench', spec: { ...BOX, tol: run.tol, scheme: run.scheme }, axes: [], columns: COLUMNS, rows, run };
}
