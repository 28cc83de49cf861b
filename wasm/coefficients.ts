// The coefficients of a run of steps. Each is a long chain of operations, which a processor overlaps only if many steps
// are done together. A step's row has the size of a node's, and its X, EXP and GROWTH, so `exponentiate` serves both.
import { exponentiate } from './exponential';
import {
  STEP_CARRY,
  STEP_LENGTH,
  STEP_RATIO,
  STEP_TAU,
  SYSTEM_A,
  SYSTEM_C,
  SYSTEM_D0,
  SYSTEM_DIFFUSION,
  SYSTEM_GAP,
  SYSTEM_M0,
} from './generated/layout';
import { constant, EXP, field, GROWTH, once, STRIDE, SYSTEM, X } from './state';
import { add, div, greater, lesser, mul, splat, sub } from './vector';

/** The byte offset of the step's row of `STEP`, with a vector for each field. */
export const GIVEN = 48;
export const CARRY = GIVEN + 16 * STEP_CARRY;
export const RATIO = GIVEN + 16 * STEP_RATIO;
/** P's row is divided by ½σ² times the step's length. This is 1 over that. */
export const INERTIA = 112;
/** The step's length times aρ, so divided, and times c/ρ. */
export const FREEZE = 128;
export const THAW = 144;

/** ρ may grow as the exponential of this. Beyond it, a thaw is too slow to count at any X that a step allows. */
const LARGEST_DECAY: f64 = DOUBLE ? 400 : 80;
/** Stands in for the scale of a step that has no length. */
const LEAST_SCALE: f64 = 1e-27;

/** Completes the rows from `start` up to `end`, from what is GIVEN. */
export function findCoefficients(start: usize, end: usize): void {
  const one = constant(1);
  const gap = once(greater(field(SYSTEM, SYSTEM_GAP), splat(1e-10)));
  for (let row = start; row < end; row += STRIDE) {
    v128.store(row, sub(splat(0), lesser(mul(gap, field(row + GIVEN, STEP_TAU)), splat(LARGEST_DECAY))), X);
  }
  exponentiate(start, end, one);
  for (let row = start; row < end; row += STRIDE) {
    const m0 = field(SYSTEM, SYSTEM_M0);
    const decay = mul(v128.load(row, EXP), gap);
    const fall = v128.load(row, GROWTH);
    // ρ = F1/F0
    const rho = div(sub(decay, mul(fall, add(m0, field(SYSTEM, SYSTEM_D0)))), sub(decay, mul(fall, m0)));
    const length = field(row + GIVEN, STEP_LENGTH);
    const inertia = div(one, greater(mul(length, field(SYSTEM, SYSTEM_DIFFUSION)), splat(LEAST_SCALE)));
    v128.store(row, inertia, INERTIA);
    v128.store(row, mul(mul(mul(length, field(SYSTEM, SYSTEM_A)), rho), inertia), FREEZE);
    v128.store(row, div(mul(length, field(SYSTEM, SYSTEM_C)), rho), THAW);
  }
}
