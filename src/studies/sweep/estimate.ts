// What a sweep would cost, from solving a small sample of it.
import { openEngine } from '../../engine/engine.js';
import type { BackendName, Engine, PricedChunk } from '../../engine/types.js';
import { encoder as csvEncoder } from '../../io/formats/csv.js';
import { encoder as jsonlEncoder } from '../../io/formats/jsonl.js';
import type { AxisInfo } from '../../io/metadata.js';
import { formatOf } from '../../io/result-file.js';
import { columnsOf } from '../../model/set-columns.js';
import { chunkBatch, planSweep, type SweepPlan } from './plan.js';
import { checkSweepOutputs, type WriteSweepOptions } from './write.js';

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

/** Parquet keeps a value that repeats in a few bits, and one that does not in nearly its full eight bytes. */
function parquetRowBytes({ columns, sets }: SweepPlan): number {
  const drawn = sets.axes.filter(({ kind, count }) => kind === 'sample' || count > 10_000).length;
  const computed = columns.filter(({ type }) => type === 'value').length;
  return 8 * (computed + drawn) + 5 + 0.25 * sets.axes.length;
}

function outputBytes(plan: SweepPlan, chunk: PricedChunk, out = 'stdout.csv'): number {
  const count = plan.to - plan.from;
  const format = formatOf(out);
  if (format === '.parquet') return PARQUET_FOOTER_BYTES + count * parquetRowBytes(plan);
  const encoder = (format === '.csv' ? csvEncoder : jsonlEncoder)(plan.columns);
  return encoder.header.length + (count * encoder.encode(chunkBatch(plan, chunk)).length) / chunk.sets.count;
}

/** Checks a sweep as `writeSweep` would, and estimates its time and size. It writes nothing. */
export async function estimateSweep(options: WriteSweepOptions): Promise<SweepEstimate> {
  const plan = await planSweep(options);
  checkSweepOutputs(plan, options);
  const engine = await openEngine(plan.spec);
  try {
    const { backend, adapter } = engine.report();
    const known = { sets: plan.to - plan.from, axes: plan.sets.axes, backend, adapter };
    if (known.sets === 0) return { ...known, seconds: 0, bytes: 0 };
    const { chunk, seconds } = await timeSample(plan, engine);
    return {
      ...known,
      seconds: (seconds * known.sets) / chunk.sets.count,
      bytes: Math.round(outputBytes(plan, chunk, options.out)),
    };
  } finally {
    await engine.close();
  }
}
