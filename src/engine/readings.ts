import {
  type Batch,
  type BatchResult,
  FIELD,
  isPaperMethod,
  SYSTEM_FIELDS,
  valuesPerSystem,
} from '../backends/backend.js';
import { mertonLogs } from '../model/merton.js';
import { INITIAL, NODE_FIELDS } from '../numerics/mesh.js';
import type { Stencil } from '../numerics/stencil.js';
import { type Job, OFF_MESH, PENDING, RATE, type Solve, VALUE } from './job.js';
import type { Level } from './plan.js';

/** Offsets into a reading, after that of p. */
export const OF_Q = 1;
/** How much the reading amplifies rounding in the nodes. */
export const GAIN = 2;
export const READING_FIELDS = 3;

/** What one level says at a job's points. A point whose solve was unsound reads NaN. */
export class Readings {
  /** By point and quantity. */
  readonly table: Float64Array;
  /** The solve with the greatest `BatchResult.stiffness`. */
  stiffest: { solve: Solve; stiffness: number } | undefined;
  private values: BatchResult['values'] = new Float64Array();
  private width = 0;

  constructor(private readonly job: Job) {
    this.table = new Float64Array(job.points * job.quantities * READING_FIELDS);
  }

  read(solves: readonly Solve[], rung: number, batch: Batch, result: BatchResult): void {
    const { job } = this;
    const size = valuesPerSystem(batch);
    const stride = job.quantities * READING_FIELDS;
    this.values = result.values;
    this.width = batch.width;
    for (let i = 0; i < solves.length; i++) {
      const solve = solves[i];
      const level = solve.plan.level(rung);
      const origin = i * size - 2 * batch.systems[i * SYSTEM_FIELDS + FIELD.first];
      if (result.stiffness[i] > (this.stiffest?.stiffness ?? 0))
        this.stiffest = { solve, stiffness: result.stiffness[i] };
      for (let point = solve.from; point < solve.to; point++) {
        if (job.state[point] !== PENDING) continue;
        if (result.substituted) job.refined[point] = 1;
        const stencil = level.stencil(job.spot[point]);
        if (!stencil) job.state[point] = OFF_MESH;
        else if (result.sound[i]) this.readPoint(solve, level, stencil, origin, point);
        else this.table.fill(Number.NaN, point * stride, (point + 1) * stride);
      }
    }
  }

  /** @param origin where node 0 of the system's first slice would be among the values */
  private readPoint(solve: Solve, level: Level, stencil: Stencil, origin: number, point: number): void {
    const { quantities } = this.job;
    const { slots, taus, weights } = level.schedule.knots[this.job.knot[point]];
    const at = point * quantities * READING_FIELDS;
    for (let order = VALUE; order < Math.min(quantities, RATE); order++) {
      this.add(at + order * READING_FIELDS, 1, level, stencil, order, origin + 2 * slots[0] * this.width);
    }
    for (let j = 0; quantities > RATE && j < slots.length; j++) {
      this.add(at + RATE * READING_FIELDS, weights[j], level, stencil, VALUE, origin + 2 * slots[j] * this.width);
    }
    if (!isPaperMethod(solve.plan.method) || stencil.weights[VALUE].length === 0) return;
    this.addMerton(at, 1, solve, taus[0]);
    for (let j = 0; quantities > RATE && j < slots.length; j++) {
      this.addMerton(at + RATE * READING_FIELDS, weights[j], solve, taus[j]);
    }
  }

  private add(at: number, share: number, level: Level, stencil: Stencil, order: number, slice: number): void {
    const { table, values } = this;
    const weights = stencil.weights[order];
    let timeValue = 0;
    let gap = 0;
    for (let j = 0; j < weights.length; j++) {
      const node = stencil.first + j;
      timeValue += weights[j] * (values[slice + 2 * node] - level.mesh.table[node * NODE_FIELDS + INITIAL]);
      gap += weights[j] * values[slice + 2 * node + 1];
    }
    table[at] += share * timeValue;
    table[at + OF_Q] += share * (timeValue - gap);
    table[at + GAIN] += Math.abs(share) * stencil.gains[order];
  }

  /** The paper's schemes give R0 and R1, which differ from p and q by ln(F)/γ. */
  private addMerton(at: number, share: number, { problem }: Solve, tau: number): void {
    const [liquid, frozen] = mertonLogs(problem, tau);
    this.table[at] += (share * liquid) / problem.gamma;
    this.table[at + OF_Q] += (share * frozen) / problem.gamma;
  }
}
