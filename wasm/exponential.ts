// exp(x) = 2^n·(1 + expm1(r)), with n = round(x/ln 2) and r = x − n·ln 2, for |x| < 87, or 708 in f64.
import { constant, EXP, GROWTH, STRIDE, X } from './state';
import { add, mad, mul, power, splat, sub } from './vector';

/** Adding this leaves n plus the exponent's bias in the low bits. */
const ROUNDER: f64 = DOUBLE ? 6755399441056767 : 12583039;

/** The series of (expm1(r) − r − r²/2 − r³/6)/r⁴, to f64's precision. */
function longTail(r: v128): v128 {
  const square = mul(r, r);
  let sum = mad(r, splat(1.0 / 6227020800), splat(1.0 / 479001600));
  sum = mad(sum, square, mad(r, splat(1.0 / 39916800), splat(1.0 / 3628800)));
  sum = mad(sum, square, mad(r, splat(1.0 / 362880), splat(1.0 / 40320)));
  sum = mad(sum, square, mad(r, splat(1.0 / 5040), splat(1.0 / 720)));
  return mad(sum, square, mad(r, splat(1.0 / 120), splat(1.0 / 24)));
}

/** expm1(r), in f32 to 4e-7 of itself. The coefficients are passed in, so that a loop keeps them in registers. */
function series(r: v128, c2: v128, c3: v128, c4: v128, c5: v128, c6: v128): v128 {
  const square = mul(r, r);
  const tail = DOUBLE ? longTail(r) : mad(mad(r, c6, c5), r, c4);
  return mad(mad(tail, square, mad(r, c3, c2)), square, r);
}

/** Sets EXP to exp(X) and GROWTH to scale·expm1(X) on the nodes from `start` up to `end`. */
export function exponentiate(start: usize, end: usize, scale: v128): void {
  const one = constant(1);
  const log2e = constant(Math.LOG2E);
  const ln2 = constant(Math.LN2);
  const rounder = constant(ROUNDER);
  const c2 = constant(1.0 / 2);
  const c3 = constant(1.0 / 6);
  const c4 = constant(1.0 / 24);
  const c5 = constant(1.0 / 120);
  const c6 = constant(1.0 / 720);
  for (let node = start; node < end; node += STRIDE) {
    const x = v128.load(node, X);
    const biased = mad(x, log2e, rounder);
    const whole = power(biased);
    const rest = mul(whole, series(sub(x, mul(sub(biased, rounder), ln2)), c2, c3, c4, c5, c6));
    v128.store(node, add(whole, rest), EXP);
    v128.store(node, mul(add(sub(whole, one), rest), scale), GROWTH);
  }
}

/** Below this |X|, n is 0. */
export const SMALL: f64 = 0.34;

/** Gives the very same bits with less work, where every |X| is small. */
export function exponentiateSmall(start: usize, end: usize, scale: v128): void {
  const one = constant(1);
  const c2 = constant(1.0 / 2);
  const c3 = constant(1.0 / 6);
  const c4 = constant(1.0 / 24);
  const c5 = constant(1.0 / 120);
  const c6 = constant(1.0 / 720);
  for (let node = start; node < end; node += STRIDE) {
    const rest = series(v128.load(node, X), c2, c3, c4, c5, c6);
    v128.store(node, add(one, rest), EXP);
    v128.store(node, mul(rest, scale), GROWTH);
  }
}
