// One step of `bdf2`. src/backends/reference/bdf2.ts is its plain statement. It is a few short loops over the nodes,
// each of which keeps its values in registers, and which a processor can overlap with their own next iterations.
import { CARRY, FREEZE, INERTIA, RATIO, THAW } from './coefficients';
import {
  boundG,
  boundP,
  holdsFrozen,
  isExpected,
  isUnexpected,
  leastQ,
  setBounds,
  TIE,
  twoSidedLanes,
} from './exercise';
import { exponentiate, exponentiateSmall, SMALL } from './exponential';
import { MAX_ITERATIONS, SYSTEM_A, SYSTEM_C, SYSTEM_GAMMA, SYSTEM_SETTLED } from './generated/layout';
import {
  BASE,
  CARRIED_P,
  CARRIED_Q,
  constant,
  EXP,
  FOLLOW,
  field,
  G,
  GROWTH,
  LAG,
  LEAD,
  LEAST,
  LINK,
  LOWER,
  once,
  P,
  SOURCE,
  STRIDE,
  SYSTEM,
  TARGET,
  TRIAL,
  UPPER,
  X,
} from './state';
import { abs, add, below, choose, clamp, div, greater, lesser, mad, mul, splat, sub } from './vector';

const SATURATED: f64 = 40;
/** Products of exp(x) do not overflow up to here. */
const LARGEST_X: f64 = DOUBLE ? 300 : 60;

/**
 * Linearises the reaction, eliminates q, and makes the forward sweep of Thomas's algorithm, whose chain of divisions the
 * rest then hides. `spare` is the share of the last row's diagonal that its upper coupling leaves, so no pivot involves a
 * subtraction.
 */
function eliminate(start: usize, end: usize, step: usize, pins: bool): void {
  const one = constant(1);
  const inertia = v128.load(step, INERTIA);
  const freeze = v128.load(step, FREEZE);
  const thaw = v128.load(step, THAW);
  let spare = one;
  let base = splat(0);
  let behind = splat(0);
  for (let node = start; node < end; node += STRIDE) {
    const E = v128.load(node, EXP);
    const growth = v128.load(node, GROWTH);
    const lead = v128.load(node, LEAD);
    const share = div(one, add(E, thaw));
    let follow = mul(E, share);
    let lag = mad(follow, v128.load(node, CARRIED_Q), mul(share, mul(thaw, sub(growth, lead))));
    v128.store(node, follow, FOLLOW);
    v128.store(node, lag, LAG);
    if (AMERICAN) {
      const held = holdsFrozen(node, follow, lag);
      follow = choose(held, one, follow);
      lag = choose(held, leastQ(node), lag);
    }
    const pull = mul(freeze, E);
    const push = mad(pull, add(lag, lead), sub(v128.load(node, CARRIED_P), mul(freeze, growth)));
    const lower = v128.load(node, LOWER);
    const upper = v128.load(node, UPPER);
    const ahead = sub(v128.load(node, STRIDE + P), v128.load(node, P));
    const spread = add(v128.load(node, SOURCE), sub(mul(upper, ahead), mul(lower, behind)));
    const excess = mad(pull, follow, inertia);
    const passed = mul(lower, spare);
    const pivot = div(one, add(passed, add(excess, upper)));
    spare = mul(add(passed, excess), pivot);
    base = mul(mad(lower, base, add(spread, push)), pivot);
    behind = ahead;
    v128.store(node, base, BASE);
    v128.store(node, mul(upper, pivot), LINK);
    if (AMERICAN && pins) {
      const pinned = v128.and(twoSidedLanes(), isExpected(node));
      spare = choose(pinned, one, spare);
      base = choose(pinned, v128.load(node, LEAST), base);
    }
  }
}

function changeOfGap(node: usize, dP: v128): v128 {
  const dG = sub(mul(v128.load(node, FOLLOW), dP), v128.load(node, LAG));
  return AMERICAN ? boundG(node, dP, dG) : dG;
}

/** Substitutes back, takes the step, and carries it into the next, whose row this is. Returns the largest |X|. */
function advance(start: usize, end: usize, next: usize): v128 {
  const gamma = field(SYSTEM, SYSTEM_GAMMA);
  const ratio = v128.load(next, RATIO);
  const carry = v128.load(next, CARRY);
  const keep = once(mul(carry, v128.load(next, INERTIA)));
  const magnitude = once(v128.not(splat(-0.0)));
  let dP = splat(0);
  let largest = splat(0);
  for (let node = end - STRIDE; <isize>node >= <isize>start; node -= STRIDE) {
    dP = mad(v128.load(node, LINK), dP, v128.load(node, BASE));
    if (AMERICAN) dP = boundP(node, dP);
    const dG = changeOfGap(node, dP);
    const gap = add(v128.load(node, G), dG);
    const lead = mul(ratio, dG);
    const x = mul(gamma, add(gap, lead));
    v128.store(node, add(v128.load(node, P), dP), P);
    v128.store(node, gap, G);
    v128.store(node, mul(keep, dP), CARRIED_P);
    v128.store(node, mul(carry, sub(dP, dG)), CARRIED_Q);
    if (AMERICAN) v128.store(node, mul(ratio, dP), TRIAL);
    v128.store(node, lead, LEAD);
    v128.store(node, x, X);
    largest = greater(largest, v128.and(x, magnitude));
  }
  return largest;
}

/** A rate of zero leaves the gap unbounded on one side, where the only exponential that counts has died away. */
function limitOf(rate: i32, sign: f64, otherwise: f64): v128 {
  return once(choose(below(splat(0), field(SYSTEM, rate)), splat(sign * otherwise), splat(sign * SATURATED)));
}

function lineariseAt(node: usize, x: v128, inverseGamma: v128): void {
  v128.store(node, x, X);
  v128.store(node, sub(mul(x, inverseGamma), v128.load(node, G)), LEAD);
}

/** Keeps the extrapolated X within 1 of where the last step left it. */
function restrain(start: usize, end: usize, inverseGamma: v128): void {
  const gamma = field(SYSTEM, SYSTEM_GAMMA);
  const one = constant(1);
  const low = limitOf(SYSTEM_C, -1, LARGEST_X);
  const high = limitOf(SYSTEM_A, 1, LARGEST_X);
  for (let node = start; node < end; node += STRIDE) {
    const now = mul(gamma, v128.load(node, G));
    lineariseAt(node, clamp(clamp(v128.load(node, X), sub(now, one), add(now, one)), low, high), inverseGamma);
  }
}

/** Substitutes back without taking the step. Returns the lanes that have not settled. */
function review(start: usize, end: usize, pins: bool): v128 {
  const gamma = field(SYSTEM, SYSTEM_GAMMA);
  const low = limitOf(SYSTEM_C, -1, Infinity);
  const high = limitOf(SYSTEM_A, 1, Infinity);
  const tie = constant(TIE);
  let dP = splat(0);
  let move = splat(0);
  let surprised = splat(0);
  for (let node = end - STRIDE; <isize>node >= <isize>start; node -= STRIDE) {
    dP = mad(v128.load(node, LINK), dP, v128.load(node, BASE));
    if (AMERICAN) {
      v128.store(node, dP, EXP);
      if (pins) surprised = v128.or(surprised, isUnexpected(node, dP, tie));
      dP = boundP(node, dP);
    }
    const to = clamp(mul(gamma, add(v128.load(node, G), changeOfGap(node, dP))), low, high);
    move = greater(move, abs(sub(to, v128.load(node, X))));
    v128.store(node, to, TARGET);
  }
  const moving = v128.not(below(move, field(SYSTEM, SYSTEM_SETTLED)));
  return AMERICAN ? v128.or(moving, v128.and(surprised, twoSidedLanes())) : moving;
}

/** Moves X towards its target in those lanes, but by less than 3 in a direction in which an exponential grows. */
function relinearise(start: usize, end: usize, inverseGamma: v128, moving: v128, opening: v128): void {
  const zero = constant(0);
  const one = constant(1);
  const third = constant(1.0 / 3);
  const low = constant(-LARGEST_X);
  const high = constant(LARGEST_X);
  for (let node = start; node < end; node += STRIDE) {
    const from = v128.load(node, X);
    const to = v128.load(node, TARGET);
    const safe = clamp(to, lesser(from, zero), greater(from, zero));
    const damped = add(safe, div(sub(to, safe), mad(abs(sub(to, safe)), third, one)));
    lineariseAt(node, choose(moving, clamp(damped, low, high), from), inverseGamma);
    if (AMERICAN) {
      const found = v128.load(node, EXP);
      const trial = v128.load(node, TRIAL);
      v128.store(node, choose(moving, choose(opening, greater(found, trial), found), trial), TRIAL);
    }
  }
}

/**
 * Takes one step. A lane that has settled repeats the same sums while the others go on, so its results never depend
 * on theirs.
 * @param step its row of coefficients, which the next step's follows
 * @returns the lanes that have been unsound, of which `failed` were so before
 */
export function takeStep(newton: bool, start: usize, end: usize, step: usize, inverseGamma: v128, failed: v128): v128 {
  const pins: bool = AMERICAN ? newton && v128.any_true(twoSidedLanes()) : false;
  const isSmall = !newton && !v128.any_true(v128.not(below(v128.load(end, TARGET), splat(SMALL))));
  if (AMERICAN) setBounds(start, end);
  if (newton) restrain(start, end, inverseGamma);
  let moving = splat(0);
  // The lanes that have had only their first solve, which has no pins.
  let opening = splat(0);
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    if (iteration > 0) relinearise(start, end, inverseGamma, moving, opening);
    if (isSmall) exponentiateSmall(start, end, inverseGamma);
    else exponentiate(start, end, inverseGamma);
    eliminate(start, end, step, pins && iteration > 0);
    if (!newton) break;
    opening = pins && iteration === 0 ? twoSidedLanes() : splat(0);
    moving = v128.andnot(v128.or(review(start, end, pins), opening), failed);
    if (!v128.any_true(moving)) break;
  }
  const largest = advance(start, end, step + STRIDE);
  v128.store(end, largest, TARGET);
  return v128.or(failed, newton ? moving : v128.not(below(largest, splat(SATURATED))));
}
