// Reads a European solve's prices, and any Greeks, at times that may lie between its slices.
import { isPaperMethod, samplesPerSystem } from '../../backends/backend.js';
import { hasJump } from '../../model/contract.js';
import { mertonLogs } from '../../model/merton.js';
import { NODE, NODE_SIZE, SAMPLE, SAMPLE_SIZE } from '../../numerics/layout.js';
import type { Stencil } from '../../numerics/stencil.js';
import type { TimeStencil } from '../../numerics/time-grid.js';
import { type Coefficients, CURVATURE, FROZEN, type Job, RATE, SLOPE, VALUE } from '../plan/job.js';
import type { Level } from '../plan/plan.js';
import { PENDING } from '../task.js';
import { BLEND_SIZE, Blend, DIFFUSED, G_RATE, P_RATE, SLICE } from './blend.js';
import type { Solved } from './level.js';
import { originOf, readPair } from './read-values.js';
import { MOST_STENCILS, STENCILS } from './stencils.js';
import type { Tables } from './tables.js';

/** @param from where the field of the stencil's first node is in SLICE */
function weighted(weights: Float64Array, { size }: Stencil, from: number): number {
  let sum = 0;
  for (let j = 0, at = from; j < size; j++, at += BLEND_SIZE) sum += weights[j] * SLICE[at];
  return sum;
}

/**
 * Reads the prices and p's Greeks. Its curvature comes from its equation, and so from its rate, since differences in S
 * amplify rounding far more.
 * @param perSpread 1/(½σ²S²)
 */
function readGreeks(stencil: Stencil, from: number, perSpread: number, { values }: Tables, at: number): void {
  const { value, slope, size } = stencil;
  let p = 0;
  let gap = 0;
  let slopeP = 0;
  let rate = 0;
  let diffused = 0;
  for (let j = 0, node = from; j < size; j++, node += BLEND_SIZE) {
    const weight = value[j];
    const P = SLICE[node + SAMPLE.value];
    p += weight * P;
    slopeP += slope[j] * P;
    gap += weight * SLICE[node + SAMPLE.gap];
    rate += weight * SLICE[node + P_RATE];
    diffused += weight * SLICE[node + DIFFUSED];
  }
  values[at + VALUE] = p;
  values[at + VALUE + 1] = p - gap;
  values[at + SLOPE] = slopeP;
  values[at + CURVATURE] = diffused * perSpread;
  values[at + RATE] = rate;
}

/** The roughness and the noise of what `readGreeks` reads. */
function readDoubts(stencil: Stencil, from: number, perSpread: number, rateGain: number, tables: Tables, at: number) {
  const { roughness: weights, size, gain, slopeGain } = stencil;
  const { roughness, noise } = tables;
  let p = 0;
  let gap = 0;
  let rate = 0;
  let diffused = 0;
  let magnitude = 0;
  for (let j = 0, node = from; j < size; j++, node += BLEND_SIZE) {
    const weight = weights[j];
    const P = SLICE[node + SAMPLE.value];
    const G = SLICE[node + SAMPLE.gap];
    p += weight * P;
    gap += weight * G;
    rate += weight * SLICE[node + P_RATE];
    diffused += weight * SLICE[node + DIFFUSED];
    magnitude += Math.abs(P) + Math.abs(G);
  }
  magnitude /= size || 1;
  roughness[at + VALUE] = p;
  roughness[at + VALUE + 1] = p - gap;
  roughness[at + SLOPE] = p * slopeGain;
  roughness[at + CURVATURE] = diffused * perSpread;
  roughness[at + RATE] = rate;
  noise[at + VALUE] = magnitude * gain;
  noise[at + SLOPE] = magnitude * slopeGain;
  noise[at + RATE] = magnitude * gain * rateGain;
  noise[at + CURVATURE] = magnitude * gain * rateGain * perSpread;
}

/**
 * Reads p's slope again where the stencil leans to one side, and so amplifies rounding. The nodes' values are rebuilt
 * from the diffusion term, which is far more precise, and from the two at the ends.
 */
function steadySlope(
  stencil: Stencil,
  from: number,
  level: Level,
  diffusion: number,
  tables: Tables,
  at: number,
): void {
  const { first, size, slope: weights, slopeGain } = stencil;
  const { nodes } = level.mesh;
  const span = nodes[first + size - 1] - nodes[first];
  const { operator } = level;
  let value = 0;
  let rise = 0;
  let slope = 0;
  let ofLine = 0;
  for (let j = 1, node = first + 1; j < size; j++, node++) {
    const cell = nodes[node] - nodes[node - 1];
    value += rise * cell;
    slope += weights[j] * value;
    ofLine += weights[j] * (nodes[node] - nodes[first]);
    if (j === size - 1) break;
    const bend = SLICE[from + j * BLEND_SIZE + DIFFUSED] / diffusion - operator[node * NODE_SIZE + NODE.source];
    rise += bend / (operator[node * NODE_SIZE + NODE.lower] * cell);
  }
  const chord = SLICE[from + (size - 1) * BLEND_SIZE + SAMPLE.value] - SLICE[from + SAMPLE.value];
  tables.values[at + SLOPE] = slope + (ofLine * (chord - value)) / span;
  tables.noise[at + SLOPE] =
    (1.5 * tables.noise[at + SLOPE]) / (slopeGain * span) + (tables.noise[at + CURVATURE] * span) / 8;
}

function readFrozenGreeks(stencil: Stencil, from: number, { values, roughness, noise }: Tables, at: number): void {
  const to = at + FROZEN;
  values[to + SLOPE] = values[at + SLOPE] - weighted(stencil.slope, stencil, from + SAMPLE.gap);
  values[to + CURVATURE] =
    weighted(stencil.curvature, stencil, from + SAMPLE.value) - weighted(stencil.curvature, stencil, from + SAMPLE.gap);
  values[to + RATE] = values[at + RATE] - weighted(stencil.value, stencil, from + G_RATE);
  roughness[to + SLOPE] = roughness[at + VALUE + 1] * stencil.slopeGain;
  roughness[to + CURVATURE] = roughness[at + VALUE + 1] * stencil.curvatureGain;
  roughness[to + RATE] = roughness[at + RATE] - weighted(stencil.roughness, stencil, from + G_RATE);
  noise[to + SLOPE] = noise[at + SLOPE];
  noise[to + CURVATURE] = (noise[at + VALUE] * stencil.curvatureGain) / stencil.gain;
  noise[to + RATE] = noise[at + RATE];
}

/** The paper's schemes give R0 and R1, which differ from p and q by ln(F)/γ, and obey another equation. */
function finishPaper(
  job: Job,
  system: Coefficients,
  time: TimeStencil,
  stencil: Stencil,
  from: number,
  tables: Tables,
  at: number,
) {
  const { values, noise } = tables;
  time.taus.forEach((tau, k) => {
    mertonLogs(system, tau).forEach((log, frozen) => {
      values[at + VALUE + frozen] += (time.values[k] * log) / system.gamma;
      const rate = RATE + frozen * FROZEN;
      if (rate < job.channels) values[at + rate] += (time.rates[k] * log) / system.gamma;
    });
  });
  if (!stencil.derivatives) return;
  values[at + CURVATURE] = weighted(stencil.curvature, stencil, from + SAMPLE.value);
  noise[at + CURVATURE] = (noise[at + VALUE] * stencil.curvatureGain) / stencil.gain;
  tables.roughness[at + CURVATURE] = tables.roughness[at + VALUE] * stencil.curvatureGain;
}

/** @param withDoubts whether the roughness and the noise are wanted too */
export function readSlices(job: Job, solved: Solved, tables: Tables, withDoubts: boolean): void {
  const { starts, state, spot, channels, time: times } = job;
  const { plan, solves, level, batch, result, first } = solved;
  const { mesh, grid } = level;
  const size = samplesPerSystem(batch);
  const period = Math.min(job.period, MOST_STENCILS);
  const hasGreeks = channels > SLOPE;
  const stencils = STENCILS[Number(hasGreeks)];
  const isPaper = isPaperMethod(plan.method);
  const steadies = hasGreeks && !isPaper && result.samples instanceof Float32Array && !hasJump(plan.contract.breaks);
  for (let i = 0; i < solves.length; i++) {
    const end = starts[solves[i] + 1];
    const system = job.system(solves[i]);
    const blend = new Blend(system, result.samples, originOf(solved, first + i, size), batch.width * SAMPLE_SIZE);
    for (let point = starts[solves[i]], slot = 0; point < end; point++, slot = slot + 1 < period ? slot + 1 : 0) {
      if (state[point] !== PENDING) continue;
      const time = grid.stencils[times[point]];
      const stencil = stencils.at(slot, mesh, job, point);
      const from = blend.cover(stencil, time);
      const at = point * channels;
      if (hasGreeks) {
        const perSpread = 1 / (system.diffusion * spot[point] * spot[point]);
        readGreeks(stencil, from, perSpread, tables, at);
        if (withDoubts) readDoubts(stencil, from, perSpread, time.rateGain, tables, at);
        if (channels > RATE + 1) readFrozenGreeks(stencil, from, tables, at);
        if (steadies && stencil.leans) steadySlope(stencil, from, level, system.diffusion, tables, at);
      } else {
        readPair(SLICE, from - stencil.first * BLEND_SIZE, BLEND_SIZE, stencil, tables, at);
      }
      if (isPaper && stencil.size > 0) finishPaper(job, system, time, stencil, from, tables, at);
    }
  }
}
