import { type Floats, NODE, NODE_SIZE, type Row, type STEP, type SYSTEM } from '../../numerics/layout.js';
import { Tridiagonal } from './tridiagonal.js';

export type System = Readonly<Row<typeof SYSTEM>>;
export type Step = Readonly<Row<typeof STEP>>;

/** A way to step in time. */
export interface Scheme {
  /** Chooses where the reaction is first linearised, if anywhere. */
  begin?(march: March, system: System, step: Step): void;
  /** States every node's equations. Returns whether they can be trusted. */
  state(march: March, system: System, step: Step): boolean;
  /** Looks at their solution. Returns whether it stands, is to be found again, or shows the step to be unsound. */
  review?(march: March, system: System): 'settled' | 'moved' | 'unsound';
}

/** Bounds from below on each step's increments, apart from the scheme. */
export interface StepCondition {
  readonly leastP: Float64Array;
  readonly leastQ: Float64Array;
  /** 1 where P is taken to be on its bound while the rows before it are eliminated. */
  readonly pinned: Uint8Array;
  /** Whether Q is expected to end on its bound, where it would otherwise obey ΔG = follow·ΔP − lag. */
  holdsFrozen(i: number, follow: number, lag: number): boolean;
  /** Brings the march's dP and dG within the bounds. */
  impose(march: March, follow: Float64Array, lag: Float64Array): void;
}

/**
 * The state of one system as it marches in τ, and the part of a step that all schemes share. The frozen state is
 * eliminated node by node, which leaves one tridiagonal system for the increments of P.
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
  mesh: Floats = new Float64Array();
  exercise: StepCondition | undefined;
  /** With Q eliminated, ΔG = follow·ΔP − lag. */
  private readonly follow: Float64Array;
  private readonly lag: Float64Array;
  private readonly rows: Tridiagonal;

  constructor(readonly nodes: number) {
    const column = (): Float64Array => new Float64Array(nodes);
    this.P = column();
    this.G = column();
    this.lastP = column();
    this.lastG = column();
    this.dP = column();
    this.dG = column();
    this.x = column();
    this.follow = column();
    this.lag = column();
    this.rows = new Tridiagonal(nodes);
  }

  start(mesh: Floats): void {
    this.mesh = mesh;
    this.stiffness = 0;
    for (const column of [this.P, this.G, this.lastP, this.lastG]) column.fill(0);
  }

  /**
   * States the equations of node i, where P' = P + ΔP and `diffusion` is ½σ² times the step:
   *
   *     ΔP = diffusion·S²·p'_SS + pushP − pullP·ΔG        ΔQ = pushQ + pullQ·ΔG        ΔG = ΔP − ΔQ
   */
  state(i: number, diffusion: number, pushP: number, pullP: number, pushQ: number, pullQ: number): void {
    const { P, mesh, rows, exercise } = this;
    const lower = diffusion * mesh[i * NODE_SIZE + NODE.lower];
    const upper = diffusion * mesh[i * NODE_SIZE + NODE.upper];
    const spread = i > 0 && i < this.nodes - 1 ? upper * (P[i + 1] - P[i]) - lower * (P[i] - P[i - 1]) : 0;
    let follow = 1 / (1 + pullQ);
    let lag = follow * pushQ;
    this.follow[i] = follow;
    this.lag[i] = lag;
    // Only P's row goes by this guess. Q's own bound is imposed once ΔP is known.
    if (exercise?.holdsFrozen(i, follow, lag)) {
      follow = 1;
      lag = exercise.leastQ[i];
    }
    rows.lower[i] = lower;
    rows.upper[i] = upper;
    rows.excess[i] = 1 + pullP * follow;
    rows.rhs[i] = spread + diffusion * mesh[i * NODE_SIZE + NODE.source] + pushP + pullP * lag;
  }

  /** Replaces the equation for P on an end node with P' = value. */
  pin(i: number, value: number): void {
    this.rows.excess[i] = 1;
    this.rows.rhs[i] = value - this.P[i];
  }

  /** Finds dP and dG from the equations stated. */
  solve(): void {
    const { exercise, dP, dG, follow, lag } = this;
    const free = exercise ? this.rows.solveAbove(exercise.leastP, exercise.pinned) : this.rows.solve();
    for (let i = 0; i < this.nodes; i++) {
      dP[i] = free[i];
      dG[i] = follow[i] * dP[i] - lag[i];
    }
    exercise?.impose(this, follow, lag);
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
