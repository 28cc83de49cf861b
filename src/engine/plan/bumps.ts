// The problems that are solved beside a set's own, on its mesh, for the columns that are differences of prices.
import { timeValueSize } from '../../model/contract.js';
import type { Problem } from '../../model/problem.js';
import type { Extra } from '../types.js';

/** A problem that a bump can change, with the rate times the maturity. */
export type Variant = { -readonly [Field in keyof Problem]: Problem[Field] } & { rate: number };

/** A field of the problem, the two sides of the trade, or γ = 0. */
export type Bump = 'deviation' | 'gamma' | 'a' | 'c' | 'rate' | 'sides' | 'neutral';

/** A column that is w₁·(V₁ − V) + w₂·(V₂ − V), over the time values of the set and of the members `first` and the next. */
export interface Difference {
  readonly bump: Bump;
  readonly first: number;
  readonly frozen: 0 | 1;
}

const BUMPS: Partial<Record<Extra, readonly [Bump, 0 | 1]>> = {
  dp_dsigma: ['deviation', 0],
  dp_dgamma: ['gamma', 0],
  dp_dnu01: ['a', 0],
  dp_dnu10: ['c', 0],
  dq_dsigma: ['deviation', 1],
  dq_dgamma: ['gamma', 1],
  dq_dnu01: ['a', 1],
  dq_dnu10: ['c', 1],
  vega: ['deviation', 0],
  rho: ['rate', 0],
  spread: ['sides', 0],
  neutral: ['neutral', 0],
};

/** A bump, as a share of the parameter: large beside rounding, small for the differences' own error. */
export const BUMP = 0.01;
/** Up to this γ times the size of the time value, the spread is proportional to γ, to 0.2%. */
const LINEAR_SPREAD = 0.15;

/** The members of each set's solve. The set itself is member 0. */
export class Members {
  /** By member. */
  readonly bumps: (Bump | undefined)[] = [undefined];
  readonly differences = new Map<Extra, Difference>();

  constructor(extras: readonly Extra[], american: boolean) {
    for (const extra of extras) {
      const [bump, frozen = 0] = BUMPS[extra] ?? [];
      // The rate moves only the forward and the discount of a European price.
      if (!bump || (bump === 'rate' && !american)) continue;
      if (!this.bumps.includes(bump)) this.bumps.push(...(bump === 'neutral' ? [bump] : [bump, bump]));
      if (bump !== 'neutral') this.differences.set(extra, { bump, first: this.bumps.indexOf(bump), frozen });
    }
  }

  get count(): number {
    return this.bumps.length;
  }

  /** Changes a set's problem into that of a member, and returns the member's weight in its difference. */
  apply(member: number, problem: Variant): number {
    const bump = this.bumps[member];
    if (bump === 'neutral') problem.gamma = 0;
    if (!bump || bump === 'neutral') return 0;
    const isFirst = this.bumps[member - 1] !== bump;
    const size = timeValueSize(problem.contract, problem.deviation) || 1;
    if (bump === 'sides') {
      const given = Math.abs(problem.gamma);
      problem.gamma = (isFirst ? -1 : 1) * Math.max(given, LINEAR_SPREAD / size);
      return -given / problem.gamma;
    }
    // A parameter near 0 is bumped by a share of the value at which it begins to matter. Strong aversion magnifies a
    // small rate of shocks by up to exp(γ·size).
    const shocks = Math.max(0.25 * Math.exp(-Math.abs(problem.gamma) * size), 1e-4);
    const least = bump === 'gamma' ? 1 / size : bump === 'a' || bump === 'c' ? shocks : 0;
    const step = BUMP * (bump === 'rate' ? problem.deviation / 4 : Math.max(Math.abs(problem[bump]), least));
    // Both lie above where a rate of shocks would turn negative. The weights give the slope of the parabola.
    const isCentred = bump === 'gamma' || bump === 'rate' || problem[bump] > step;
    const [own, other] = isCentred ? (isFirst ? [-1, 1] : [1, -1]) : isFirst ? [1, 2] : [2, 1];
    problem[bump] += own * step;
    return other / (own * (other - own) * step);
  }
}
