import { FIELD, SYSTEM_FIELDS } from '../backends/backend.js';
import { mertonOf } from '../model/merton.js';
import type { Problem } from '../model/problem.js';
import type { Plan } from './plan.js';

/** Solves that share a plan, by their numbers in a job. */
export interface Cohort {
  readonly plan: Plan;
  readonly solves: Int32Array;
}

/**
 * What is read at a point: the time value, its first two derivatives in S, and its rate in τ. Each is a channel for p,
 * and the next channel is the same for q.
 */
export const VALUE = 0;
export const SLOPE = 2;
export const CURVATURE = 4;
export const RATE = 6;

/** Where a point stands. */
export const PENDING = 0;
/** Too hard for f32, and waiting for f64. */
export const DEFERRED = 1;
export const DONE = 2;
export const INACCURATE = 3;
export const UNSTABLE = 4;
export const OFF_MESH = 5;
export const UNSUPPORTED = 6;

/** Stands in for γ = 0. The price is then off by less than this share of the scale. */
const LEAST_GAMMA = 1e-12;

/**
 * Problems to solve, each wanted at a run of points, with room for the answers. All is kept by column, in the units of
 * `Problem`, so that the loops over it allocate nothing.
 */
export class Job {
  /** By solve: its row for a batch. */
  readonly systems: Float64Array;
  /** Solve s has the points from `starts[s]` up to `starts[s + 1]`. */
  readonly starts: Int32Array;
  /** Whether all the channels are read at each point, or those of VALUE alone. */
  readonly derivatives: boolean;
  readonly channels: number;
  readonly spot: Float64Array;
  /** The index of the point's time among its plan's knots. */
  readonly knot: Int32Array;
  readonly tolerance: Float64Array;
  readonly state: Uint8Array;
  /** By point and channel. */
  readonly values: Float64Array;
  readonly error: Float64Array;
  /** 1 where the point was finished on another backend. */
  readonly refined: Uint8Array;
  nodeSteps = 0;
  private readonly members = new Map<Plan, number[]>();

  /**
   * @param group each run of this many solves has one plan and equally many points, and is refined together
   * @param controlled a bit for each channel of a derivative that error control must bring within its tolerance
   */
  constructor(
    solves: number,
    readonly points: number,
    readonly group: number,
    readonly controlled: number,
  ) {
    this.systems = new Float64Array(solves * SYSTEM_FIELDS);
    this.starts = new Int32Array(solves + 1);
    this.derivatives = controlled >> SLOPE !== 0;
    this.channels = (this.derivatives ? RATE : VALUE) + 2;
    this.spot = new Float64Array(points);
    this.knot = new Int32Array(points);
    this.tolerance = new Float64Array(points);
    this.state = new Uint8Array(points);
    this.values = new Float64Array(points * this.channels);
    this.error = new Float64Array(points);
    this.refined = new Uint8Array(points);
  }

  add(solve: number, problem: Problem, plan: Plan, tolerance: number): void {
    const { systems } = this;
    const row = solve * SYSTEM_FIELDS;
    const { d0, gap, m0, m1 } = mertonOf(problem);
    const strength = Math.max(Math.abs(problem.gamma), LEAST_GAMMA);
    systems[row + FIELD.diffusion] = (problem.deviation * problem.deviation) / 2;
    systems[row + FIELD.a] = problem.a;
    systems[row + FIELD.c] = problem.c;
    systems[row + FIELD.gamma] = problem.gamma < 0 ? -strength : strength;
    systems[row + FIELD.d0] = d0;
    systems[row + FIELD.gap] = gap;
    systems[row + FIELD.m0] = m0;
    systems[row + FIELD.m1] = m1;
    // Stopping at a move of θ leaves about θ²/2γ in the gap.
    systems[row + FIELD.settled] = Math.min(Math.sqrt(0.2 * strength * tolerance), 0.1);
    systems[row + FIELD.drift] = problem.drift;
    if (plan.boundaries.paperFar) {
      systems[row + FIELD.farSize] = plan.contract.breaks.reduce((sum, { at, kink }) => sum + at * kink, 0);
    }
    const members = this.members.get(plan);
    if (members) members.push(solve);
    else this.members.set(plan, [solve]);
  }

  cohorts(): Cohort[] {
    return [...this.members].map(([plan, solves]) => ({ plan, solves: new Int32Array(solves) }));
  }

  value(point: number, quantity: number, frozen: 0 | 1): number {
    return this.values[point * this.channels + quantity + frozen];
  }

  /** The solves of the cohorts that have a point pending. */
  pending(cohorts: readonly Cohort[]): Cohort[] {
    return cohorts
      .map(({ plan, solves }) => ({ plan, solves: withPendingPoints(solves, this.starts, this.state) }))
      .filter(({ solves }) => solves.length > 0);
  }

  forPending(solves: Int32Array, visit: (point: number, solve: number) => void): void {
    for (const solve of solves) {
      for (let point = this.starts[solve]; point < this.starts[solve + 1]; point++) {
        if (this.state[point] === PENDING) visit(point, solve);
      }
    }
  }

  /** Gives the cohort's pending points another state. */
  settle({ solves }: Cohort, state: number): void {
    this.forPending(solves, (point) => {
      this.state[point] = state;
    });
  }

  /** Makes the deferred points pending again, for f64. */
  reopen(): void {
    for (let point = 0; point < this.points; point++) {
      if (this.state[point] !== DEFERRED) continue;
      this.state[point] = PENDING;
      this.refined[point] = 1;
    }
  }
}

function withPendingPoints(solves: Int32Array, starts: Int32Array, state: Uint8Array): Int32Array {
  const kept = new Int32Array(solves.length);
  let count = 0;
  for (let i = 0; i < solves.length; i++) {
    const end = starts[solves[i] + 1];
    let point = starts[solves[i]];
    while (point < end && state[point] !== PENDING) point++;
    if (point < end) kept[count++] = solves[i];
  }
  return kept.subarray(0, count);
}
