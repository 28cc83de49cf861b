import { formatOf } from '../../io/formats/index.js';
import type { RunSummary } from '../../io/summary.js';
import { type Store, tableStore } from '../parts/store.js';
import type { WriteOptions } from '../parts/work.js';
import { writeWork } from '../parts/write.js';
import { eachSet, type Surface, surfaceAt } from '../rows.js';
import { Run } from '../run.js';
import { arrayStore } from './array-store.js';
import { isArrayPath } from './arrays.js';
import { planSurfaces, type SurfaceOptions, type SurfacePlan } from './plan.js';

export interface WriteSurfacesOptions extends SurfaceOptions, WriteOptions {
  /** A table, whose ending gives its format, or a .npy file for arrays. By default, standard output. */
  readonly out?: string;
}

/**
 * Prices each set over `spot` × `time`, and yields the surfaces in index order. If verification finds a mismatch, it
 * throws after the last one.
 *
 * @example
 * for await (const { set, p } of surfaces({ gamma: [1, 10], spot: 'lin:1:3:41', time: [0, 0.5] })) console.log(set, p);
 */
export async function* surfaces(options: SurfaceOptions = {}): AsyncGenerator<Surface> {
  const run = new Run(options);
  const plan = await planSurfaces(run.options);
  const engine = await run.openEngine(plan.spec);
  try {
    const chunks = plan.chunks(engine, plan.from);
    yield* eachSet(engine, chunks, (chunk) => (row) => surfaceAt(chunk, row, plan.request), options.signal);
  } finally {
    await engine.close();
  }
}

export function surfaceStore(out: string, plan: SurfacePlan): Store {
  if (isArrayPath(out)) return arrayStore(out, plan);
  formatOf(out, '.npy');
  return tableStore(out, plan);
}

/** Prices surfaces and streams them to `out`, in constant memory. The summary counts the points of each status. */
export async function writeSurfaces(options: WriteSurfacesOptions): Promise<RunSummary> {
  const run = new Run(options);
  const plan = await planSurfaces(run.options);
  return writeWork(run, plan, options.out === undefined ? undefined : surfaceStore(options.out, plan));
}
