// A workload at any size: a Sobol sample of its ranges, which covers them evenly however small it is.
import type { Engine, Greek, PricedChunk } from '../../engine/types.js';
import type { SetSource } from '../../model/set-columns.js';
import { openSets } from '../../sets/source.js';
import { WORKLOADS, type Workload } from './workloads.js';

const SURFACE_GREEKS: readonly Greek[] = ['delta', 'convexity', 'theta'];

function valuesOf(axis: string): number[] {
  const [low, high, count] = axis.split(':').slice(1).map(Number);
  return Array.from({ length: count }, (_, k) => low + ((high - low) * k) / (count - 1));
}

/** The workload's axes, with a range for each grid. */
export function rangesOf(workload: Workload): Record<string, string> {
  const { with: _, samples: __, time, ...axes }: Record<string, string> = WORKLOADS[workload];
  const ranged = Object.entries(axes).filter(([name]) => name !== 'spot' || time === undefined);
  return Object.fromEntries(ranged.map(([name, axis]) => [name, axis.replace(/^(l\w\w:[^:]+:[^:]+):\d+$/, '$1')]));
}

export function sampleOf(workload: Workload, samples: number): Promise<SetSource> {
  return openSets({ ...rangesOf(workload), samples, origins: {} });
}

export function priceSample(engine: Engine, workload: Workload, source: SetSource): AsyncGenerator<PricedChunk> {
  const { with: extras, spot, time }: Record<string, string | undefined> = WORKLOADS[workload];
  if (!time || !spot) return engine.stream(source, { with: extras?.split(',') as Greek[] });
  return engine.surfaces(source, { with: SURFACE_GREEKS, spots: valuesOf(spot), times: valuesOf(time) });
}
