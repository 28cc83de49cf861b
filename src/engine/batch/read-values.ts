// Interpolates the prices of a European solve at its points.
import { samplesPerSystem } from '../../backends/backend.js';
import { type Floats, SAMPLE, SAMPLE_SIZE, SYSTEM, SYSTEM_SIZE } from '../../numerics/layout.js';
import type { Stencil } from '../../numerics/stencil.js';
import { type Job, VALUE } from '../plan/job.js';
import { PENDING } from '../task.js';
import type { Solved } from './level.js';
import { MOST_STENCILS, STENCILS } from './stencils.js';
import type { Tables } from './tables.js';

/** Where the node 0 of a system's first slice would be among the samples. */
export function originOf({ batch }: Solved, system: number, size: number): number {
  return system * size - SAMPLE_SIZE * (batch.systems[system * SYSTEM_SIZE + SYSTEM.first] | 0);
}

/** Reads p and q from a slice whose node 0 is at `origin`. */
export function readPair(
  slice: Floats,
  origin: number,
  stride: number,
  stencil: Stencil,
  tables: Tables,
  at: number,
): void {
  const { value, roughness, size } = stencil;
  let p = 0;
  let gap = 0;
  let roughP = 0;
  let roughGap = 0;
  let magnitude = 0;
  for (let j = 0, node = origin + stride * stencil.first; j < size; j++, node += stride) {
    const P = slice[node + SAMPLE.value];
    const G = slice[node + SAMPLE.gap];
    p += value[j] * P;
    gap += value[j] * G;
    roughP += roughness[j] * P;
    roughGap += roughness[j] * G;
    magnitude += Math.abs(P) + Math.abs(G);
  }
  tables.values[at + VALUE] = p;
  tables.values[at + VALUE + 1] = p - gap;
  tables.roughness[at + VALUE] = roughP;
  tables.roughness[at + VALUE + 1] = roughP - roughGap;
  tables.noise[at + VALUE] = (magnitude * stencil.gain) / (size || 1);
}

/** Reads prices from a single slice, which is all that most runs need. */
export function readValues(job: Job, solved: Solved, tables: Tables): void {
  const { starts, state, channels } = job;
  const { solves, level, result, first } = solved;
  const size = samplesPerSystem(solved.batch);
  const period = Math.min(job.period, MOST_STENCILS);
  for (let i = 0; i < solves.length; i++) {
    const origin = originOf(solved, first + i, size);
    const end = starts[solves[i] + 1];
    for (let point = starts[solves[i]], slot = 0; point < end; point++, slot = slot + 1 < period ? slot + 1 : 0) {
      if (state[point] !== PENDING) continue;
      const stencil = STENCILS[0].at(slot, level.mesh, job, point);
      readPair(result.samples, origin, SAMPLE_SIZE, stencil, tables, point * channels);
    }
  }
}
