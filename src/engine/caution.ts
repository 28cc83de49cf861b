/**
 * How far an error estimate is trusted. Differences between levels can be small by accident, so the estimate is a
 * multiple of them, and never less than the error that such a mesh is known to leave. bench/accuracy.js tests the
 * constants.
 */
import type { Break } from '../model/contract.js';

export interface Caution {
  /** The factor of safety on the differences. */
  readonly factor: number;
  /** Whether the differences of the rung before must be small as well. */
  readonly twice: boolean;
}

export const CAUTIONS = {
  /** One kink, under mild aversion. */
  plain: { factor: 1, twice: false },
  /** Several kinks, under mild aversion. */
  smooth: { factor: 2.5, twice: false },
  /** Jumps and strong aversion leave fronts in q, near which convergence is irregular. */
  rough: { factor: 4, twice: true },
} satisfies Record<string, Caution>;

/** Past this many deviations from every strike, no time value is left. */
const FAR = 7;

/** The distance from the spot to the nearest strike, in units of σ√T. */
export function distanceOf(breaks: readonly Break[], spot: number, deviation: number): number {
  let nearest = Number.POSITIVE_INFINITY;
  for (let k = 0; k < breaks.length; k++) nearest = Math.min(nearest, Math.abs(Math.log(spot / breaks[k].at)));
  return nearest / deviation;
}

/** The factor of safety that a distance calls for: cells widen away from a strike, and settle into their order later. */
export function tailFactor(distance: number): number {
  return 1 + Math.min(distance, 2);
}

/** The least error claimed for a time value of this size, times the cube of the finest level's refinement. */
export function leastError(size: number, gamma: number, distance: number): number {
  const share = 0.006 + 0.01 * Math.min(Math.abs(gamma) * size, 6) + 0.03 * distance;
  return distance > FAR ? 0 : tailFactor(distance) * share * size;
}
