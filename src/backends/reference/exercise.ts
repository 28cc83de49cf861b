/**
 * Early exercise, as a condition on the steps of any scheme: p and q are at least the obstacle, and each one's equation
 * holds wherever it is above it.
 *
 * Where the exercise region reaches the end of the mesh, one solve finds p's share of it exactly. Under a negative yield
 * it may have a second boundary, and that solve is exact only on the near side. The nodes that it and the last step both
 * put in the region are then pinned, and the step is solved again until the pins are those found: policy iteration.
 * q's share is predicted from the trial of p.
 */
import { NODE, NODE_SIZE, type OBSTACLE, type Row } from '../../numerics/layout.js';
import type { March, Step, StepCondition } from './march.js';

/** A node this near its bound, as a share of the numbers involved, may be pinned or not. */
const TIE = 1e-14;

export class EarlyExercise implements StepCondition {
  readonly leastP: Float64Array;
  readonly leastQ: Float64Array;
  readonly pinned: Uint8Array;
  /** Whether the last solve found other nodes on the bound than those pinned. */
  moved = false;
  /** The latest guess at ΔP, before its bound acts. */
  private readonly trial: Float64Array;
  private twoSided = false;
  private isFirst = true;
  private shift = 0;

  constructor(nodes: number) {
    this.leastP = new Float64Array(nodes);
    this.leastQ = new Float64Array(nodes);
    this.pinned = new Uint8Array(nodes);
    this.trial = new Float64Array(nodes);
  }

  begin(march: March, step: Step, { slope, level, shift, rise }: Row<typeof OBSTACLE>, twoSided: boolean): void {
    this.twoSided = twoSided;
    this.isFirst = true;
    this.shift = shift;
    for (let i = 0; i < march.nodes; i++) {
      const moneyness = march.mesh[i * NODE_SIZE + NODE.moneyness];
      this.leastP[i] = slope * moneyness + Math.min(moneyness, 0) + level - march.P[i];
      this.leastQ[i] = this.leastP[i] + march.G[i] + shift;
      this.trial[i] = step.ratio * march.lastP[i] + rise;
      this.pinned[i] = 0;
    }
  }

  holdsFrozen(i: number, follow: number, lag: number): boolean {
    return (1 - follow) * Math.max(this.trial[i], this.leastP[i]) + lag < this.leastQ[i];
  }

  impose({ nodes, P, G, dP, dG }: March, follow: Float64Array, lag: Float64Array): void {
    this.moved = this.twoSided && this.isFirst;
    for (let i = 0; i < nodes; i++) {
      const margin = dP[i] - this.leastP[i];
      const isClear = Math.abs(margin) > TIE * (Math.abs(P[i]) + Math.abs(this.leastP[i]));
      this.moved ||= this.twoSided && isClear && margin < 0 !== (this.pinned[i] === 1);
      this.trial[i] = this.twoSided && this.isFirst ? Math.max(dP[i], this.trial[i]) : dP[i];
      this.pinned[i] = Number(this.twoSided && this.trial[i] < this.leastP[i]);
      dP[i] = Math.max(dP[i], this.leastP[i]);
      dG[i] = Math.min(follow[i] * dP[i] - lag[i], Math.max(margin, 0) - G[i] - this.shift);
    }
    this.isFirst = false;
  }
}
