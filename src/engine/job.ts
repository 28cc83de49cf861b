import type { Problem } from '../model/problem.js';
import type { Plan } from './plan.js';

/** One problem, and the run of a job's points at which it is wanted. */
export interface Solve {
  readonly problem: Problem;
  readonly plan: Plan;
  /** The tolerance that the plan was made for. */
  readonly tolerance: number;
  readonly from: number;
  readonly to: number;
}

/** What is read at a point, for each of p and q: the time value, its first two derivatives in S, and its rate in τ. */
export const VALUE = 0;
export const SLOPE = 1;
export const CURVATURE = 2;
export const RATE = 3;

/** Where a point stands. */
export const PENDING = 0;
/** Too hard for f32, and waiting for f64. */
export const DEFERRED = 1;
export const DONE = 2;
export const INACCURATE = 3;
export const UNSTABLE = 4;
export const OFF_MESH = 5;
export const UNSUPPORTED = 6;

/** Problems to solve, in the units of `Problem`, with room for the answers. Points are kept by column. */
export class Job {
  readonly solves: Solve[] = [];
  /** How many quantities are read at each point: VALUE alone, or all four. */
  readonly quantities: number;
  readonly spot: Float64Array;
  /** The index of the point's time among its plan's knots. */
  readonly knot: Int32Array;
  readonly tolerance: Float64Array;
  readonly state: Uint8Array;
  /** By point and quantity: that of p, then that of q. */
  readonly values: Float64Array;
  readonly error: Float64Array;
  /** 1 where the point was finished on another backend. */
  readonly refined: Uint8Array;
  nodeSteps = 0;

  /**
   * @param group each run of this many solves has one plan and equally many points, and is refined together
   * @param controlled which quantities, besides VALUE, error control must bring within their tolerances
   */
  constructor(
    readonly points: number,
    readonly group: number,
    readonly controlled: readonly number[],
  ) {
    this.quantities = controlled.length > 0 ? 4 : 1;
    this.spot = new Float64Array(points);
    this.knot = new Int32Array(points);
    this.tolerance = new Float64Array(points);
    this.state = new Uint8Array(points);
    this.values = new Float64Array(points * this.quantities * 2);
    this.error = new Float64Array(points);
    this.refined = new Uint8Array(points);
  }

  value(point: number, quantity: number, frozen: 0 | 1): number {
    return this.values[(point * this.quantities + quantity) * 2 + frozen];
  }

  /** The solves among `solves` that have a point pending. */
  pending(solves: readonly Solve[]): Solve[] {
    return solves.filter(({ from, to }) => {
      for (let point = from; point < to; point++) if (this.state[point] === PENDING) return true;
      return false;
    });
  }

  /** Gives the solve's pending points another state. */
  settle({ from, to }: Solve, state: number): void {
    for (let point = from; point < to; point++) if (this.state[point] === PENDING) this.state[point] = state;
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
