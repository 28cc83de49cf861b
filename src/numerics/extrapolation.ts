/**
 * Richardson's weights: they sum to 1 and cancel the error terms h^order, h^(order + 1), … between values found with
 * h proportional to 1/refinement, one term for each value after the first.
 */
export function richardsonWeights(refinements: readonly number[], order: number): number[] {
  const weights = refinements.map((m, i) =>
    refinements.reduce((weight, other, k) => (k === i ? weight : weight / (1 / other - 1 / m)), m ** order),
  );
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  return weights.map((weight) => weight / total);
}

/** Cells and steps on each level are these multiples of a plan's base counts. */
export const REFINEMENTS = [3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512, 768, 1024];

/** How many levels one extrapolation reads. */
export const WINDOW = 4;

/**
 * Weights on the differences A, B and C of a window's first three levels from its last. `value` corrects the last. The
 * others give the result's differences from two lesser results: one from the last two levels alone, whose weight on B is
 * `valueB`, and the one that the level before gave. Either passes through zero somewhere in a large sweep, but they
 * seldom do so together.
 */
export interface Extrapolation {
  readonly valueB: number;
  readonly valueC: number;
  readonly lesserC: number;
  readonly earlierA: number;
  readonly earlierB: number;
  readonly earlierC: number;
  /** How much the result amplifies rounding errors. */
  readonly gain: number;
}

/**
 * For errors of second order, on the window that ends with the level `last`.
 * @param erratic whether part of the error has no expansion, as beside a free boundary. A second term cannot be
 *   cancelled then, and two levels far apart amplify that part least.
 */
export function extrapolation(last: number, erratic: boolean): Extrapolation {
  const over = (...levels: number[]): Float64Array => {
    const refinements = levels.map((k) => REFINEMENTS[last + 1 - WINDOW + k]);
    const weights = richardsonWeights(refinements, 2);
    return Float64Array.from({ length: WINDOW }, (_, k) => weights[levels.indexOf(k)] ?? 0);
  };
  const value = erratic ? over(1, 3) : over(1, 2, 3);
  const earlier = erratic ? over(0, 2) : over(0, 1, 2);
  return {
    valueB: value[1],
    valueC: value[2],
    lesserC: value[2] - over(2, 3)[2],
    earlierA: -earlier[0],
    earlierB: value[1] - earlier[1],
    earlierC: value[2] - earlier[2],
    gain: value.reduce((sum, weight) => sum + Math.abs(weight), 0),
  };
}
