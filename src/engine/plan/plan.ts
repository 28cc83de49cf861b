import type { Method } from '../../backends/backend.js';
import type { Contract } from '../../model/contract.js';
import type { Obstacle } from '../../model/obstacle.js';
import type { Problem } from '../../model/problem.js';
import { NODE_SIZE } from '../../numerics/layout.js';
import type { Mesh } from '../../numerics/mesh.js';
import type { TimeGrid, Times } from '../../numerics/time-grid.js';

/** The kinds of problem whose errors behave differently. Each has its own meshes, steps and safeguards. */
export type Regime =
  /** One kink, under mild aversion. */
  | 'mild'
  /** One kink, under strong aversion, on the side of the trade that has no boundary layer, or on the side that has. */
  | 'flattened'
  | 'layered'
  /** Several kinks, or a jump, under mild aversion and under strong. */
  | 'kinks'
  | 'jump'
  | 'strongKinks'
  | 'strongJump'
  /** One exercise boundary and no cash dividend: under mild aversion, and under strong for a writer and for a buyer. */
  | 'mildAmerican'
  | 'flattenedAmerican'
  | 'layeredAmerican'
  /** Any American contract, under mild aversion and under strong. */
  | 'american'
  | 'strongAmerican'
  /** What the safeguards were not fitted to: both sides of a strong call or put on one mesh, and all the rest. */
  | 'twoSided'
  | 'twoSidedAmerican'
  | 'other';

/** One mesh and time grid on which problems are solved. */
export class Level {
  private table: Float64Array | undefined;
  private pieceTable: Float64Array | undefined;

  constructor(
    readonly mesh: Mesh,
    readonly grid: TimeGrid,
  ) {}

  get work(): number {
    return this.mesh.nodes.length * this.grid.steps;
  }

  get operator(): Float64Array {
    if (!this.table) {
      this.table = new Float64Array(this.mesh.nodes.length * NODE_SIZE);
      this.mesh.operator(this.table);
    }
    return this.table;
  }

  get pieces(): Float64Array {
    this.pieceTable ??= this.mesh.pieces();
    return this.pieceTable;
  }
}

/** How to solve problems of like scales: a method, and ever finer levels for it. */
export interface Plan {
  readonly contract: Contract;
  readonly method: Method;
  readonly regime: Regime;
  /** Multiplies the error estimate of prices, in cases too rare or too rough for the regime's weights to be enough. */
  readonly safetyFactor: number;
  /** The steps of a solve to one time, before refinement. */
  readonly baseSteps: number;
  /** Further than `reach` times `deviation`·√τ from every strike, the time value is less than `truncation`. */
  readonly deviation: number;
  readonly reach: number;
  readonly truncation: number;
  /** Which of the paper's optional conditions hold on the end nodes. */
  readonly ends?: { readonly zeroNear: boolean; readonly paperFar: boolean };
  /** The coordinate by which its meshes find a spot, whose logarithm is x. */
  place(spot: number, x: number): number;
  level(index: number): Level;
}

/** The problems that are to share a plan, described by the first of them. */
export interface Demand extends Problem {
  /** The number of its set. */
  readonly set: number;
  /** The least and greatest γ among them. */
  readonly lowGamma: number;
  readonly highGamma: number;
  readonly tolerance: number;
  /** What one unit of the contract's spots is in money. */
  readonly unit: number;
  /** For an American contract, with the forward at which its price is wanted. */
  readonly obstacle: Obstacle | undefined;
  readonly forward: number;
}

/** What is read from each solve. */
export interface Reading extends Times {
  /** The least reach. What is held to a share of its own size needs the tails. */
  readonly reach: number;
}

/** Problems of like scales get the very same plan, and so share its meshes. */
export type Planner = (demand: Demand) => Plan;

export function remember<Key, Value>(cache: Map<Key, Value>, key: Key, make: () => Value): Value {
  let value = cache.get(key);
  if (value === undefined) {
    value = make();
    cache.set(key, value);
  }
  return value;
}
