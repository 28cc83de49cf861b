import {
  type Batch,
  type BatchResult,
  FIELD,
  isPaperMethod,
  SYSTEM_FIELDS,
  systemAt,
  valuesPerSystem,
} from '../backends/backend.js';
import { hasJump } from '../model/contract.js';
import { mertonLogs, mertonRatio } from '../model/merton.js';
import type { Knot } from '../numerics/schedule.js';
import { ORDERS, type Stencil } from '../numerics/stencil.js';
import { type Cohort, CURVATURE, type Job, OFF_MESH, PENDING, RATE, SLOPE, VALUE } from './job.js';
import type { Level, Plan } from './plan.js';

type Values = BatchResult['values'];

/**
 * Whether p's curvature is taken from its equation, and so from its rate. Differences in S amplify rounding far more,
 * but they are kept where the reaction is steep or jumps.
 */
export function curvesByEquation({ method, contract }: Plan): boolean {
  return method === 'bdf2' && !hasJump(contract.breaks);
}

/** Writes the time values of p and q, from a slice whose node 0 would be at `origin` among the values. */
function readValue(table: Float64Array, at: number, values: Values, origin: number, stencil: Stencil): void {
  const { weights, size } = stencil;
  let p = -stencil.offsets[0];
  let gap = 0;
  for (let j = 0, node = origin + 2 * stencil.first; j < size; j++, node += 2) {
    p += weights[j * ORDERS] * values[node];
    gap += weights[j * ORDERS] * values[node + 1];
  }
  table[at] = p;
  table[at + 1] = p - gap;
}

function readDerivatives(table: Float64Array, at: number, values: Values, origin: number, stencil: Stencil): void {
  const { weights, size } = stencil;
  let slope = -stencil.offsets[1];
  let curvature = -stencil.offsets[2];
  let gapSlope = 0;
  let gapCurvature = 0;
  for (let j = 0, node = origin + 2 * stencil.first; j < size; j++, node += 2) {
    slope += weights[j * ORDERS + 1] * values[node];
    gapSlope += weights[j * ORDERS + 1] * values[node + 1];
    curvature += weights[j * ORDERS + 2] * values[node];
    gapCurvature += weights[j * ORDERS + 2] * values[node + 1];
  }
  table[at + SLOPE] = slope;
  table[at + SLOPE + 1] = slope - gapSlope;
  table[at + CURVATURE] = curvature;
  table[at + CURVATURE + 1] = curvature - gapCurvature;
}

/** What one level says at a job's points. A point whose solve was unsound reads NaN. */
export class Readings {
  /** By point and channel. */
  readonly table: Float64Array;
  /** The solve with the greatest `BatchResult.stiffness`. */
  stiffest: { plan: Plan; solve: number; stiffness: number } | undefined;

  constructor(readonly job: Job) {
    this.table = new Float64Array(job.points * job.channels);
  }

  read(part: readonly Cohort[], rung: number, batch: Batch, result: BatchResult): void {
    let first = 0;
    for (const cohort of part) {
      const { plan, solves } = cohort;
      const level = plan.level(rung);
      this.readCohort(solves, level, batch, result, first);
      if (this.job.derivatives && curvesByEquation(plan)) this.curveByEquation(solves, level);
      if (isPaperMethod(plan.method)) this.finishPaper(cohort, level, result.stiffness.subarray(first));
      if (result.substituted) {
        this.job.forPending(solves, (point) => {
          this.job.refined[point] = 1;
        });
      }
      first += solves.length;
    }
  }

  /** @param first the position in the batch of the first solve */
  private readCohort(solves: Int32Array, level: Level, batch: Batch, result: BatchResult, first: number): void {
    const { table } = this;
    const { starts, state, spot, knot, channels, derivatives } = this.job;
    const { values, sound } = result;
    const { systems, width } = batch;
    const size = valuesPerSystem(batch);
    for (let i = first; i < first + solves.length; i++) {
      const start = starts[solves[i - first]];
      const end = starts[solves[i - first] + 1];
      const origin = i * size - 2 * (systems[i * SYSTEM_FIELDS + FIELD.first] | 0);
      for (let point = start, at = start * channels; point < end; point++, at += channels) {
        if (state[point] !== PENDING) continue;
        const stencil = level.stencil(spot[point], point - start);
        const time = level.schedule.knots[knot[point]];
        readValue(table, at, values, origin + 2 * time.slots[0] * width, stencil);
        if (derivatives) this.readGreeks(at, values, origin, 2 * width, stencil, time);
        if (stencil.offMesh) state[point] = OFF_MESH;
        if (sound[i] === 0) table.fill(Number.NaN, at, at + channels);
      }
    }
  }

  private readGreeks(at: number, values: Values, origin: number, stride: number, stencil: Stencil, time: Knot): void {
    const { table } = this;
    const { slots, weights } = time;
    readDerivatives(table, at, values, origin + slots[0] * stride, stencil);
    let ofP = weights[0] * table[at + VALUE];
    let ofQ = weights[0] * table[at + VALUE + 1];
    for (let j = 1; j < slots.length; j++) {
      readValue(table, at + RATE, values, origin + slots[j] * stride, stencil);
      ofP += weights[j] * table[at + RATE];
      ofQ += weights[j] * table[at + RATE + 1];
    }
    table[at + RATE] = ofP;
    table[at + RATE + 1] = ofQ;
  }

  /** ½σ²S²·p_SS = p_τ + aρ·expm1(γ(p − q))/γ */
  private curveByEquation(solves: Int32Array, level: Level): void {
    const { table } = this;
    const { systems, starts, state, spot, knot, channels } = this.job;
    for (const solve of solves) {
      const system = systemAt(systems, solve);
      const { diffusion, a, gamma } = system;
      let time = -1;
      let freeze = 0;
      for (let point = starts[solve], at = point * channels; point < starts[solve + 1]; point++, at += channels) {
        if (state[point] !== PENDING) continue;
        if (knot[point] !== time) {
          time = knot[point];
          freeze = (a * mertonRatio(system, level.schedule.knots[time].taus[0])) / gamma;
        }
        const reaction = freeze * Math.expm1(gamma * (table[at + VALUE] - table[at + VALUE + 1]));
        table[at + CURVATURE] = (table[at + RATE] + reaction) / (diffusion * spot[point] * spot[point]);
      }
    }
  }

  /** The paper's schemes give R0 and R1, which differ from p and q by ln(F)/γ. They also report their stiffness. */
  private finishPaper({ plan, solves }: Cohort, level: Level, stiffnesses: Float32Array): void {
    const { job, table } = this;
    solves.forEach((solve, i) => {
      if (stiffnesses[i] > (this.stiffest?.stiffness ?? 0)) this.stiffest = { plan, solve, stiffness: stiffnesses[i] };
    });
    job.forPending(solves, (point, solve) => {
      if (level.stencil(job.spot[point], 0).size === 0) return;
      const system = systemAt(job.systems, solve);
      const { taus, weights } = level.schedule.knots[job.knot[point]];
      const add = (channel: number, share: number, tau: number): void => {
        for (const [frozen, log] of mertonLogs(system, tau).entries()) {
          table[point * job.channels + channel + frozen] += (share * log) / system.gamma;
        }
      };
      add(VALUE, 1, taus[0]);
      for (let j = 0; job.derivatives && j < taus.length; j++) add(RATE, weights[j], taus[j]);
    });
  }
}
