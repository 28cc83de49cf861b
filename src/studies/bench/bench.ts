// Speed and accuracy on this machine.
import { devices } from '../../backends/node/devices.js';
import { checkSolverOptions, ownMeshOf } from '../../engine/options.js';
import type { Engine, SolverOptions } from '../../engine/types.js';
import { InputError } from '../../errors.js';
import { countStatuses, type RunSummary, summarize } from '../../io/summary.js';
import { setAt } from '../../model/set-columns.js';
import { price } from '../price.js';
import { Run } from '../run.js';
import type { Study } from '../study.js';
import { priceSample, rangesOf, sampleOf } from './sample.js';
import { WORKLOAD_NAMES, type Workload } from './workloads.js';

/** The error is measured on this many sets of the box, against the reference at this tolerance. */
const CHECKED = { sets: 128, tol: 1e-8 };
const MAX_SECONDS = 600;
const MAX_SAMPLES = 2 ** 28;
/** A run that verifies more than this share of its sets mostly times the reference. */
const MOST_VERIFIED = 0.05;

export interface BenchOptions extends SolverOptions {
  /** About how long each timed run lasts. 1 by default. */
  readonly seconds?: number;
  /** Those to time beside `box`. All by default, unless the scheme is one of the paper's or the mesh is the caller's. */
  readonly workloads?: readonly Workload[];
}

/** Each workload that was timed has a column of its own, with its sets a second. The other columns are the box's. */
export interface BenchRow extends Readonly<Partial<Record<Workload, number>>> {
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

/** Times ever larger runs until two last long enough, and gives the fastest. The others pay for compiling and for starting threads. */
async function time(engine: Engine, workload: Workload, seconds: number): Promise<RunSummary> {
  let best: RunSummary | undefined;
  for (let samples = workload === 'surfaces' ? 2 : 32, long = 0; ; ) {
    const source = await sampleOf(workload, samples);
    const before = engine.report();
    const began = performance.now();
    const statuses = {};
    for await (const { prices } of priceSample(engine, workload, source)) countStatuses(prices.status, statuses);
    const after = engine.report();
    const since = (name: 'sets' | 'nodeSteps' | 'refined' | 'verified') => ({ [name]: after[name] - before[name] });
    const report = { ...after, ...since('sets'), ...since('nodeSteps'), ...since('refined'), ...since('verified') };
    const run = summarize(report, statuses, began);
    if (!best || run.sets / run.seconds > best.sets / best.seconds) best = run;
    // A run may be long only because it met a new shader, so a long one is repeated.
    const isSmall = run.verified > MOST_VERIFIED * run.sets && run.seconds < 4 * seconds;
    if ((run.seconds > seconds / 2 && !isSmall) || samples === MAX_SAMPLES) long++;
    if (long === 2) return best;
    samples = Math.min(Math.ceil(samples * Math.min(Math.max(seconds / run.seconds, isSmall ? 4 : 1), 8)), MAX_SAMPLES);
  }
}

/** The paper's schemes would only time the reference twice. */
async function backendsToTime({ backend, scheme = 'bdf2' }: BenchOptions): Promise<SolverOptions['backend'][]> {
  if (backend) return [backend];
  const found = (await devices()).flatMap((device) => (device.available ? [device.backend] : []));
  return [...new Set(found)].filter((name) => name !== 'cpu' || scheme === 'bdf2');
}

function workloadsToTime(options: BenchOptions): Workload[] {
  const isUsual = (options.scheme ?? 'bdf2') === 'bdf2' && !ownMeshOf(options);
  const { workloads = isUsual ? WORKLOAD_NAMES : [] } = options;
  const unknown = workloads.find((name) => !WORKLOAD_NAMES.includes(name));
  if (unknown !== undefined)
    throw new InputError(`"${unknown}" is not a workload; choose from ${WORKLOAD_NAMES.join(', ')}`);
  return WORKLOAD_NAMES.filter((name) => name === 'box' || workloads.includes(name));
}

/**
 * Times `backend`, or else each backend found, on samples of the workloads, with verification and without output. The
 * study's `run` is that of the fastest on the box.
 */
export async function bench(given: BenchOptions = {}): Promise<Study<BenchRow>> {
  const { seconds = 1, signal } = given;
  checkSolverOptions(given);
  if (!(seconds > 0 && seconds <= MAX_SECONDS)) {
    throw new InputError(`seconds must be above 0 and at most ${MAX_SECONDS}, not ${seconds}`);
  }
  const workloads = workloadsToTime(given);
  const study = new Run(given);
  const first = await (await sampleOf('box', CHECKED.sets)).read(0, CHECKED.sets);
  const sets = Array.from({ length: CHECKED.sets }, (_, index) => setAt(first, index));
  const exact = await price(sets, {
    backend: 'reference',
    tol: Math.min(CHECKED.tol, given.tol ?? 1),
    verify: 0,
    signal,
  });
  const rows: BenchRow[] = [];
  const boxes: RunSummary[] = [];
  for (const backend of await backendsToTime(given)) {
    await study.withEngine({ ...study.options, backend }, async (engine) => {
      const { p, q } = await engine.price(sets);
      const errors = sets.map(
        ({ strike }, i) => Math.max(Math.abs(p[i] - exact[i].p), Math.abs(q[i] - exact[i].q)) / strike,
      );
      const runs: RunSummary[] = [];
      for (const workload of workloads) runs.push(await time(engine, workload, seconds));
      const rates = runs.map((run) => Math.round(run.sets / run.seconds));
      const [box] = runs;
      boxes.push({ ...box, mismatches: engine.report().mismatches });
      rows.push({
        backend: box.backend,
        sets_per_second: rates[0],
        node_steps_per_second: Math.round(box.nodeSteps / box.seconds),
        error: Math.max(...errors),
        sets: box.sets,
        adapter: box.adapter,
        ...Object.fromEntries(workloads.map((name, k) => [name, rates[k]])),
      });
    });
  }
  const fastest = boxes.reduce((a, b) => (a.sets / a.seconds >= b.sets / b.seconds ? a : b));
  const run = { ...fastest, mismatches: boxes.flatMap(({ mismatches }) => mismatches), warnings: study.warnings };
  const columns = [...COLUMNS, ...workloads.map((name) => ({ name, type: 'integer' as const }))];
  const spec = { ...rangesOf('box'), samples: run.sets, tol: run.tol, scheme: run.scheme };
  return { kind: 'bench', spec, axes: [], columns, rows, run };
}
