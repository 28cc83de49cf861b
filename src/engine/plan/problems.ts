import { type Merton, mertonOf } from '../../model/merton.js';
import type { Obstacle } from '../../model/obstacle.js';
import type { Problem } from '../../model/problem.js';
import { SYSTEM, SYSTEM_SIZE } from '../../numerics/layout.js';
import { CHANNEL } from '../../numerics/reading.js';
import { DEFERRED, PENDING } from '../task.js';
import type { Extra } from '../types.js';
import type { Members } from './bumps.js';
import type { Plan } from './plan.js';

/** Solves that share a plan, by their numbers among the problems. */
export interface MeshGroup {
  readonly plan: Plan;
  readonly solves: Int32Array;
}

/** The channels of p. q's value follows p's, and its derivatives lie FROZEN channels on. */
export const VALUE = CHANNEL.value;
export const SLOPE = CHANNEL.slope;
export const CURVATURE = CHANNEL.curvature;
export const RATE = CHANNEL.rate;
export const FROZEN = CHANNEL.frozenSlope - SLOPE;

/** The channels of derivatives that each column rests on. */
const CHANNELS: Partial<Record<Extra, readonly number[]>> = {
  delta: [SLOPE],
  convexity: [CURVATURE],
  theta: [RATE, SLOPE],
  delta_q: [SLOPE + FROZEN],
  convexity_q: [CURVATURE + FROZEN],
  theta_q: [RATE + FROZEN, SLOPE + FROZEN],
};

export function derivativesOf(extras: readonly Extra[], american: boolean): number[] {
  return [...new Set(extras.flatMap((extra) => CHANNELS[extra === 'rho' && !american ? 'delta' : extra] ?? []))];
}

/** The coefficients of a solve's equations. `diffusion` is σ²T/2. */
export type Coefficients = Merton & Pick<Problem, 'a' | 'c' | 'gamma'> & { readonly diffusion: number };

/** Stands in for γ = 0. The price is then off by less than this share of the scale. */
const LEAST_GAMMA = 1e-12;

/**
 * Problems to solve, each wanted at a run of points, with room for the answers. All is kept by column, in the units of
 * `Problem`, so that the loops over it allocate nothing.
 */
export class Problems {
  /** By solve: its row for a batch. */
  readonly systems: Float64Array;
  /** By solve: its weight in the difference that it is a member of. */
  readonly weight: Float64Array;
  /** By solve, where they are American. */
  readonly obstacles: Obstacle[] = [];
  /** Solve s has the points from `starts[s]` up to `starts[s + 1]`. */
  readonly starts: Int32Array;
  /** How many channels each point has. */
  readonly channels: number;
  /** By point: the forward, its logarithm, its coordinate on the plan's meshes, and the number of its time. */
  readonly spot: Float64Array;
  readonly log: Float64Array;
  readonly place: Float64Array;
  readonly time: Int32Array;
  /** By point: about the largest time value at its time, and its distance from the nearest strike in deviations. */
  readonly size: Float32Array;
  readonly distance: Float32Array;
  readonly tolerance: Float64Array;
  readonly state: Uint8Array;
  /** By point and channel. */
  readonly values: Float64Array;
  readonly error: Float64Array;
  /** 1 where the point was finished on another backend. */
  readonly refined: Uint8Array;
  /** Whether whole slices are read back. */
  readsAll = false;
  nodeSteps = 0;
  private readonly planned = new Map<Plan, number[]>();

  /**
   * @param group each run of this many solves has one plan and equally many points, and is refined together
   * @param derivatives the channels past the two values that error control must bring within their allowances
   */
  constructor(
    solves: number,
    readonly points: number,
    readonly group: number,
    readonly members: Members,
    readonly derivatives: readonly number[],
    readonly american: boolean,
  ) {
    this.systems = new Float64Array(solves * SYSTEM_SIZE);
    this.weight = new Float64Array(solves);
    this.starts = new Int32Array(solves + 1);
    const last = Math.max(VALUE, ...derivatives);
    this.channels = last > RATE ? RATE + FROZEN + 1 : last > VALUE ? RATE + 1 : SLOPE;
    this.spot = new Float64Array(points);
    this.log = new Float64Array(points);
    this.place = new Float64Array(points);
    this.time = new Int32Array(points);
    this.size = new Float32Array(points);
    this.distance = new Float32Array(points);
    this.tolerance = new Float64Array(points);
    this.state = new Uint8Array(points);
    this.values = new Float64Array(points * this.channels);
    this.error = new Float64Array(points);
    this.refined = new Uint8Array(points);
  }

  add(solve: number, problem: Problem, plan: Plan, tolerance: number): void {
    const { systems } = this;
    const row = solve * SYSTEM_SIZE;
    const { d0, gap, m0 } = mertonOf(problem);
    const strength = Math.max(Math.abs(problem.gamma), LEAST_GAMMA);
    systems[row + SYSTEM.diffusion] = (problem.deviation * problem.deviation) / 2;
    systems[row + SYSTEM.a] = problem.a;
    systems[row + SYSTEM.c] = problem.c;
    systems[row + SYSTEM.gamma] = problem.gamma < 0 ? -strength : strength;
    systems[row + SYSTEM.d0] = d0;
    systems[row + SYSTEM.gap] = gap;
    systems[row + SYSTEM.m0] = m0;
    // Stopping at a move of θ leaves about θ²/2γ in the gap. Derivatives and differences magnify that.
    const share = this.members.differences.size > 0 ? 1e-3 : this.derivatives.length > 0 ? 0.01 : 0.1;
    systems[row + SYSTEM.settled] = Math.min(Math.sqrt(share * strength * tolerance), share ** 0.5 / 3);
    systems[row + SYSTEM.drift] = problem.drift;
    const solves = this.planned.get(plan);
    if (solves) solves.push(solve);
    else this.planned.set(plan, [solve]);
  }

  system(solve: number): Coefficients {
    const { systems } = this;
    const row = solve * SYSTEM_SIZE;
    return {
      diffusion: systems[row + SYSTEM.diffusion],
      a: systems[row + SYSTEM.a],
      c: systems[row + SYSTEM.c],
      gamma: systems[row + SYSTEM.gamma],
      d0: systems[row + SYSTEM.d0],
      gap: systems[row + SYSTEM.gap],
      m0: systems[row + SYSTEM.m0],
    };
  }

  /** The solves that have a point pending, of the mesh groups given or of all. */
  pending(meshGroups?: readonly MeshGroup[]): MeshGroup[] {
    const all = meshGroups ?? [...this.planned].map(([plan, solves]) => ({ plan, solves: new Int32Array(solves) }));
    return all.map((meshGroup) => this.stillPending(meshGroup)).filter(({ solves }) => solves.length > 0);
  }

  forPending(solves: Int32Array, visit: (point: number, solve: number) => void): void {
    for (const solve of solves) {
      for (let point = this.starts[solve]; point < this.starts[solve + 1]; point++) {
        if (this.state[point] === PENDING) visit(point, solve);
      }
    }
  }

  /** Gives the mesh group's pending points another state. */
  settle({ solves }: MeshGroup, state: number): void {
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

  /** Keeps whole groups. */
  private stillPending(meshGroup: MeshGroup): MeshGroup {
    const { starts, state, group } = this;
    const { plan, solves } = meshGroup;
    let kept = solves;
    let count = 0;
    for (let i = 0; i < solves.length; i += group) {
      const end = starts[solves[i] + group];
      let point = starts[solves[i]];
      while (point < end && state[point] !== PENDING) point++;
      if (point === end) continue;
      if (count < i && kept === solves) kept = solves.slice();
      for (let m = 0; m < group; m++) kept[count++] = solves[i] + m;
    }
    return count === solves.length ? meshGroup : { plan, solves: kept.subarray(0, count) };
  }
}
