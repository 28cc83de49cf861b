import type { Boundaries, Method } from '../backends/backend.js';
import type { Problem } from '../model/problem.js';
import type { Mesh } from '../numerics/mesh.js';
import type { Schedule } from '../numerics/schedule.js';
import { type Stencil, stencilAt } from '../numerics/stencil.js';
import type { Caution } from './caution.js';

/** One mesh and schedule on which problems are solved. */
export class Level {
  private readonly stencils = new Map<number, Stencil | undefined>();
  private lastSpot = Number.NaN;
  private lastStencil: Stencil | undefined;

  constructor(
    readonly mesh: Mesh,
    readonly schedule: Schedule,
    private readonly derivatives: boolean,
  ) {}

  get work(): number {
    return this.mesh.nodes.length * this.schedule.steps;
  }

  stencil(spot: number): Stencil | undefined {
    if (spot !== this.lastSpot) {
      this.lastSpot = spot;
      this.lastStencil = this.stencils.get(spot) ?? stencilAt(this.mesh, spot, this.derivatives);
      this.stencils.set(spot, this.lastStencil);
    }
    return this.lastStencil;
  }
}

/** How to solve problems of like scales: a method, and ever finer levels for it. */
export interface Plan {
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
