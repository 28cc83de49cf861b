import { extname } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { openEngine } from '../../engine/engine.js';
import type { PricedChunk, Prices } from '../../engine/types.js';
import { InputError } from '../../errors.js';
import { checkOutputs } from '../../io/paths.js';
import { countStatuses, type RunSummary, type StatusCounts, summarize } from '../../io/summary.js';
import { checkDestination, writeResult } from '../../io/write-result.js';
import type { ParameterSet } from '../../model/parameters.js';
import { setAt } from '../../model/set-columns.js';
import { throwOnMismatch } from '../price.js';
import type { WriteSweepOptions } from '../sweep/write.js';
import { arrayPaths, isArrayPath, writeArrays } from './arrays.js';
import { describeSurfaces, longBatches, planSurfaces, type SurfaceOptions, type SurfacePlan } from './plan.js';

/** One set's results. That at `times[i]` and `spots[j]` has the position i · spots.length + j in each column. */
export interface Surface extends Prices {
  readonly index: number;
  readonly set: Omit<ParameterSet, 'spot'>;
  readonly spots: readonly number[];
  readonly times: readonly number[];
}

export interface WriteSurfacesOptions
  extends SurfaceOptions,
    Pick<WriteSweepOptions, 'force' | 'alsoWrites' | 'onProgress'> {
  /** Stops the run after the current batch, and leaves no file. */
  readonly signal?: AbortSignal;
  /** A .csv, .jsonl or .parquet file for the long table, or a .npy file for arrays. By default, standard output. */
  readonly out?: string;
}

function slicePrices({ p, q, error, status, extras }: Prices, from: number, to: number): Prices {
  return {
    p: p.slice(from, to),
    q: q.slice(from, to),
    error: error.slice(from, to),
    status: status.slice(from, to),
    extras: Object.fromEntries(Object.entries(extras).map(([name, values]) => [name, values.slice(from, to)])),
  };
}

/**
 * Prices each set over `spot` × `time`, and yields the surfaces in index order. If verification finds a mismatch, it
 * throws after the last one.
 *
 * @example
 * for await (const { set, p } of surfaces({ gamma: [1, 10], spot: 'lin:1:3:41', time: [0, 0.5] })) console.log(set, p);
 */
export async function* surfaces(options: SurfaceOptions = {}): AsyncGenerator<Surface> {
  const { spec, sets, request } = await planSurfaces(options);
  const { spots, times } = request;
  const points = spots.length * times.length;
  const engine = await openEngine(spec);
  try {
    for await (const chunk of engine.surfaces(sets, request)) {
      for (let row = 0; row < chunk.sets.count; row++) {
        const { spot: _, ...set } = setAt(chunk.sets, row);
        const prices = slicePrices(chunk.prices, row * points, (row + 1) * points);
        yield { index: chunk.start + row, set, spots, times, ...prices };
      }
    }
    throwOnMismatch(engine);
  } finally {
    await engine.close();
  }
}

function checkSurfaceOutputs({ spec }: SurfacePlan, { out, force, alsoWrites = [] }: WriteSurfacesOptions): void {
  const rules = { force, inputs: [spec.spec, spec.sets] };
  if (out !== undefined && !/^\.(csv|jsonl|parquet|npy)$/i.test(extname(out))) {
    throw new InputError(`the name of a result must end in .csv, .jsonl, .parquet or .npy, and ${out} does not`);
  }
  if (isArrayPath(out)) checkOutputs([...arrayPaths(out), ...alsoWrites], rules);
  else checkDestination({ out, ...rules }, ...alsoWrites);
}

/** Prices surfaces and streams them to `out`, in constant memory. The summary counts the points of each status. */
export async function writeSurfaces(options: WriteSurfacesOptions): Promise<RunSummary> {
  const began = performance.now();
  const plan = await planSurfaces(options);
  checkSurfaceOutputs(plan, options);
  const engine = await openEngine(plan.spec);
  const statuses: StatusCounts = {};
  const summary = () => summarize(engine.report(), statuses, began);
  const describe = () => ({ ...describeSurfaces(plan, engine), run: summary() });
  async function* chunks(): AsyncGenerator<PricedChunk> {
    for await (const chunk of engine.surfaces(plan.sets, plan.request)) {
      countStatuses(chunk.prices.status, statuses);
      yield chunk;
      options.onProgress?.(chunk.start + chunk.sets.count, plan.sets.count);
      await setImmediate();
      options.signal?.throwIfAborted();
    }
  }
  async function* batches() {
    for await (const chunk of chunks()) yield* longBatches(plan, chunk);
  }
  try {
    if (isArrayPath(options.out)) await writeArrays(options.out, plan, chunks(), describe);
    else await writeResult(options, { columns: plan.columns, batches: batches(), describe });
    return summary();
  } finally {
    await engine.close();
  }
}
