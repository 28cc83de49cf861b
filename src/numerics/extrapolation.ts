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

/** How many levels one extrapolation reads. */
export const LEVELS = 4;

export interface Extrapolation {
  /**
   * Three rows of weights over the four levels, coarsest first. The first gives the result: the last three levels, with
   * two error terms cancelled. The others give its differences from two lesser results. Either passes through zero
   * somewhere in a large sweep; they are of different orders, so they seldom do so together.
   */
  readonly weights: Float64Array;
  /** How much the result amplifies rounding errors. */
  readonly gain: number;
}

/** For errors of second order in 1/refinement. */
export function extrapolation(refinements: readonly number[]): Extrapolation {
  const over = (from: number, to: number): number[] => {
    const weights = richardsonWeights(refinements.slice(from, to), 2);
    return refinements.map((_, i) => weights[i - from] ?? 0);
  };
  const difference = (share: number, a: number[], b: number[]): number[] => a.map((x, i) => share * (x - b[i]));
  const value = over(1, 4);
  return {
    weights: Float64Array.of(...value, ...difference(2, value, over(2, 4)), ...difference(1, value, over(0, 3))),
    gain: value.reduce((sum, weight) => sum + Math.abs(weight), 0),
  };
}
