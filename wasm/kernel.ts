// The `bdf2` scheme on four systems at once, one to a lane. src/backends/reference/bdf2.ts is its plain statement, and
// src/backends/backend.ts describes the tables. A lane's results never depend on what the other lanes hold.
import { add, clamp, div, mad, mul, power, reduce, remainder, splat, sub } from './vector';

// Byte offsets into a row of the host's tables, which hold f32.
const SYSTEM_SIZE = 52;
const DIFFUSION = 0;
const A = 4;
const C = 8;
const GAMMA = 12;
const GAP = 20;
const M0 = 24;
const M1 = 28;
const SETTLED = 32;
const MESH = 44;
const FIRST = 48;

const STEP_SIZE = 16;
const TAU = 0;
const STEP = 4;
const CARRY = 8;
const RATIO = 12;

// Byte offsets into a node's scratch, which holds vectors.
const LOWER = 0;
const UPPER = 16;
const SOURCE = 32;
const P = 48;
const G = 64;
const LAST_P = 80;
const LAST_G = 96;
/** Where the reaction is linearised, as a value of γ·G. */
const X = 112;
/** Elimination leaves ΔP[i] = BASE + LINK·ΔP[i + 1] and ΔG = FOLLOW·ΔP − LAG. */
const BASE = 128;
const LINK = 144;
const FOLLOW = 160;
const LAG = 176;
/** Where Newton's method would move X. */
const TARGET = 192;
/** exp(X), and expm1(X)/γ. */
const EXP = 208;
const GROWTH = 224;
const NODE_SIZE = 240;

const MAX_ITERATIONS = 40;
const SATURATED: f32 = 40;
/** Products of exp(x) stay within f32 up to here. */
const LARGEST_X: f32 = 60;
/** Keeps the far tails out of the subnormal range, which is slow on some processors. */
const TAIL_SOURCE: f32 = 1e-12;

/** The four systems' rows, transposed into vectors at four times each offset. */
const lanes = memory.data(4 * SYSTEM_SIZE, 16);

function field(offset: i32): v128 {
  return v128.load(lanes + 4 * offset);
}

const pinned = memory.data(16, 16);

/** Computes a value here. V8 would otherwise move its whole computation into the loop that uses it. */
function once(value: v128): v128 {
  v128.store(pinned, value);
  return v128.load(pinned);
}

export function freeMemory(): usize {
  return __heap_base;
}

export function scratchSize(nodes: i32): i32 {
  return (nodes + 1) * NODE_SIZE;
}

function loadLane(lane: i32, system: usize, meshes: usize, nodes: i32, scratch: usize): void {
  for (let offset = 0; offset < SYSTEM_SIZE; offset += 4) {
    store<f32>(lanes + 4 * (offset + lane), load<f32>(system + offset));
  }
  const diffusion = load<f32>(system, DIFFUSION);
  let row = meshes + <i32>load<f32>(system, MESH) * nodes * 16;
  for (let i = 0, node = scratch + 4 * lane; i < nodes; i++, node += NODE_SIZE, row += 16) {
    store<f32>(node, diffusion * load<f32>(row, 0), LOWER);
    store<f32>(node, diffusion * load<f32>(row, 4), UPPER);
    store<f32>(node, diffusion * load<f32>(row, 8) + TAIL_SOURCE, SOURCE);
    store<f32>(node, load<f32>(row, 12), P);
  }
}

/** ρ = F1/F0 */
function mertonRatio(tau: f32): v128 {
  const gap = f32x4.pmax(field(GAP), splat(1e-10));
  const x = f32x4.pmax(mul(gap, splat(-tau)), splat(-80));
  const reduced = reduce(x);
  const rest = mul(power(reduced), remainder(x, reduced));
  const decay = add(power(reduced), rest);
  const w = div(sub(sub(splat(1), power(reduced)), rest), gap);
  return div(mad(w, field(M1), decay), mad(w, field(M0), decay));
}

// A step is four short loops over the nodes, each of which a processor can overlap with its own next iterations.

function exponentiate(start: usize, end: usize): void {
  const inverseGamma = once(div(splat(1), field(GAMMA)));
  for (let node = start; node < end; node += NODE_SIZE) {
    const x = v128.load(node, X);
    const reduced = reduce(x);
    const rest = mul(power(reduced), remainder(x, reduced));
    v128.store(node, add(power(reduced), rest), EXP);
    v128.store(node, mul(add(sub(power(reduced), splat(1)), rest), inverseGamma), GROWTH);
  }
}

/** Linearises the reaction and eliminates q. Leaves each row's right side in BASE and its excess in LINK. */
function react(start: usize, end: usize, carry: v128, freeze: v128, thaw: v128): void {
  const one = splat(1);
  const inverseGamma = once(div(one, field(GAMMA)));
  for (let node = start; node < end; node += NODE_SIZE) {
    const E = v128.load(node, EXP);
    const growth = v128.load(node, GROWTH);
    const offset = sub(v128.load(node, G), mul(v128.load(node, X), inverseGamma));
    const share = div(one, add(E, thaw));
    const carriedP = mul(carry, v128.load(node, LAST_P));
    const carriedQ = sub(carriedP, mul(carry, v128.load(node, LAST_G)));
    const lag = mul(share, mad(E, carriedQ, mul(thaw, add(growth, offset))));
    const follow = mul(E, share);
    const pull = mul(freeze, E);
    v128.store(node, follow, FOLLOW);
    v128.store(node, lag, LAG);
    v128.store(node, mad(pull, lag, sub(carriedP, mad(pull, offset, mul(freeze, growth)))), BASE);
    v128.store(node, mad(pull, follow, one), LINK);
  }
}

/**
 * The forward sweep of Thomas's algorithm. `gathered` is the excess of a row's diagonal over its upper coupling, so no
 * pivot involves a subtraction.
 */
function eliminate(start: usize, end: usize, step: v128): void {
  let gathered = splat(1);
  let diagonal = splat(1);
  let base = splat(0);
  let below = splat(0);
  for (let node = start; node < end; node += NODE_SIZE) {
    const lower = mul(step, v128.load(node, LOWER));
    const upper = mul(step, v128.load(node, UPPER));
    const above = sub(v128.load(node, NODE_SIZE + P), v128.load(node, P));
    const spread = mad(step, v128.load(node, SOURCE), sub(mul(upper, above), mul(lower, below)));
    // A division of its own keeps the chain from one node to the next short.
    gathered = add(div(mul(lower, gathered), diagonal), v128.load(node, LINK));
    diagonal = add(gathered, upper);
    const pivot = div(splat(1), diagonal);
    base = mul(mad(lower, base, add(spread, v128.load(node, BASE))), pivot);
    below = above;
    v128.store(node, base, BASE);
    v128.store(node, mul(upper, pivot), LINK);
  }
}

/** Substitutes back, takes the step and extrapolates X for the next. Returns the largest |X|. */
function advance(start: usize, end: usize, nextRatio: v128): v128 {
  const gamma = field(GAMMA);
  let dP = splat(0);
  let largest = splat(0);
  for (let node = end - NODE_SIZE; <isize>node >= <isize>start; node -= NODE_SIZE) {
    dP = mad(v128.load(node, LINK), dP, v128.load(node, BASE));
    const dG = sub(mul(v128.load(node, FOLLOW), dP), v128.load(node, LAG));
    const gap = add(v128.load(node, G), dG);
    const x = mul(gamma, mad(nextRatio, dG, gap));
    v128.store(node, add(v128.load(node, P), dP), P);
    v128.store(node, gap, G);
    v128.store(node, dP, LAST_P);
    v128.store(node, dG, LAST_G);
    v128.store(node, x, X);
    largest = f32x4.pmax(largest, f32x4.abs(x));
  }
  return largest;
}

/** A rate of zero leaves the gap unbounded on one side, where the only exponential that counts has died away. */
function boundOf(rate: v128): v128 {
  return v128.bitselect(splat(Infinity), splat(SATURATED), f32x4.gt(rate, splat(0)));
}

/** Where Newton's method would linearise next at a node, before damping. */
function target(node: usize, dG: v128): v128 {
  return clamp(mul(field(GAMMA), add(v128.load(node, G), dG)), f32x4.neg(boundOf(field(C))), boundOf(field(A)));
}

function storeX(node: usize, x: v128): void {
  v128.store(node, clamp(x, splat(-LARGEST_X), splat(LARGEST_X)), X);
}

/** Substitutes back without taking the step, and moves X in the lanes that have not settled. Returns those lanes. */
function relinearise(start: usize, end: usize): v128 {
  let dP = splat(0);
  let move = splat(0);
  for (let node = end - NODE_SIZE; <isize>node >= <isize>start; node -= NODE_SIZE) {
    dP = mad(v128.load(node, LINK), dP, v128.load(node, BASE));
    const to = target(node, sub(mul(v128.load(node, FOLLOW), dP), v128.load(node, LAG)));
    move = f32x4.pmax(move, f32x4.abs(sub(to, v128.load(node, X))));
    v128.store(node, to, TARGET);
  }
  const moving = f32x4.ge(move, field(SETTLED));
  if (!v128.any_true(moving)) return moving;
  for (let node = start; node < end; node += NODE_SIZE) {
    const from = v128.load(node, X);
    const to = v128.load(node, TARGET);
    const safe = clamp(to, f32x4.pmin(from, splat(0)), f32x4.pmax(from, splat(0)));
    const damped = add(safe, div(sub(to, safe), mad(f32x4.abs(sub(to, safe)), splat(1.0 / 3), splat(1))));
    storeX(node, v128.bitselect(damped, from, moving));
  }
  return moving;
}

/** Takes one step. Returns the lanes in which it was unsound. */
function takeStep(newton: bool, start: usize, end: usize, row: usize, nextRatio: f32, failed: v128): v128 {
  const step = v128.load32_splat(row, STEP);
  const carry = v128.load32_splat(row, CARRY);
  const rho = mertonRatio(load<f32>(row, TAU));
  const freeze = once(mul(mul(step, field(A)), rho));
  const thaw = once(div(mul(step, field(C)), rho));
  if (newton) {
    const ratio = v128.load32_splat(row, RATIO);
    const reach = once(f32x4.abs(div(splat(1), field(GAMMA))));
    for (let node = start; node < end; node += NODE_SIZE) {
      storeX(node, target(node, clamp(mul(ratio, v128.load(node, LAST_G)), f32x4.neg(reach), reach)));
    }
  }
  let moving = splat(0);
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    exponentiate(start, end);
    react(start, end, carry, freeze, thaw);
    eliminate(start, end, step);
    if (!newton) break;
    moving = v128.andnot(relinearise(start, end), failed);
    if (!v128.any_true(moving)) break;
  }
  const largest = advance(start, end, once(splat(nextRatio)));
  return v128.or(failed, newton ? moving : f32x4.ge(largest, splat(SATURATED)));
}

function record(lane: i32, scratch: usize, width: i32, out: usize): void {
  let node = scratch + 4 * lane + <i32>load<f32>(lanes + 4 * (FIRST + lane)) * NODE_SIZE;
  for (let j = 0; j < width; j++, node += NODE_SIZE) {
    store<f32>(out + 8 * j, load<f32>(node, P));
    store<f32>(out + 8 * j, load<f32>(node, G), 4);
  }
}

export function solve(
  newton: bool,
  count: i32,
  nodes: i32,
  steps: i32,
  slices: i32,
  width: i32,
  schedule: usize,
  stops: usize,
  meshes: usize,
  systems: usize,
  values: usize,
  sound: usize,
  scratch: usize,
): void {
  const end = scratch + nodes * NODE_SIZE;
  for (let first = 0; first < count; first += 4) {
    const used = min(count - first, 4);
    memory.fill(scratch, 0, scratchSize(nodes));
    for (let lane = 0; lane < 4; lane++) {
      loadLane(lane, systems + (first + min(lane, used - 1)) * SYSTEM_SIZE, meshes, nodes, scratch);
    }
    let failed = splat(0);
    for (let j = 1, slot = 0, row = schedule; j <= steps; j++, row += STEP_SIZE) {
      failed = takeStep(newton, scratch, end, row, j < steps ? load<f32>(row, STEP_SIZE + RATIO) : 0, failed);
      if (j < <i32>load<f32>(stops + 4 * slot)) continue;
      for (let lane = 0; lane < used; lane++) {
        record(lane, scratch, width, values + ((first + lane) * slices + slot) * width * 8);
      }
      slot++;
    }
    for (let lane = 0; lane < used; lane++) store<u8>(sound + first + lane, ~(i32x4.bitmask(failed) >> lane) & 1);
  }
}
