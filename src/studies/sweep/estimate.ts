// What a sweep would cost, from solving a small sample of it.
import type { BackendName, Engine, PricedChunk } from '../../engine/types.js';
import { FORMATS, formatOf } from '../../io/formats/index.js';
import { rowGroups } from '../../io/formats/row-group.js';
import { type AxisInfo, completeMetadata } from '../../io/metadata.js';
import type { Batch } from '../../io/table.js';
import { columnsOf } from '../../model/set-columns.js';
import { tableStore } from '../parts/store.js';
import { checkWorkOutputs } from '../parts/write.js';
import { Run } from '../run.js';
import { planSweep, type SweepPlan } from './plan.js';
import type { WriteSweepOptions } from './write.js';

/** The sample grows until it takes this long. */
const TRIAL_SECONDS = 0.25;
const LARGEST_SAMPLE = 65_536;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;
const PARQUET_FOOTER_BYTES = 4000;

export interface SweepEstimate {
  readonly sets: number;
  readonly axes: readonly AxisInfo[];
  readonly backend: BackendName;
  readonly adapter: string;
  readonly seconds: number;
  /** The size of the output, in the format of `out`, or else as CSV. */
  readonly bytes: number;
}

/** Sets spread evenly over the sweep, in runs as long as the spots that share a solve. */
function sampleOf({ sets, from, to }: SweepPlan, size: number) {
  const spotAxis = sets.axes.findIndex(({ name, kind }) => name === 'spot' && kind === 'grid');
  const sharing = spotAxis < 0 ? 1 : sets.axes.slice(spotAxis).reduce((product, { count }) => product * count, 1);
  const run = Math.min(sharing, size);
  return Array.from({ length: size }, (_, i) => {
    const start = Math.floor((((Math.floor(i / run) + 1) * GOLDEN_RATIO) % 1) * ((to - from) / sharing)) * sharing;
    return sets.at(from + ((start + (i % run)) % (to - from)));
  });
}

async function timeSample(plan: SweepPlan, engine: Engine): Promise<{ chunk: PricedChunk; seconds: number }> {
  const count = Math.min(plan.to - plan.from, LARGEST_SAMPLE);
  // The first solve also pays for compiling.
  await engine.price(sampleOf(plan, 1), { with: plan.extras });
  for (let size = Math.min(4, count); ; size = Math.min(4 * size, count)) {
    const sets = sampleOf(plan, size);
    const began = performance.now();
    const prices = await engine.price(sets, { with: plan.extras, verify: plan.spec.verify === 'all' });
    const seconds = (performance.now() - began) / 1000;
    if (seconds > TRIAL_SECONDS || size === count)
      return { chunk: { start: plan.to - size, sets: columnsOf(sets), prices }, seconds };
  }
}

/** Parquet keeps a value that repeats in a few bits, and one that does not, the index included, in eight bytes. */
function parquetRowBytes({ columns, sets }: SweepPlan): number {
  const drawn = sets.axes.filter(({ kind, count }) => kind === 'sample' || count > 10_000).length;
  const computed = columns.filter(({ type }) => type === 'value').length;
  return 8 * (1 + computed + drawn) + 1 + 0.25 * sets.axes.length;
}

/** The size of a result that held only these rows. */
async function sizeOfRows({ columns }: SweepPlan, batch: Batch, out: string): Promise<number> {
  const { encoder, converter } = FORMATS[formatOf(out)];
  const rows = batch[0].length;
  if (!converter) {
    const lines = await encoder(columns);
    return lines.header.length + lines.encode(batch).length;
  }
  const groups = rowGroups([{ rows, columns: batch.map((values) => ({ values })) }], columns, rows);
  const metadata = completeMetadata({ kind: 'sweep', spec: {}, axes: [] }, columns, rows);
  let size = 0;
  for await (const piece of (await converter()).convert(groups, metadata)) size += piece.length;
  return size;
}

async function outputBytes(plan: SweepPlan, chunk: PricedChunk, out = 'stdout.csv'): Promise<number> {
  const count = plan.to - plan.from;
  if (formatOf(out) === '.parquet') return PARQUET_FOOTER_BYTES + count * parquetRowBytes(plan);
  const [batch] = plan.batches(chunk);
  const noRows = batch.map((cells) => cells.slice(0, 0));
  const empty = await sizeOfRows(plan, noRows, out);
  return empty + (count * ((await sizeOfRows(plan, batch, out)) - empty)) / chunk.sets.count;
}

/** Checks a sweep as `writeSweep` would, and estimates its time and size. It writes nothing. */
export async function estimateSweep(options: WriteSweepOptions): Promise<SweepEstimate> {
  const run = new Run(options);
  const plan = await planSweep(run.options);
  checkWorkOutputs(plan, options.out === undefined ? undefined : tableStore(options.out, plan), options);
  return run.withEngine(plan.spec, async (engine) => {
    const { backend, adapter } = engine.report();
    const known = { sets: plan.to - plan.from, axes: plan.sets.axes, backend, adapter };
    if (known.sets === 0) return { ...known, seconds: 0, bytes: 0 };
    const { chunk, seconds } = await timeSample(plan, engine);
    return {
      ...known,
      seconds: (seconds * known.sets) / chunk.sets.count,
      bytes: Math.round(await outputBytes(plan, chunk, options.out)),
    };
  });
}
