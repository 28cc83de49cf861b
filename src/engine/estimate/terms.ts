/**
 * The signs of error at a point, whose weighted sum is its error estimate. The first few compare levels. Those can be
 * small by accident, or alike on levels that all miss the same thing, so the rest are errors that a mesh is known to leave.
 */
import { type Extrapolation, REFINEMENTS } from '../../numerics/extrapolation.js';
import { STEP, SYSTEM, SYSTEM_SIZE } from '../../numerics/layout.js';
import type { Tables } from '../batch/tables.js';
import { type Job, VALUE } from '../plan/job.js';
import type { Level, Plan } from '../plan/plan.js';

export const TERM = {
  /** As in `Extrapolation`. */
  lesser: 0,
  earlier: 1,
  /** The change from the level before, over the refinement m. */
  change: 2,
  /** The roughness of the last level, and of the one before. */
  rough: 3,
  roughBefore: 4,
  /** The usual size of what is read, and the value itself, over m⁴, or over m³ under early exercise. */
  size: 5,
  value: 6,
  /** `size`, times σ²T, and times how far out in the tail the point lies, where cells are wide. */
  wide: 7,
  far: 8,
  /** `size`, times the strength of aversion up to 6, and times the share of the time that is spent frozen. */
  strength: 9,
  stuck: 10,
  /** `change`, times the square of how far out the point lies, and times that share. */
  farChange: 11,
  stuckChange: 12,
  /** The first moments of the gap, where shocks end within the first step, and their cost under aversion. */
  transient: 13,
  strongTransient: 14,
  /** What q keeps for good of an error in the first step. */
  ratchet: 15,
  /** A front in q that moves a good way in one step: as a size, and as a share of `change`. */
  front: 16,
  frontChange: 17,
  /** The jump of p's curvature at the exercise boundary, which falls between nodes, over m² and over m³. */
  pasting: 18,
  coarsePasting: 19,
  /** The kinks that exercise before a dividend leaves between nodes. */
  dividend: 20,
} as const;
export const TERMS = 21;
/** Those that are found for a derivative. */
export const DERIVATIVE_TERMS = TERM.stuckChange + 1;

/** The last four levels of a cohort, coarsest first, and the terms of the point last looked at. */
export class Window {
  readonly terms = new Float64Array(TERMS);
  /** How many of them can be other than zero. */
  readonly used: number;
  readonly refinement: number;

  /** @param index that of the last level */
  constructor(
    private readonly job: Job,
    private readonly plan: Plan,
    readonly level: Level,
    index: number,
    readonly weights: Extrapolation,
    readonly tables: readonly Tables[],
  ) {
    this.refinement = REFINEMENTS[index];
    this.used = job.american ? TERMS : plan.regime === 'mild' ? TERM.strongTransient : TERM.pasting;
  }

  /** Extrapolates one channel, and raises the terms that compare levels to its own. */
  compare(at: number): number {
    const { terms, tables } = this;
    const { value, lesser, earlier } = this.weights;
    const a = tables[0].values[at];
    const b = tables[1].values[at];
    const c = tables[2].values[at];
    const d = tables[3].values[at];
    terms[TERM.lesser] = Math.max(terms[TERM.lesser], Math.abs(lesser[1] * b + lesser[2] * c + lesser[3] * d));
    const before = earlier[0] * a + earlier[1] * b + earlier[2] * c + earlier[3] * d;
    terms[TERM.earlier] = Math.max(terms[TERM.earlier], Math.abs(before));
    terms[TERM.change] = Math.max(terms[TERM.change], Math.abs(d - c) / this.refinement);
    terms[TERM.rough] = Math.max(terms[TERM.rough], Math.abs(tables[3].roughness[at]));
    terms[TERM.roughBefore] = Math.max(terms[TERM.roughBefore], Math.abs(tables[2].roughness[at]));
    return value[1] * b + value[2] * c + value[3] * d;
  }

  clear(): void {
    for (let k = 0; k < TERM.size; k++) this.terms[k] = 0;
  }

  /** Finds the terms of p and q together, and writes their values. */
  prices(solve: number, point: number): void {
    const { job } = this;
    const at = point * job.channels + VALUE;
    this.clear();
    job.values[at] = this.compare(at);
    job.values[at + 1] = this.compare(at + 1);
    const row = solve * SYSTEM_SIZE;
    const size = job.size[point];
    const strength = 2.5 * size * Math.abs(job.systems[row + SYSTEM.gamma]);
    this.findSizes(row, point, size, Math.max(Math.abs(job.values[at]), Math.abs(job.values[at + 1])));
    this.findShocks(row, point, strength);
    if (job.american) this.findExercise(solve, point);
  }

  /** Finds the terms of a derivative of this usual size, whose value it writes and returns. */
  derivative(solve: number, point: number, channel: number, usual: number): number {
    const { job } = this;
    const at = point * job.channels + channel;
    this.clear();
    job.values[at] = this.compare(at);
    this.findSizes(solve * SYSTEM_SIZE, point, usual, Math.abs(job.values[at]));
    return job.values[at];
  }

  /** Whether the point is well inside the exercise region, where the price is exact. */
  isDeep(point: number): boolean {
    const at = point * this.job.channels + VALUE;
    return this.job.american && this.tables[3].noise[at] + this.tables[2].noise[at] === 0;
  }

  private findSizes(row: number, point: number, size: number, value: number): void {
    const { job, terms } = this;
    const { tau, steps } = this.level.grid.stencils[job.time[point]];
    // An early time of a surface has had the steps of a coarser level.
    const m = Math.min(this.refinement, steps / this.plan.baseSteps);
    const scale = this.isDeep(point) ? 0 : 1 / (m * m * m * (job.american ? 1 : m));
    terms[TERM.size] = scale * size;
    terms[TERM.value] = scale * value;
    terms[TERM.wide] = scale * size * 2 * job.systems[row + SYSTEM.diffusion] * tau;
    const far = Math.min(job.distance[point], 3);
    const freezing = (job.systems[row + SYSTEM.a] + job.systems[row + SYSTEM.d0]) * tau;
    const stuck = freezing / (1 + freezing + job.systems[row + SYSTEM.c] * tau);
    terms[TERM.far] = scale * size * Math.min(far, 1.5);
    terms[TERM.stuck] = scale * size * stuck;
    terms[TERM.farChange] = terms[TERM.change] * far * far;
    terms[TERM.stuckChange] = terms[TERM.change] * stuck;
    terms[TERM.strength] =
      scale * size * Math.min(2.5 * job.size[point] * Math.abs(job.systems[row + SYSTEM.gamma]), 6);
  }

  private findShocks(row: number, point: number, strength: number): void {
    const { job, terms } = this;
    const { table, stencils } = this.level.grid;
    const { tau, steps } = stencils[job.time[point]];
    const [a, c] = [job.systems[row + SYSTEM.a] * tau, job.systems[row + SYSTEM.c] * tau];
    const first = job.american ? 1 / (steps * steps) : table[STEP.tau] / tau;
    const size = job.size[point];
    const shocks = (a + c) * first;
    terms[TERM.transient] = (size * a * first * first) / ((1 + shocks) * (1 + shocks));
    if (this.used === TERM.strongTransient) return;
    const gamma = job.systems[row + SYSTEM.gamma];
    const square = job.distance[point] * job.distance[point];
    const bell = Math.exp(-square / 4);
    const x = gamma * (job.values[point * job.channels] - job.values[point * job.channels + 1]);
    terms[TERM.strongTransient] = (terms[TERM.transient] * Math.min(strength, 6) * bell) / Math.sqrt(first);
    const kept = Math.min(1 / Math.abs(gamma), size * Math.sqrt(first)) * c * first;
    terms[TERM.ratchet] = kept / ((1 + square / (4 * first)) * (1 + c * Math.exp(Math.min(-x, 60))));
    const gate = Math.min(1, (strength * strength) / (4 * c + 1e-30)) * bell;
    const pace = Math.min(c, 4 * strength) / steps;
    terms[TERM.front] = (gate * pace * pace) / ((1 + pace * pace) * Math.abs(gamma));
    terms[TERM.frontChange] = (terms[TERM.change] * this.refinement * gate * pace) / (1 + pace);
  }

  private findExercise(solve: number, point: number): void {
    const { job, terms, refinement } = this;
    const { sign, rate, yield: dividend, owed } = job.obstacles[solve];
    const [spot, size] = [job.spot[point], job.size[point]];
    const price = job.values[point * job.channels] + Math.max(sign * (spot - 1), 0);
    // A price far out of the money owes little to exercise.
    const share = Math.sqrt(Math.min(Math.abs(price) / size, 1));
    const growth = Math.abs(rate) * Math.exp(rate) + Math.abs(dividend) * Math.max(sign * spot, 1);
    terms[TERM.pasting] = (share * growth) / refinement ** 2;
    terms[TERM.coarsePasting] = terms[TERM.pasting] / refinement;
    terms[TERM.dividend] = (share * Math.min(owed[owed.length - 1], size)) / refinement ** 2;
    if (this.isDeep(point)) terms.fill(0, TERM.size);
  }
}
