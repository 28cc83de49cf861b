// Interpolates a European solve's slices at its points.
import { isPaperMethod, samplesPerSystem } from '../../backends/backend.js';
import { hasJump } from '../../model/contract.js';
import { mertonLogs, mertonRatio } from '../../model/merton.js';
import { type Floats, NODE, NODE_SIZE, SAMPLE, SAMPLE_SIZE, SYSTEM, SYSTEM_SIZE } from '../../numerics/layout.js';
import type { Mesh } from '../../numerics/mesh.js';
import { Stencil } from '../../numerics/stencil.js';
import type { TimeStencil } from '../../numerics/time-grid.js';
import { type Coefficients, CURVATURE, FROZEN, type Job, RATE, SLOPE, VALUE } from '../plan/job.js';
import type { Level } from '../plan/plan.js';
import { OFF_MESH, PENDING } from '../task.js';
import type { Solved } from './level.js';
import type { Tables } from './tables.js';

const MOST_STENCILS = 2048;

/** Solves mostly have the same spots in the same order, so the stencil last used at each place is tried first. */
class Stencils {
  private readonly stencils: Stencil[] = [];
  private readonly meshes: Mesh[] = [];
  private readonly spots = new Float64Array(MOST_STENCILS);

  constructor(private readonly derivatives: boolean) {}

  at(slot: number, mesh: Mesh, job: Job, point: number): Stencil {
    while (this.stencils.length <= slot) {
      this.stencils.push(new Stencil(this.derivatives));
      this.meshes.push(mesh);
    }
    const stencil = this.stencils[slot];
    if (this.spots[slot] !== job.spot[point] || this.meshes[slot] !== mesh) {
      this.spots[slot] = job.spot[point];
      this.meshes[slot] = mesh;
      stencil.offMesh = false;
      mesh.weigh(job.spot[point], job.place[point], stencil);
    }
    if (stencil.offMesh) job.state[point] = OFF_MESH;
    return stencil;
  }
}

const STENCILS = [new Stencils(false), new Stencils(true)];

/** Where the node 0 of a system's first slice would be among the samples. */
function originOf({ batch }: Solved, system: number, size: number): number {
  return system * size - SAMPLE_SIZE * (batch.systems[system * SYSTEM_SIZE + SYSTEM.first] | 0);
}

/** Reads p and q from a slice whose node 0 is at `origin`. Returns the size of the numbers read. */
function readPair(slice: Floats, origin: number, stride: number, stencil: Stencil, tables: Tables, at: number): number {
  const { value, roughness, size } = stencil;
  let [p, gap, roughP, roughGap, magnitude] = [0, 0, 0, 0, 0];
  for (let j = 0, node = origin + stride * stencil.first; j < size; j++, node += stride) {
    const P = slice[node + SAMPLE.value];
    const G = slice[node + SAMPLE.gap];
    p += value[j] * P;
    gap += value[j] * G;
    roughP += roughness[j] * P;
    roughGap += roughness[j] * G;
    magnitude += Math.abs(P) + Math.abs(G);
  }
  magnitude /= size || 1;
  tables.values[at + VALUE] = p;
  tables.values[at + VALUE + 1] = p - gap;
  tables.roughness[at + VALUE] = roughP;
  tables.roughness[at + VALUE + 1] = roughP - roughGap;
  tables.noise[at + VALUE] = magnitude * stencil.gain;
  return magnitude;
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

/** What a blended slice holds of each node after P and G: their rates in τ, and p's diffusion term ½σ²S²·p_SS. */
const P_RATE = 2;
const G_RATE = 3;
const DIFFUSED = 4;
const BLEND_SIZE = 5;

/** The slice of one solve at one time, blended from those recorded, a node at a time as points ask for them. */
class Blend {
  slice = new Float64Array(0);
  private from = 0;
  private to = 0;
  private freeze = 0.5;
  private gamma = 0.5;

  start(nodes: number, system: Coefficients, time: TimeStencil): void {
    if (this.slice.length < nodes * BLEND_SIZE) this.slice = new Float64Array(2 * nodes * BLEND_SIZE);
    this.to = -1;
    this.gamma = system.gamma;
    this.freeze = (system.a * mertonRatio(system, time.tau)) / system.gamma;
  }

  cover(
    { first, size, derivatives }: Stencil,
    samples: Floats,
    origin: number,
    stride: number,
    time: TimeStencil,
  ): void {
    const { slice, freeze, gamma } = this;
    const { values, rates } = time;
    if (first < this.from || first > this.to) this.from = this.to = first;
    for (let node = this.to; node < first + size; node++) {
      let [P, G, rateP, rateG] = [0, 0, 0, 0];
      for (let k = 0, at = origin + time.first * stride + node * SAMPLE_SIZE; k < values.length; k++, at += stride) {
        P += values[k] * samples[at + SAMPLE.value];
        G += values[k] * samples[at + SAMPLE.gap];
        rateP += rates[k] * samples[at + SAMPLE.value];
        rateG += rates[k] * samples[at + SAMPLE.gap];
      }
      const at = node * BLEND_SIZE;
      slice[at + SAMPLE.value] = P;
      slice[at + SAMPLE.gap] = G;
      slice[at + P_RATE] = rateP;
      slice[at + G_RATE] = rateG;
      if (derivatives) slice[at + DIFFUSED] = rateP + freeze * Math.expm1(Math.min(gamma * G, 60));
      this.to = node + 1;
    }
  }
}

const blend = new Blend();

function weighted(weights: Float64Array, { first, size }: Stencil, field: number): number {
  let sum = 0;
  for (let j = 0, at = first * BLEND_SIZE + field; j < size; j++, at += BLEND_SIZE) sum += weights[j] * blend.slice[at];
  return sum;
}

/**
 * p's curvature comes from its equation, and so from its rate, since differences in S amplify rounding far more.
 * @param spread ½σ²S²
 */
function readGreeks(stencil: Stencil, spread: number, magnitude: number, rateGain: number, tables: Tables, at: number) {
  const { slice } = blend;
  const { value, slope, roughness, size } = stencil;
  let [slopeP, rate, diffused, roughRate, roughDiffused] = [0, 0, 0, 0, 0];
  for (let j = 0, node = stencil.first * BLEND_SIZE; j < size; j++, node += BLEND_SIZE) {
    slopeP += slope[j] * slice[node + SAMPLE.value];
    rate += value[j] * slice[node + P_RATE];
    diffused += value[j] * slice[node + DIFFUSED];
    roughRate += roughness[j] * slice[node + P_RATE];
    roughDiffused += roughness[j] * slice[node + DIFFUSED];
  }
  tables.values[at + SLOPE] = slopeP;
  tables.values[at + CURVATURE] = diffused / spread;
  tables.values[at + RATE] = rate;
  tables.roughness[at + SLOPE] = tables.roughness[at + VALUE] * stencil.slopeGain;
  tables.roughness[at + CURVATURE] = roughDiffused / spread;
  tables.roughness[at + RATE] = roughRate;
  tables.noise[at + SLOPE] = magnitude * stencil.slopeGain;
  tables.noise[at + RATE] = magnitude * stencil.gain * rateGain;
  tables.noise[at + CURVATURE] = (magnitude * stencil.gain * rateGain) / spread;
}

/**
 * Reads p's slope again where the stencil leans to one side, and so amplifies rounding. The nodes' values are rebuilt
 * from the diffusion term, which is far more precise, and from the two at the ends.
 */
function steadySlope(stencil: Stencil, level: Level, diffusion: number, tables: Tables, at: number): void {
  const { slice } = blend;
  const { first, size, slope: weights, slopeGain } = stencil;
  const { nodes } = level.mesh;
  const span = nodes[first + size - 1] - nodes[first];
  if (!(slopeGain * span > 2 * (size - 1))) return;
  const { operator } = level;
  let [value, rise, slope, ofLine] = [0, 0, 0, 0];
  for (let j = 1, node = first + 1; j < size; j++, node++) {
    const cell = nodes[node] - nodes[node - 1];
    value += rise * cell;
    slope += weights[j] * value;
    ofLine += weights[j] * (nodes[node] - nodes[first]);
    if (j === size - 1) break;
    const bend = slice[node * BLEND_SIZE + DIFFUSED] / diffusion - operator[node * NODE_SIZE + NODE.source];
    rise += bend / (operator[node * NODE_SIZE + NODE.lower] * cell);
  }
  const chord = slice[(first + size - 1) * BLEND_SIZE + SAMPLE.value] - slice[first * BLEND_SIZE + SAMPLE.value];
  tables.values[at + SLOPE] = slope + (ofLine * (chord - value)) / span;
  tables.noise[at + SLOPE] =
    (1.5 * tables.noise[at + SLOPE]) / (slopeGain * span) + (tables.noise[at + CURVATURE] * span) / 8;
}

function readFrozenGreeks(stencil: Stencil, magnitude: number, { values, roughness, noise }: Tables, at: number): void {
  const to = at + FROZEN;
  values[to + SLOPE] = values[at + SLOPE] - weighted(stencil.slope, stencil, SAMPLE.gap);
  values[to + CURVATURE] =
    weighted(stencil.curvature, stencil, SAMPLE.value) - weighted(stencil.curvature, stencil, SAMPLE.gap);
  values[to + RATE] = values[at + RATE] - weighted(stencil.value, stencil, G_RATE);
  roughness[to + SLOPE] = roughness[at + VALUE + 1] * stencil.slopeGain;
  roughness[to + CURVATURE] = roughness[at + VALUE + 1] * stencil.curvatureGain;
  roughness[to + RATE] = roughness[at + RATE] - weighted(stencil.roughness, stencil, G_RATE);
  noise[to + SLOPE] = noise[at + SLOPE];
  noise[to + CURVATURE] = magnitude * stencil.curvatureGain;
  noise[to + RATE] = noise[at + RATE];
}

/** The paper's schemes give R0 and R1, which differ from p and q by ln(F)/γ, and obey another equation. */
function finishPaper(job: Job, system: Coefficients, time: TimeStencil, stencil: Stencil, tables: Tables, at: number) {
  const { values, noise } = tables;
  time.taus.forEach((tau, k) => {
    mertonLogs(system, tau).forEach((log, frozen) => {
      values[at + VALUE + frozen] += (time.values[k] * log) / system.gamma;
      const rate = RATE + frozen * FROZEN;
      if (rate < job.channels) values[at + rate] += (time.rates[k] * log) / system.gamma;
    });
  });
  if (!stencil.derivatives) return;
  values[at + CURVATURE] = weighted(stencil.curvature, stencil, SAMPLE.value);
  noise[at + CURVATURE] = (noise[at + VALUE] * stencil.curvatureGain) / stencil.gain;
  tables.roughness[at + CURVATURE] = tables.roughness[at + VALUE] * stencil.curvatureGain;
}

/** Reads prices, and any Greeks, at times that may lie between slices. */
export function readSlices(job: Job, solved: Solved, tables: Tables): void {
  const { starts, state, spot, channels } = job;
  const { plan, solves, level, batch, result, first } = solved;
  const size = samplesPerSystem(batch);
  const period = Math.min(job.period, MOST_STENCILS);
  const stencils = STENCILS[Number(job.derivatives.length > 0)];
  const isPaper = isPaperMethod(plan.method);
  const steadies =
    channels > SLOPE && !isPaper && result.samples instanceof Float32Array && !hasJump(plan.contract.breaks);
  for (let i = 0; i < solves.length; i++) {
    const origin = originOf(solved, first + i, size);
    const end = starts[solves[i] + 1];
    const system = job.system(solves[i]);
    let time: TimeStencil | undefined;
    for (let point = starts[solves[i]], slot = 0; point < end; point++, slot = slot + 1 < period ? slot + 1 : 0) {
      if (state[point] !== PENDING) continue;
      if (time !== level.grid.stencils[job.time[point]]) {
        time = level.grid.stencils[job.time[point]];
        blend.start(batch.nodes, system, time);
      }
      const now = time as TimeStencil;
      const stencil = stencils.at(slot, level.mesh, job, point);
      const at = point * channels;
      blend.cover(stencil, result.samples, origin, batch.width * SAMPLE_SIZE, now);
      const magnitude = readPair(blend.slice, 0, BLEND_SIZE, stencil, tables, at);
      const spread = system.diffusion * spot[point] * spot[point];
      if (channels > SLOPE) readGreeks(stencil, spread, magnitude, now.rateGain, tables, at);
      if (channels > RATE + 1) readFrozenGreeks(stencil, magnitude, tables, at);
      if (steadies) steadySlope(stencil, level, system.diffusion, tables, at);
      if (isPaper && stencil.size > 0) finishPaper(job, system, now, stencil, tables, at);
    }
  }
}
