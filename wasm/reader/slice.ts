// One solve at one time, blended from the slices that were recorded, a node at a time as points ask for them.
import { MOST_NODES, MOST_SLICES, SAMPLE_SIZE, TIME_COUNT, TIME_FIRST, TIME_WEIGHTS } from '../generated/layout';
import { mad } from '../vector';
import { field, high, low, pair } from './memory';
import { coordinateOf } from './mesh';

// A node's row has divided differences over the nodes that end with it, order by order. They are the coefficients of
// Newton's form of any polynomial that ends there. These are byte offsets into an order.
/** The time value and the gap. */
export const VALUES = 0;
/** The time value's rate in τ, and p's diffusion term ½σ²S²·p_SS. */
export const RATES = 16;
/** The rates of the time value and of the gap. */
export const GAP_RATE = 32;
export const ORDER = 48;
/** After the orders come the node's coordinate, and the sizes of its two values. */
export const COORDINATE = MOST_NODES * ORDER;
export const MAGNITUDES = COORDINATE + 16;
export const ROW = MAGNITUDES + 16;

const MOST_ROWS = 256;
const ROWS = memory.data(MOST_ROWS * ROW, 16);

let isDouble = false;
/** Where the node 0 of the solve's first slice would be, and the bytes of a sample and of a slice. */
let origin: usize = 0;
let sampleBytes: usize = 0;
let sliceBytes: usize = 0;
let gamma: f64 = 0;
/** The time whose nodes from `from` up to `to` are held. */
let held: usize = 0;
let from = 0;
let to = 0;
/** Its first slice's node 0, and how many slices it has. */
let start: usize = 0;
let slices = 0;

/** Turns to a solve, whose samples begin with those of the node `first`. */
export function beginSolve(samples: usize, double: bool, first: i32, width: i32, aversion: f64): void {
  isDouble = double;
  sampleBytes = SAMPLE_SIZE * (double ? 8 : 4);
  sliceBytes = width * sampleBytes;
  origin = samples - first * sampleBytes;
  gamma = aversion;
  held = 0;
}

export function rowOf(node: i32): usize {
  return ROWS + (node - from) * ROW;
}

/** @param freeze aρ/γ at that time */
function extend(time: usize, freeze: f64): void {
  const node = to++;
  const row = rowOf(node);
  let values = f64x2.splat(0);
  let gapRate = f64x2.splat(0);
  let at = start + node * sampleBytes;
  let weight = time + 8 * TIME_WEIGHTS;
  for (let left = slices; left > 0; left--, at += sliceBytes, weight += 8) {
    const sample = isDouble ? v128.load(at) : f64x2.promote_low_f32x4(v128.load64_zero(at));
    values = mad(v128.load64_splat(weight), sample, values);
    gapRate = mad(v128.load64_splat(weight, 8 * MOST_SLICES), sample, gapRate);
  }
  const rate = low(gapRate);
  const reaction = freeze === 0 ? 0 : freeze * Math.expm1(min(gamma * high(values), 60));
  let rates = pair(rate, rate + reaction);
  const coordinate = coordinateOf(node);
  store<f64>(row, coordinate, COORDINATE);
  v128.store(row, f64x2.abs(values), MAGNITUDES);
  const last = row + min(node - from, MOST_NODES - 1) * ORDER;
  for (let order = row, other = row - ROW; ; order += ORDER, other -= ROW) {
    v128.store(order, values, VALUES);
    v128.store(order, rates, RATES);
    v128.store(order, gapRate, GAP_RATE);
    if (order === last) return;
    const share = f64x2.splat(1 / (coordinate - load<f64>(other, COORDINATE)));
    values = f64x2.mul(f64x2.sub(values, v128.load(order - ROW, VALUES)), share);
    rates = f64x2.mul(f64x2.sub(rates, v128.load(order - ROW, RATES)), share);
    gapRate = f64x2.mul(f64x2.sub(gapRate, v128.load(order - ROW, GAP_RATE)), share);
  }
}

/** Blends what is lacking of `size` nodes from `first` on, at the time whose row this is. */
export function cover(first: i32, size: i32, time: usize, freeze: f64): void {
  if (time !== held || first < from || first > to || first + size > from + MOST_ROWS) {
    held = time;
    start = origin + <i32>field(time, TIME_FIRST) * sliceBytes;
    slices = <i32>field(time, TIME_COUNT);
    from = first;
    to = first;
  }
  while (to < first + size) extend(time, freeze);
}
