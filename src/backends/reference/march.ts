import { INITIAL, LOWER, NODE_FIELDS, SOURCE, UPPER } from '../../numerics/mesh.js';
import { Tridiagonal } from './tridiagonal.js';

/** One row of a schedule. */
export interface Step {
  readonly tau: number;
  readonly length: number;
  readonly carry: number;
  readonly ratio: number;
}

/**
 * The state of one system as it marches in τ, and the part of a step that all schemes share. A scheme eliminates the
 * frozen state node by node, which leaves one tridiagonal system for the increments of P.
 */
export class March {
  readonly P: Float64Array;
  /** The gap P − Q. */
  readonly G: Float64Array;
  /** The increments of the last step taken. */
  readonly lastP: Float64Array;
  readonly lastG: Float64Array;
  /** The increments of the step being tried. */
  readonly dP: Float64Array;
  readonly dG: Float64Array;
  /** Where each node's reaction is linearised, as a value of γ·G. */
  readonly x: Float64Array;
  stiffness = 0;
  private readonly follow: Float64Array;
  private readonly rows: Tridiagonal;
  private mesh: Float64Array = new Float64Array();

  constructor(readonly nodes: number) {
    const column = (): Float64Array => new Float64Array(nodes);
    this.P = column();
    this.G = column();
    this.lastP = column();
    this.lastG = column();
    this.dG = column();
    this.x = column();
    this.follow = column();
    this.rows = new Tridiagonal(nodes);
    this.dP = this.rows.rhs;
  }

  start(mesh: Float64Array): void {
    this.mesh = mesh;
    this.stiffness = 0;
    for (let i = 0; i < this.nodes; i++) this.P[i] = this.initial(i);
    for (const column of [this.G, this.lastP, this.lastG]) column.fill(0);
  }

  initial(i: number): number {
    return this.mesh[i * NODE_FIELDS + INITIAL];
  }

  /**
   * States the equations of node i, where P' = P + ΔP and `diffusion` is ½σ² times the step:
   *
   *     ΔP = diffusion·S²·P'_SS + pushP − pullP·ΔG        ΔQ = pushQ + pullQ·ΔG        ΔG = ΔP − ΔQ
   */
  state(i: number, diffusion: number, pushP: number, pullP: number, pushQ: number, pullQ: number): void {
    const { P, mesh, rows } = this;
    const lower = diffusion * mesh[i * NODE_FIELDS + LOWER];
    const upper = diffusion * mesh[i * NODE_FIELDS + UPPER];
    const spread = i > 0 && i < this.nodes - 1 ? upper * (P[i + 1] - P[i]) - lower * (P[i] - P[i - 1]) : 0;
    // The last two equations give ΔG = follow·(ΔP − pushQ).
    const follow = 1 / (1 + pullQ);
    this.follow[i] = follow;
    this.dG[i] = pushQ;
    rows.lower[i] = lower;
    rows.upper[i] = upper;
    rows.excess[i] = 1 + pullP * follow;
    rows.rhs[i] = spread + diffusion * mesh[i * NODE_FIELDS + SOURCE] + pushP + pullP * follow * pushQ;
  }

  /** Replaces the equation for P on an end node with P' = value. */
  pin(i: number, value: number): void {
    this.rows.excess[i] = 1;
    this.rows.rhs[i] = value - this.P[i];
  }

  /** Finds dP and dG from the equations stated. */
  solve(): void {
    const dP = this.rows.solve();
    for (let i = 0; i < this.nodes; i++) this.dG[i] = this.follow[i] * (dP[i] - this.dG[i]);
  }

  /** Takes the step that was solved for. */
  accept(): void {
    for (let i = 0; i < this.nodes; i++) {
      this.lastP[i] = this.dP[i];
      this.lastG[i] = this.dG[i];
      this.P[i] += this.dP[i];
      this.G[i] += this.dG[i];
    }
  }
}
