import { type Extrapolation, extrapolation, REFINEMENTS } from '../../numerics/extrapolation.js';
import { STEP, SYSTEM, SYSTEM_SIZE } from '../../numerics/layout.js';
import { CHANNEL_SIZE } from '../../numerics/reading.js';
import type { Tables } from '../batch/tables.js';
import { type Level, type Plan, remember } from '../plan/plan.js';
import { CURVATURE, FROZEN, type Problems, RATE, SLOPE, VALUE } from '../plan/problems.js';
import { type AtPoint, greekExerciseTerms, priceExerciseTerms } from './exercise-terms.js';
import type { Weights } from './safeguards.js';

const EXTRAPOLATIONS = new Map<number, Extrapolation>();
/** By channel: what `measureDerivatives` found last. */
export const USUAL = new Float64Array(CHANNEL_SIZE);

/** The last four levels of a plan. It extrapolates from them, and adds up the terms of safeguards.ts at one point. */
export class Window implements AtPoint {
  readonly level: Level;
  readonly refinement: number;
  readonly weights: Extrapolation;
  /** The values of the four levels, and the results. */
  private readonly first: Float64Array;
  private readonly second: Float64Array;
  private readonly third: Float64Array;
  private readonly fourth: Float64Array;
  private readonly results: Float64Array;
  private readonly rough: Float32Array;
  private readonly roughBefore: Float32Array;
  /** Of the point looked at. */
  point = 0;
  private tau = 0.5;
  private deviation = 0.5;
  solve = -1;
  private time = -1;
  steps = 0.5;
  /** The first step's share of the time. */
  private firstStep = 0.5;
  /** What makes a term small, and the factors of its kinds. */
  small = 0.5;
  private wide = 0.5;
  private strength = 0.5;
  cappedStrength = 0.5;
  stuck = 0.5;
  private transient = 0.5;
  /** The weights of the change between levels and of the usual size, as `weigh` left them. */
  private ofChange = 0.5;
  private ofSize = 0.5;
  /** Of the quantity compared last. */
  private lesser = 0.5;
  private earlier = 0.5;
  change = 0.5;
  /** Its error, once that has been estimated. It is kept here since V8 allocates a number that a call returns. */
  estimate = 0.5;

  /** @param tables the values of the level `index` and of the three before, coarsest first */
  constructor(
    readonly problems: Problems,
    private readonly plan: Plan,
    index: number,
    readonly tables: readonly Tables[],
  ) {
    this.first = tables[0].values;
    this.second = tables[1].values;
    this.third = tables[2].values;
    this.fourth = tables[3].values;
    this.results = problems.values;
    this.rough = tables[3].roughness;
    this.roughBefore = tables[2].roughness;
    this.level = plan.level(index);
    this.refinement = REFINEMENTS[index];
    this.weights = remember(EXTRAPOLATIONS, problems.american ? -index : index, () =>
      extrapolation(index, problems.american),
    );
  }

  lookAt(solve: number, point: number): void {
    this.point = point;
    if (solve !== this.solve || this.problems.time[point] !== this.time) this.turnTo(solve);
  }

  /** Writes a channel's extrapolated value among the results. */
  extrapolate(channel: number): void {
    const { weights } = this;
    const at = this.point * this.problems.channels + channel;
    const last = this.fourth[at];
    const b = this.second[at] - last;
    const c = this.third[at] - last;
    this.lesser = Math.abs(weights.valueB * b + weights.lesserC * c);
    this.earlier = Math.abs(weights.earlierA * (this.first[at] - last) + weights.earlierB * b + weights.earlierC * c);
    this.change = Math.abs(c);
    this.results[at] = last + weights.valueB * b + weights.valueC * c;
  }

  /** Extrapolates any quantity from its values on the four levels, and estimates its error by their differences alone. */
  combine([first, second, third, last]: readonly number[], w: Pick<Weights, 'lesser' | 'earlier' | 'change'>): number {
    const { valueB, valueC, lesserC, earlierA, earlierB, earlierC } = this.weights;
    const [a, b, c] = [first - last, second - last, third - last];
    this.estimate =
      w.lesser * Math.abs(valueB * b + lesserC * c) +
      w.earlier * Math.abs(earlierA * a + earlierB * b + earlierC * c) +
      (w.change * Math.abs(c)) / this.refinement;
    return last + valueB * b + valueC * c;
  }

  /** Gathers the weights that the point's channels have in common. */
  weigh(w: Weights): void {
    const { stuck } = this;
    const distance = this.problems.distance[this.point];
    const far = Math.min(distance, 3);
    this.ofChange = (w.change + w.farChange * far * far + w.stuckChange * stuck) / this.refinement;
    const ofPlace = w.size + w.wide * this.wide + w.far * Math.min(far, 1.5);
    this.ofSize = this.small * (ofPlace + w.strength * this.cappedStrength + w.stuck * stuck);
  }

  /** After the prices, extrapolates a derivative and estimates its error, by the weights that were weighed last. */
  estimateDerivative(w: Weights, channel: number): void {
    const at = this.point * this.problems.channels + channel;
    this.extrapolate(channel);
    this.estimate =
      w.rough * Math.abs(this.rough[at]) +
      w.roughBefore * Math.abs(this.roughBefore[at]) +
      (w.lesser * this.lesser + w.earlier * this.earlier + this.ofChange * this.change) +
      (this.ofSize * USUAL[channel] + this.small * w.value * Math.abs(this.results[at]));
    if (this.problems.american && this.small > 0) this.estimate += greekExerciseTerms(this, w, USUAL[channel]);
  }

  /** Extrapolates p and q, and estimates the error of the worse. */
  estimatePrices(w: Weights): void {
    const { problems, point, results, rough, roughBefore } = this;
    const at = point * problems.channels + VALUE;
    this.weigh(w);
    this.extrapolate(VALUE);
    const { lesser, earlier, change } = this;
    this.extrapolate(VALUE + 1);
    this.change = Math.max(this.change, change);
    this.estimate =
      w.rough * Math.max(Math.abs(rough[at]), Math.abs(rough[at + 1])) +
      w.roughBefore * Math.max(Math.abs(roughBefore[at]), Math.abs(roughBefore[at + 1])) +
      w.lesser * Math.max(this.lesser, lesser) +
      w.earlier * Math.max(this.earlier, earlier) +
      this.ofChange * this.change +
      this.ofSize * problems.size[point] +
      this.small * w.value * Math.max(Math.abs(results[at]), Math.abs(results[at + 1]));
    if (this.small === 0) return;
    this.estimate += w.transient * this.transient;
    if (this.plan.regime !== 'mild') this.estimate += this.shockTerms(w, results[at] - results[at + 1]);
    if (problems.american) this.estimate += priceExerciseTerms(this, w);
  }

  /** Finds the usual sizes of the point's derivatives: their sizes near the money. */
  measureDerivatives(): void {
    const { problems, point } = this;
    const size = problems.size[point];
    const perWidth = 1 / (this.deviation * problems.spot[point]);
    USUAL[SLOPE] = USUAL[SLOPE + FROZEN] = size * perWidth;
    USUAL[CURVATURE] = USUAL[CURVATURE + FROZEN] = size * perWidth * perWidth;
    USUAL[RATE] = USUAL[RATE + FROZEN] = size / this.tau;
  }

  /** Finds what the points of one solve and time have in common. */
  private turnTo(solve: number): void {
    const { problems, point } = this;
    this.solve = solve;
    this.time = problems.time[point];
    const { systems } = problems;
    const row = solve * SYSTEM_SIZE;
    const { tau, steps } = this.level.grid.stencils[this.time];
    // An early time of a surface has had the steps of a coarser level.
    const m = Math.min(this.refinement, steps / this.plan.baseSteps);
    const a = systems[row + SYSTEM.a] * tau;
    const c = systems[row + SYSTEM.c] * tau;
    const freezing = a + systems[row + SYSTEM.d0] * tau;
    this.tau = tau;
    this.steps = steps;
    this.firstStep = problems.american ? 1 / (steps * steps) : this.level.grid.table[STEP.tau] / tau;
    this.small = this.isDeep() ? 0 : 1 / (m * m * m * (problems.american ? 1 : m));
    this.wide = 2 * systems[row + SYSTEM.diffusion] * tau;
    this.deviation = Math.sqrt(this.wide);
    this.strength = 2.5 * problems.size[point] * Math.abs(systems[row + SYSTEM.gamma]);
    this.cappedStrength = Math.min(this.strength, 6);
    this.stuck = freezing / (1 + freezing + c);
    const early = this.firstStep / (1 + (a + c) * this.firstStep);
    this.transient = problems.size[point] * a * early * early;
  }

  /** Whether the point is well inside the exercise region, where the price is exact. */
  private isDeep(): boolean {
    const at = this.point * this.problems.channels + VALUE;
    return this.problems.american && this.tables[3].noise[at] + this.tables[2].noise[at] === 0;
  }

  private shockTerms(w: Weights, gap: number): number {
    const { problems, point, steps, strength, firstStep: first } = this;
    const row = this.solve * SYSTEM_SIZE;
    const c = problems.systems[row + SYSTEM.c] * this.tau;
    const size = problems.size[point];
    const gamma = problems.systems[row + SYSTEM.gamma];
    const square = problems.distance[point] * problems.distance[point];
    const bell = Math.exp(-square / 4);
    const kept = Math.min(1 / Math.abs(gamma), size * Math.sqrt(first)) * c * first;
    // There is a front only where the gap is not small beside 1/γ.
    const steep = Math.abs(gamma * gap);
    const gate = (Math.min(1, (strength * strength) / (4 * c + 1e-30)) * bell * steep) / (1 + steep);
    const pace = Math.min(c, 4 * strength) / steps;
    return (
      (w.strongTransient * this.transient * this.cappedStrength * bell) / Math.sqrt(first) +
      (w.ratchet * kept) / ((1 + square / (4 * first)) * (1 + c * Math.exp(Math.min(-gamma * gap, 60)))) +
      (w.front * gate * pace * pace) / ((1 + pace * pace) * Math.abs(gamma)) +
      (w.frontChange * this.change * gate * pace) / (1 + pace)
    );
  }
}
