import type { Boundaries, Method } from '../backends/backend.js';
import type { Contract } from '../model/contract.js';
import type { Problem } from '../model/problem.js';
import type { Mesh } from '../numerics/mesh.js';
import type { Schedule } from '../numerics/schedule.js';
import { type Stencil, stencilAt } from '../numerics/stencil.js';
import type { Caution } from './caution.js';

/** What is read from each solve. */
export interface Reading {
  /** The times, as shares of the maturity that are left, in increasing order. */
  readonly knots: readonly number[];
  readonly derivatives: boolean;
  /** After how many points a solve's spots repeat. It bears on speed alone. */
  readonly places: number;
}

/** One mesh and schedule on which problems are solved. */
export class Level {
  private readonly stencils = new Map<number, Stencil>();
  /** Solves mostly have the same spots in the same order, so the stencil last used at each place is tried first. */
  private readonly recent: Stencil[];
  private readonly recentSpots: Float64Array;

  constructor(
    readonly mesh: Mesh,
    readonly schedule: Schedule,
    private readonly reading: Reading,
  ) {
    this.recent = new Array(reading.places);
    this.recentSpots = new Float64Array(reading.places).fill(Number.NaN);
  }

  get work(): number {
    return this.mesh.nodes.length * this.schedule.steps;
  }

  /** @param place the spot's position among those of its solve */
  stencil(spot: number, place: number): Stencil {
    const slot = place % this.recentSpots.length;
    return this.recentSpots[slot] === spot ? this.recent[slot] : this.recall(spot, slot);
  }

  private recall(spot: number, slot: number): Stencil {
    this.recentSpots[slot] = spot;
    this.recent[slot] = remember(this.stencils, spot, () => stencilAt(this.mesh, spot, this.reading.derivatives));
    return this.recent[slot];
  }
}

/** How to solve problems of like scales: a method, and ever finer levels for it. */
export interface Plan {
  readonly contract: Contract;
  readonly method: Method;
  readonly boundaries: Boundaries;
  readonly caution: Caution;
  /** A bound on the error from cutting the domain short. */
  readonly truncation: number;
  level(rung: number): Level;
}

/** The problems that are to share a plan, described by the first of them. */
export interface PlanRequest {
  readonly problem: Problem;
  /** The least and greatest γ among them. */
  readonly lowGamma: number;
  readonly highGamma: number;
  readonly tolerance: number;
  /** What one unit of the contract's spots is in money. */
  readonly unit: number;
}

/** Makes the plans for one list of times. Problems of like scales get the very same plan, and so share its meshes. */
export interface Planner {
  plan(request: PlanRequest): Plan;
}

export function remember<Key, Value>(cache: Map<Key, Value>, key: Key, make: () => Value): Value {
  let value = cache.get(key);
  if (value === undefined) {
    value = make();
    cache.set(key, value);
  }
  return value;
}
