// Polynomials through values on equal cells, and how much they amplify errors in those values.
import { MOST_NODES } from '../generated/layout';
import { field } from './memory';

/** The offsets of a value and of its first two derivatives, in SCRATCH and among gains. */
export const VALUE = 0;
export const SLOPE = 1;
export const CURVATURE = 2;
const ORDERS = 3;

export const SCRATCH = memory.data(8 * MOST_NODES, 8);

/** Evaluates the polynomial through the values in SCRATCH, which lie at 0, 1, …. The results take their place. */
export function interpolate(size: i32, position: f64): void {
  for (let order = 1; order < size; order++) {
    const share = 1 / <f64>order;
    for (let j = size - 1; j >= order; j--)
      store<f64>(SCRATCH + 8 * j, (field(SCRATCH, j) - field(SCRATCH, j - 1)) * share);
  }
  let value: f64 = 0;
  let slope: f64 = 0;
  let curvature: f64 = 0;
  for (let j = size - 1; j >= 0; j--) {
    const offset = position - <f64>j;
    curvature = curvature * offset + 2 * slope;
    slope = slope * offset + value;
    value = value * offset + field(SCRATCH, j);
  }
  store<f64>(SCRATCH, value, 8 * VALUE);
  store<f64>(SCRATCH, slope, 8 * SLOPE);
  store<f64>(SCRATCH, curvature, 8 * CURVATURE);
}

/** Gains are tabulated for so many parts of each cell, from a cell before the first node to one after the last. */
const PARTS = 16;
const BINS = (MOST_NODES + 1) * PARTS;
const GAINS = memory.data(8 * (MOST_NODES + 1) * BINS * ORDERS, 8);

function tabulate(size: i32, bin: i32, gains: usize): void {
  for (let end = bin; end <= bin + 1; end++) {
    for (let order = 0; order < ORDERS; order++) {
      let sum: f64 = 0;
      for (let node = 0; node < size; node++) {
        for (let j = 0; j < size; j++) store<f64>(SCRATCH + 8 * j, j === node ? 1 : 0);
        interpolate(size, <f64>end / PARTS - 1);
        sum += field(SCRATCH, order) * field(SCRATCH, order);
      }
      store<f64>(gains + 8 * order, max(field(gains, order), Math.sqrt(sum)));
    }
  }
}

/** A row that has, for each order, the root of the sum of squares of the weights, at the worse end of the position's part. */
export function gainsAt(size: i32, position: f64): usize {
  const bin = min(max(<i32>((position + 1) * PARTS), 0), (size + 1) * PARTS - 1);
  const gains = GAINS + 8 * ORDERS * (size * BINS + bin);
  if (field(gains, VALUE) === 0) tabulate(size, bin, gains);
  return gains;
}
