import { type Extrapolation, extrapolation, REFINEMENTS } from '../../numerics/extrapolation.js';
import { STEP, SYSTEM, SYSTEM_SIZE } from '../../numerics/layout.js';
import type { Tables } from '../batch/tables.js';
import { type Job, VALUE } from '../plan/job.js';
import { type Level, type Plan, remember } from '../plan/plan.js';
import type { Weights } from './safeguards.js';

const EXTRAPOLATIONS = new Map<number, Extrapolation>();

/** The last four levels of a plan. It extrapolates from them, and adds up the terms of safeguards.ts at one point. */
export class Window {
  readonly level: Level;
  readonly refinement: number;
  readonly weights: Extrapolation;
  /** The values of the four levels, and those of the job. */
  private readonly first: Float64Array;
  private readonly second: Float64Array;
  private readonly third: Float64Array;
  private readonly fourth: Float64Array;
  private readonly results: Float64Array;
  private readonly rough: Float32Array;
  private readonly roughBefore: Float32Array;
  /** Of the point looked at. */
  point = 0;
  tau = 0.5;
  private solve = -1;
  private time = -1;
  private steps = 0.5;
  /** What makes a term small, and the factors of its kinds. */
  private small = 0.5;
  private wide = 0.5;
  private strength = 0.5;
  private stuck = 0.5;
  /** Of the channel compared last. */
  private lesser = 0.5;
  private earlier = 0.5;
  private change = 0.5;

  /** @param tables the readings of the level `index` and of the three before, coarsest first */
  constructor(
    private readonly job: Job,
    private readonly plan: Plan,
    index: number,
    readonly tables: readonly Tables[],
  ) {
    this.first = tables[0].values;
    this.second = tables[1].values;
    this.third = tables[2].values;
    this.fourth = tables[3].values;
    this.results = job.values;
    this.rough = tables[3].roughness;
    this.roughBefore = tables[2].roughness;
    this.level = plan.level(index);
    this.refinement = REFINEMENTS[index];
    this.weights = remember(EXTRAPOLATIONS, job.american ? -index : index, () => extrapolation(index, job.american));
  }

  lookAt(solve: number, point: number): void {
    const { job } = this;
    this.point = point;
    if (solve === this.solve && job.time[point] === this.time) return;
    this.solve = solve;
    this.time = job.time[point];
    const { systems } = job;
    const row = solve * SYSTEM_SIZE;
    const { tau, steps } = this.level.grid.stencils[this.time];
    // An early time of a surface has had the steps of a coarser level.
    const m = Math.min(this.refinement, steps / this.plan.baseSteps);
    const freezing = (systems[row + SYSTEM.a] + systems[row + SYSTEM.d0]) * tau;
    this.tau = tau;
    this.steps = steps;
    this.small = this.isDeep() ? 0 : 1 / (m * m * m * (job.american ? 1 : m));
    this.wide = 2 * systems[row + SYSTEM.diffusion] * tau;
    this.strength = 2.5 * job.size[point] * Math.abs(systems[row + SYSTEM.gamma]);
    this.stuck = freezing / (1 + freezing + systems[row + SYSTEM.c] * tau);
  }

  /** Writes a channel's extrapolated value in the job, and returns it. */
  extrapolate(channel: number): number {
    const at = this.point * this.job.channels + channel;
    const value = this.combine(this.first[at], this.second[at], this.third[at], this.fourth[at]);
    this.results[at] = value;
    return value;
  }

  /** Extrapolates any quantity from its values on the four levels. */
  combine(first: number, second: number, third: number, last: number): number {
    const { weights } = this;
    const b = second - last;
    const c = third - last;
    this.lesser = Math.abs(weights.valueB * b + weights.lesserC * c);
    this.earlier = Math.abs(weights.earlierA * (first - last) + weights.earlierB * b + weights.earlierC * c);
    this.change = Math.abs(c);
    return last + weights.valueB * b + weights.valueC * c;
  }

  /** The error of what was combined last, by the differences between its levels alone. */
  comparedError(w: Pick<Weights, 'lesser' | 'earlier' | 'change'>): number {
    return w.lesser * this.lesser + w.earlier * this.earlier + (w.change * this.change) / this.refinement;
  }

  /** The error of the channel extrapolated last, whose usual size this is. */
  derivativeError(w: Weights, channel: number, usual: number): number {
    const at = this.point * this.job.channels + channel;
    const rough = w.rough * Math.abs(this.rough[at]) + w.roughBefore * Math.abs(this.roughBefore[at]);
    return rough + this.sharedTerms(w, usual, Math.abs(this.results[at]));
  }

  /** Extrapolates p and q, and returns the error of the worse. */
  priceError(w: Weights): number {
    const { job, point } = this;
    const at = point * job.channels + VALUE;
    const p = this.extrapolate(VALUE);
    const { lesser, earlier, change } = this;
    const q = this.extrapolate(VALUE + 1);
    this.lesser = Math.max(this.lesser, lesser);
    this.earlier = Math.max(this.earlier, earlier);
    this.change = Math.max(this.change, change);
    const last = this.rough;
    const before = this.roughBefore;
    const error =
      w.rough * Math.max(Math.abs(last[at]), Math.abs(last[at + 1])) +
      w.roughBefore * Math.max(Math.abs(before[at]), Math.abs(before[at + 1])) +
      this.sharedTerms(w, job.size[point], Math.max(Math.abs(p), Math.abs(q)));
    if (this.small === 0) return error;
    return error + this.shockTerms(w, p - q) + (job.american ? this.exerciseTerms(w, p, p - q) : 0);
  }

  /** Whether the point is well inside the exercise region, where the price is exact. */
  private isDeep(): boolean {
    const at = this.point * this.job.channels + VALUE;
    return this.job.american && this.tables[3].noise[at] + this.tables[2].noise[at] === 0;
  }

  private sharedTerms(w: Weights, size: number, value: number): number {
    const { stuck } = this;
    const far = Math.min(this.job.distance[this.point], 3);
    const ofChange = w.change + w.farChange * far * far + w.stuckChange * stuck;
    const ofSize =
      w.size +
      w.wide * this.wide +
      w.far * Math.min(far, 1.5) +
      w.strength * Math.min(this.strength, 6) +
      w.stuck * stuck;
    const compared = w.lesser * this.lesser + w.earlier * this.earlier + (ofChange * this.change) / this.refinement;
    return compared + this.small * (ofSize * size + w.value * value);
  }

  private shockTerms(w: Weights, gap: number): number {
    const { job, point, tau, steps, strength } = this;
    const row = this.solve * SYSTEM_SIZE;
    const a = job.systems[row + SYSTEM.a] * tau;
    const c = job.systems[row + SYSTEM.c] * tau;
    const first = job.american ? 1 / (steps * steps) : this.level.grid.table[STEP.tau] / tau;
    const size = job.size[point];
    const shocks = 1 + (a + c) * first;
    const transient = (size * a * first * first) / (shocks * shocks);
    if (this.plan.regime === 'mild') return w.transient * transient;
    const gamma = job.systems[row + SYSTEM.gamma];
    const square = job.distance[point] * job.distance[point];
    const bell = Math.exp(-square / 4);
    const kept = Math.min(1 / Math.abs(gamma), size * Math.sqrt(first)) * c * first;
    // There is a front only where the gap is not small beside 1/γ.
    const steep = Math.abs(gamma * gap);
    const gate = (Math.min(1, (strength * strength) / (4 * c + 1e-30)) * bell * steep) / (1 + steep);
    const pace = Math.min(c, 4 * strength) / steps;
    return (
      transient * (w.transient + (w.strongTransient * Math.min(strength, 6) * bell) / Math.sqrt(first)) +
      (w.ratchet * kept) / ((1 + square / (4 * first)) * (1 + c * Math.exp(Math.min(-gamma * gap, 60)))) +
      (w.front * gate * pace * pace) / ((1 + pace * pace) * Math.abs(gamma)) +
      (w.frontChange * this.change * gate * pace) / (1 + pace)
    );
  }

  private exerciseTerms(w: Weights, timeValue: number, gap: number): number {
    const { job, point, refinement } = this;
    const { sign, rate, yield: dividend, owed } = job.obstacles[this.solve];
    const spot = job.spot[point];
    const size = job.size[point];
    // A price far out of the money owes little to exercise.
    const share = Math.sqrt(Math.min(Math.abs(timeValue + Math.max(sign * (spot - 1), 0)) / size, 1));
    const growth = Math.abs(rate) * Math.exp(rate) + Math.abs(dividend) * Math.max(sign * spot, 1);
    const near = 1 / (1 + (10 * job.distance[point]) ** 2);
    const jam = w.jam * this.stuck * Math.min(this.strength, 6);
    const kinks =
      w.dividend * Math.min(owed[owed.length - 1], size) + size * (w.near * near + jam) + w.nearPasting * near * growth;
    const { a, gamma } = job.system(this.solve);
    // It counts only where the gap is of the order of 1/γ, and shocks come often enough to hold p down.
    const layer = gamma > 0 && gap > 0 ? Math.min(a * Math.expm1(Math.min(gamma * gap, 60)), 1) / gamma : 0;
    const pace = ((gamma * growth) / this.steps) ** 2;
    const reach = Math.min((gamma * growth * size) / refinement ** 2, 1);
    const drag = layer * ((w.drag * pace) / (1 + pace) + w.coarseDrag * reach);
    return drag + (share * (growth * (w.pasting + w.coarsePasting / refinement) + kinks)) / (refinement * refinement);
  }
}
