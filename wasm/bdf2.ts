// One step of `bdf2`. src/backends/reference/bdf2.ts is its plain statement. It is a few short loops over the nodes,
// each of which keeps its values in registers, and which a processor can overlap with their own next iterations.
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
import {
  MAX_ITERATIONS,
  STEP_CARRY,
  STEP_LENGTH,
  STEP_TAU,
  SYSTEM_A,
  SYSTEM_C,
  SYSTEM_D0,
  SYSTEM_DIFFUSION,
  SYSTEM_GAMMA,
  SYSTEM_GAP,
  SYSTEM_M0,
  SYSTEM_SETTLED,
} from './generated/layout';
import {
  BASE,
  constant,
  EXP,
  FOLLOW,
  field,
  G,
  GROWTH,
  LAG,
  LAST_G,
  LAST_P,
  LEAST,
  LINK,
  LOWER,
  once,
  P,
  SOURCE,
  STEP,
  STRIDE,
  SYSTEM,
  TARGET,
  TRIAL,
  UPPER,
  X,
} from './state';
import { abs, add, below, choose, clamp, div, greater, lesser, mad, mul, splat, sub } from './vector';

const SATURATED: f64 = 40;
/** Stands in for the scale of a step that has no length. */
const LEAST_SCALE: f64 = 1e-27;
/** Products of exp(x) stay within f32 up to here. */
const LARGEST_X: f64 = 60;

/** Exponentiates −gap·τ on a spare node, from which ρ follows. */
function exponentiateDecay(spare: usize, inverseGamma: v128): void {
  const exponent = mul(greater(field(SYSTEM, SYSTEM_GAP), splat(1e-10)), field(STEP, STEP_TAU));
  v128.store(spare, sub(splat(0), lesser(exponent, splat(80))), X);
  exponentiate(spare, spare + STRIDE, inverseGamma);
}

/** ρ = F1/F0, from the spare node. */
function mertonRatio(spare: usize): v128 {
  const m0 = field(SYSTEM, SYSTEM_M0);
  const decay = mul(v128.load(spare, EXP), greater(field(SYSTEM, SYSTEM_GAP), splat(1e-10)));
  const fall = mul(v128.load(spare, GROWTH), field(SYSTEM, SYSTEM_GAMMA));
  return div(sub(decay, mul(fall, add(m0, field(SYSTEM, SYSTEM_D0)))), sub(decay, mul(fall, m0)));
}

/**
 * Linearises the reaction, eliminates q, and makes the forward sweep of Thomas's algorithm, whose chain of divisions the
 * rest then hides. Each row is divided by ½σ² times the step's length. `spare` is the share of the last row's diagonal
 * that its upper coupling leaves, so no pivot involves a subtraction.
 */
function eliminate(start: usize, end: usize, inverseGamma: v128, rho: v128, pins: bool): void {
  const one = constant(1);
  const twoSided = AMERICAN ? once(twoSidedLanes()) : one;
  const length = field(STEP, STEP_LENGTH);
  const inertia = once(div(one, greater(mul(length, field(SYSTEM, SYSTEM_DIFFUSION)), splat(LEAST_SCALE))));
  const carry = field(STEP, STEP_CARRY);
  const freeze = once(mul(mul(mul(length, field(SYSTEM, SYSTEM_A)), rho), inertia));
  const thaw = once(div(mul(length, field(SYSTEM, SYSTEM_C)), rho));
  const keep = once(mul(carry, inertia));
  let spare = one;
  let base = splat(0);
  let behind = splat(0);
  for (let node = start; node < end; node += STRIDE) {
    const E = v128.load(node, EXP);
    const growth = v128.load(node, GROWTH);
    const offset = sub(v128.load(node, G), mul(v128.load(node, X), inverseGamma));
    const share = div(one, add(E, thaw));
    const lastP = v128.load(node, LAST_P);
    let follow = mul(E, share);
    let lag = mad(follow, mul(carry, sub(lastP, v128.load(node, LAST_G))), mul(share, mul(thaw, add(growth, offset))));
    v128.store(node, follow, FOLLOW);
    v128.store(node, lag, LAG);
    if (AMERICAN) {
      const held = holdsFrozen(node, follow, lag);
      follow = choose(held, one, follow);
      lag = choose(held, leastQ(node), lag);
    }
    const pull = mul(freeze, E);
    const push = mad(pull, sub(lag, offset), sub(mul(keep, lastP), mul(freeze, growth)));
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
      const pinned = v128.and(twoSided, isExpected(node));
      spare = choose(pinned, one, spare);
      base = choose(pinned, v128.load(node, LEAST), base);
    }
  }
}

function changeOfGap(node: usize, dP: v128): v128 {
  const dG = sub(mul(v128.load(node, FOLLOW), dP), v128.load(node, LAG));
  return AMERICAN ? boundG(node, dP, dG) : dG;
}

/** Substitutes back, takes the step and extrapolates X for the next. Returns the largest |X|. */
function advance(start: usize, end: usize, nextRatio: v128): v128 {
  const gamma = field(SYSTEM, SYSTEM_GAMMA);
  const magnitude = once(v128.not(splat(-0.0)));
  let dP = splat(0);
  let largest = splat(0);
  for (let node = end - STRIDE; <isize>node >= <isize>start; node -= STRIDE) {
    dP = mad(v128.load(node, LINK), dP, v128.load(node, BASE));
    if (AMERICAN) dP = boundP(node, dP);
    const dG = changeOfGap(node, dP);
    const gap = add(v128.load(node, G), dG);
    const x = mul(gamma, mad(nextRatio, dG, gap));
    v128.store(node, add(v128.load(node, P), dP), P);
    v128.store(node, gap, G);
    v128.store(node, dP, LAST_P);
    v128.store(node, dG, LAST_G);
    v128.store(node, x, X);
    largest = greater(largest, v128.and(x, magnitude));
  }
  return largest;
}

/** A rate of zero leaves the gap unbounded on one side, where the only exponential that counts has died away. */
function limitOf(rate: i32, sign: f64, otherwise: f64): v128 {
  return once(choose(below(splat(0), field(SYSTEM, rate)), splat(sign * otherwise), splat(sign * SATURATED)));
}

/** Keeps the extrapolated X within 1 of where the last step left it. */
function restrain(start: usize, end: usize): void {
  const gamma = field(SYSTEM, SYSTEM_GAMMA);
  const one = constant(1);
  const low = limitOf(SYSTEM_C, -1, LARGEST_X);
  const high = limitOf(SYSTEM_A, 1, LARGEST_X);
  for (let node = start; node < end; node += STRIDE) {
    const now = mul(gamma, v128.load(node, G));
    v128.store(node, clamp(clamp(v128.load(node, X), sub(now, one), add(now, one)), low, high), X);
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
function relinearise(start: usize, end: usize, moving: v128, opening: v128): void {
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
    v128.store(node, choose(moving, clamp(damped, low, high), from), X);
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
 * @returns the lanes that have been unsound, of which `failed` were so before
 */
export function takeStep(newton: bool, start: usize, end: usize, nextRatio: v128, failed: v128): v128 {
  const inverseGamma = once(div(splat(1), field(SYSTEM, SYSTEM_GAMMA)));
  const pins: bool = AMERICAN ? newton && v128.any_true(twoSidedLanes()) : false;
  exponentiateDecay(end, inverseGamma);
  const rho = once(mertonRatio(end));
  const isSmall = !newton && !v128.any_true(v128.not(below(v128.load(end, TARGET), splat(SMALL))));
  if (AMERICAN) setBounds(start, end);
  if (newton) restrain(start, end);
  let moving = splat(0);
  // The lanes that have had only their first solve, which has no pins.
  let opening = splat(0);
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    if (iteration > 0) relinearise(start, end, moving, opening);
    if (isSmall) exponentiateSmall(start, end, inverseGamma);
    else exponentiate(start, end, inverseGamma);
    eliminate(start, end, inverseGamma, rho, pins && iteration > 0);
    if (!newton) break;
    opening = pins && iteration === 0 ? twoSidedLanes() : splat(0);
    moving = v128.andnot(v128.or(review(start, end, pins), opening), failed);
    if (!v128.any_true(moving)) break;
  }
  const largest = advance(start, end, nextRatio);
  v128.store(end, largest, TARGET);
  return v128.or(failed, newton ? moving : v128.not(below(largest, splat(SATURATED))));
}
