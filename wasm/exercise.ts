// Early exercise, as a condition on each step. src/backends/reference/exercise.ts is its plain statement.
import { OBSTACLE_LEVEL, OBSTACLE_SLOPE, SYSTEM_TWO_SIDED } from './generated/layout';
import { constant, field, G, LEAST, MONEYNESS, OBSTACLE, P, STRIDE, SYSTEM, TRIAL } from './state';
import { abs, add, below, greater, lesser, mad, mul, splat, sub } from './vector';

/** A node this near its bound, as a share of the numbers involved, may be pinned or not. */
export const TIE: f64 = DOUBLE ? 1e-14 : 1e-6;

/** Sets each node's bound for the step. */
export function setBounds(start: usize, end: usize): void {
  const slope = field(OBSTACLE, OBSTACLE_SLOPE);
  const level = field(OBSTACLE, OBSTACLE_LEVEL);
  const zero = constant(0);
  for (let node = start; node < end; node += STRIDE) {
    const moneyness = v128.load(node, MONEYNESS);
    const obstacle = add(mad(slope, moneyness, lesser(moneyness, zero)), level);
    v128.store(node, sub(obstacle, v128.load(node, P)), LEAST);
  }
}

export function twoSidedLanes(): v128 {
  return below(splat(0), field(SYSTEM, SYSTEM_TWO_SIDED));
}

export function leastQ(node: usize): v128 {
  return add(v128.load(node, LEAST), v128.load(node, G));
}

/** The lanes in which Q is expected to end on its bound, where it would otherwise obey ΔG = follow·ΔP − lag. */
export function holdsFrozen(node: usize, follow: v128, lag: v128): v128 {
  const trial = greater(v128.load(node, TRIAL), v128.load(node, LEAST));
  return below(add(sub(trial, mul(follow, trial)), lag), leastQ(node));
}

/** The lanes in which P is expected to end on its bound. */
export function isExpected(node: usize): v128 {
  return below(v128.load(node, TRIAL), v128.load(node, LEAST));
}

/** The lanes in which the solve has clearly found otherwise, where `free` is ΔP before its bound acts. */
export function isUnexpected(node: usize, free: v128, tie: v128): v128 {
  const least = v128.load(node, LEAST);
  const isClear = below(mul(tie, add(abs(v128.load(node, P)), abs(least))), abs(sub(free, least)));
  return v128.and(isClear, v128.xor(below(free, least), isExpected(node)));
}

export function boundP(node: usize, dP: v128): v128 {
  return greater(dP, v128.load(node, LEAST));
}

export function boundG(node: usize, dP: v128, dG: v128): v128 {
  return lesser(dG, sub(sub(dP, v128.load(node, LEAST)), v128.load(node, G)));
}
