/**
 * Early exercise, as a condition on the steps of any scheme: p and q are at least the obstacle, and each one's equation
 * holds wherever it is above it.
 *
 * Where the exercise region reaches the end of the mesh, one solve finds p's share of it exactly. Where it may have a
 * boundary on either side, as under negative rates, the nodes that are expected to lie in it are pinned, and the step is
 * solved again until they are those found: policy iteration. q's share is predicted from the trial of p.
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
  /** The latest guess at ΔP. */
  private readonly trial: Float64Array;
  private twoSided = false;
  private shift = 0;

  constructor(nodes: number) {
    this.leastP = new Float64Array(nodes);
    this.leastQ = new Float64Array(nodes);
    this.pinned = new Uint8Array(nodes);
    this.trial = new Float64Array(nodes);
  }

  begin(march: March, step: Step, { slope, level, shift, rise }: Row<typeof OBSTACLE>, twoSided: boolean): void {
    this.twoSided = twoSided;
    this.shift = shift;
    for (let i = 0; i < march.nodes; i++) {
      const moneyness = march.mesh[i * NODE_SIZE + NODE.moneyness];
      this.leastP[i] = slope * moneyness + Math.min(moneyness, 0) + level - march.P[i];
      this.leastQ[i] = this.leastP[i] + march.G[i] + shift;
      this.guess(i, step.ratio * march.lastP[i] + rise);
    }
  }

  holdsFrozen(i: number, follow: number, lag: number): boolean {
    return (1 - follow) * this.trial[i] + lag < this.leastQ[i];
  }

  impose({ nodes, P, G, dP, dG }: March, follow: Float64Array, lag: Float64Array): void {
    this.moved = false;
    for (let i = 0; i < nodes; i++) {
      const margin = dP[i] - this.leastP[i];
      const isClear = Math.abs(margin) > TIE * (Math.abs(P[i]) + Math.abs(this.leastP[i]));
      this.moved ||= this.twoSided && isClear && margin < 0 !== (this.pinned[i] === 1);
      this.guess(i, dP[i]);
      dP[i] = this.trial[i];
      dG[i] = Math.min(follow[i] * dP[i] - lag[i], Math.max(margin, 0) - G[i] - this.shift);
    }
  }

  private guess(i: number, free: number): void {
    this.trial[i] = Math.max(free, this.leastP[i]);
    this.pinned[i] = Number(this.twoSided && free < this.leastP[i]);
  }
}
