// Reads one polynomial of the slice at a spot, into rows of channels: values, their roughness and their noise.
import {
  CHANNEL_CURVATURE,
  CHANNEL_FROZEN_CURVATURE,
  CHANNEL_FROZEN_RATE,
  CHANNEL_FROZEN_SLOPE,
  CHANNEL_FROZEN_VALUE,
  CHANNEL_RATE,
  CHANNEL_SLOPE,
  CHANNEL_VALUE,
  COORDINATES_CELLS,
  NODE_LOWER,
  NODE_SIZE,
  NODE_SOURCE,
} from '../generated/layout';
import { mad } from '../vector';
import { field, high, low } from './memory';
import { bendAt, densityAt, kind, nodes } from './mesh';
import { COORDINATE, GAP_RATE, MAGNITUDES, ORDER, RATES, ROW, rowOf, VALUES } from './slice';
import { CURVATURE, gainsAt, interpolate, SCRATCH, SLOPE, VALUE } from './uniform';

/** What is read, and where it goes. */
@unmanaged
class Request {
  hasGreeks: bool;
  hasFrozenGreeks: bool;
  withDoubts: bool;
  /** The paper's schemes obey another equation, so p's curvature comes from differences in S. */
  isPaper: bool;
  /** The mesh's operator, where slopes are to be steadied, or else 0. */
  operator: usize;
  /** σ²T/2 */
  diffusion: f64;
  /** The point, its logarithm and its coordinate, and how much its time's rate amplifies errors. */
  spot: f64;
  log: f64;
  coordinate: f64;
  rateGain: f64;
  /** The polynomial: its piece's row, and its nodes. */
  piece: usize;
  first: i32;
  size: i32;
  /** A row of f64, and two of f32. */
  values: usize;
  roughness: usize;
  noise: usize;
}

export const request = changetype<Request>(memory.data(offsetof<Request>(), 16));

/** By the number of nodes: scales their highest divided difference, so that a sawtooth gives its own height. */
const SAWTOOTH = memory.data<f64>([0, 0, 1.0 / 2, 2.0 / 4, 6.0 / 8, 24.0 / 16, 120.0 / 32, 720.0 / 64, 5040.0 / 128]);

function set(row: usize, channel: i32, value: f64): void {
  store<f64>(row + 8 * channel, value);
}

function setDoubt(row: usize, channel: i32, value: f64): void {
  store<f32>(row + 4 * channel, <f32>value);
}

function doubt(row: usize, channel: i32): f64 {
  return <f64>load<f32>(row + 4 * channel);
}

/** The spot, as a number of cells from the first node. */
function positionOf(): f64 {
  if (kind === COORDINATES_CELLS) return request.coordinate - <f64>request.first;
  const start = load<f64>(rowOf(request.first), COORDINATE);
  const span = load<f64>(rowOf(request.first + request.size - 1), COORDINATE) - start;
  return span > 0 ? ((request.coordinate - start) * <f64>(request.size - 1)) / span : 0;
}

/** Reads what must come from differences in S: q's Greeks, and p's curvature under the paper's schemes. */
function differentiate(density: f64): void {
  const last = rowOf(request.first + request.size - 1);
  const top = last + (request.size - 1) * ORDER;
  let values = f64x2.splat(0);
  let slopes = values;
  let curvatures = values;
  let gapRate = values;
  for (let order = top, row = rowOf(request.first); row <= last; order -= ORDER, row += ROW) {
    const offset = f64x2.splat(request.coordinate - load<f64>(row, COORDINATE));
    curvatures = mad(curvatures, offset, f64x2.add(slopes, slopes));
    slopes = mad(slopes, offset, values);
    values = mad(values, offset, v128.load(order, VALUES));
    gapRate = mad(gapRate, offset, v128.load(order, GAP_RATE));
  }
  const bend = bendAt(request.piece, request.spot, request.log);
  curvatures = mad(curvatures, f64x2.splat(density * density), f64x2.mul(slopes, f64x2.splat(bend)));
  const gains = gainsAt(request.size, positionOf());
  const curvatureGain = field(gains, CURVATURE) * density * density + field(gains, SLOPE) * abs(bend);
  const curvatureNoise = (doubt(request.noise, CHANNEL_VALUE) * curvatureGain) / field(gains, VALUE);
  if (request.isPaper) {
    set(request.values, CHANNEL_CURVATURE, low(curvatures));
    setDoubt(request.roughness, CHANNEL_CURVATURE, doubt(request.roughness, CHANNEL_VALUE) * curvatureGain);
    setDoubt(request.noise, CHANNEL_CURVATURE, curvatureNoise);
  }
  if (!request.hasFrozenGreeks) return;
  const rough = doubt(request.roughness, CHANNEL_FROZEN_VALUE);
  const roughRate = field(SAWTOOTH, request.size) * high(v128.load(top, GAP_RATE));
  set(request.values, CHANNEL_FROZEN_SLOPE, (low(slopes) - high(slopes)) * density);
  set(request.values, CHANNEL_FROZEN_CURVATURE, low(curvatures) - high(curvatures));
  set(request.values, CHANNEL_FROZEN_RATE, low(gapRate) - high(gapRate));
  setDoubt(request.roughness, CHANNEL_FROZEN_SLOPE, rough * field(gains, SLOPE) * density);
  setDoubt(request.roughness, CHANNEL_FROZEN_CURVATURE, rough * curvatureGain);
  setDoubt(request.roughness, CHANNEL_FROZEN_RATE, doubt(request.roughness, CHANNEL_RATE) - roughRate);
  setDoubt(request.noise, CHANNEL_FROZEN_SLOPE, doubt(request.noise, CHANNEL_SLOPE));
  setDoubt(request.noise, CHANNEL_FROZEN_CURVATURE, curvatureNoise);
  setDoubt(request.noise, CHANNEL_FROZEN_RATE, doubt(request.noise, CHANNEL_RATE));
}

/**
 * Reads p's slope again where the polynomial leans to one side, and so amplifies rounding. The nodes' values are rebuilt
 * from the diffusion term, which is far more precise, and from the two at the ends.
 */
function steadySlope(position: f64, density: f64): void {
  const first = request.first;
  const last = first + request.size - 1;
  const magnitude = doubt(request.noise, CHANNEL_VALUE) / field(gainsAt(request.size, position), VALUE);
  let value: f64 = 0;
  let rise: f64 = 0;
  set(SCRATCH, 0, 0);
  for (let node = first + 1; node <= last; node++) {
    const cell = field(nodes, node) - field(nodes, node - 1);
    const operator = request.operator + 8 * NODE_SIZE * node;
    const bend = high(v128.load(rowOf(node), RATES)) / request.diffusion - field(operator, NODE_SOURCE);
    value += rise * cell;
    rise += bend / (field(operator, NODE_LOWER) * cell);
    set(SCRATCH, node - first, value);
  }
  const span = field(nodes, last) - field(nodes, first);
  const tilt = (load<f64>(rowOf(last), VALUES) - load<f64>(rowOf(first), VALUES) - value) / span;
  for (let j = 1; j < request.size; j++) {
    set(SCRATCH, j, field(SCRATCH, j) + tilt * (field(nodes, first + j) - field(nodes, first)));
  }
  interpolate(request.size, position);
  set(request.values, CHANNEL_SLOPE, field(SCRATCH, SLOPE) * density);
  setDoubt(
    request.noise,
    CHANNEL_SLOPE,
    (1.5 * magnitude) / span + (doubt(request.noise, CHANNEL_CURVATURE) * span) / 8,
  );
}

/** p's curvature comes from its equation, and so from its rate, since differences in S amplify rounding far more. */
export function readPolynomial(): void {
  const size = request.size;
  const coordinate = f64x2.splat(request.coordinate);
  const last = rowOf(request.first + size - 1);
  const top = last + (size - 1) * ORDER;
  let values = f64x2.splat(0);
  let slopes = values;
  let rates = values;
  let magnitudes = values;
  for (let order = top, row = rowOf(request.first); row <= last; order -= ORDER, row += ROW) {
    const offset = f64x2.sub(coordinate, v128.load64_splat(row, COORDINATE));
    slopes = mad(slopes, offset, values);
    values = mad(values, offset, v128.load(order, VALUES));
    rates = mad(rates, offset, v128.load(order, RATES));
    magnitudes = f64x2.add(magnitudes, v128.load(row, MAGNITUDES));
  }
  set(request.values, CHANNEL_VALUE, low(values));
  set(request.values, CHANNEL_FROZEN_VALUE, low(values) - high(values));
  const position = positionOf();
  const density = request.hasGreeks ? densityAt(request.piece, request.spot, request.log) : 0;
  const perSpread = 1 / (request.diffusion * request.spot * request.spot);
  if (request.withDoubts) {
    const gains = gainsAt(size, position);
    const magnitude = (low(magnitudes) + high(magnitudes)) / <f64>size;
    const sawtooth = v128.load64_splat(SAWTOOTH + 8 * size);
    const rough = f64x2.mul(sawtooth, v128.load(top, VALUES));
    const noise = magnitude * field(gains, VALUE);
    setDoubt(request.roughness, CHANNEL_VALUE, low(rough));
    setDoubt(request.roughness, CHANNEL_FROZEN_VALUE, low(rough) - high(rough));
    setDoubt(request.noise, CHANNEL_VALUE, noise);
    if (request.hasGreeks) {
      const roughRates = f64x2.mul(sawtooth, v128.load(top, RATES));
      const slopeGain = field(gains, SLOPE) * density;
      setDoubt(request.roughness, CHANNEL_SLOPE, low(rough) * slopeGain);
      setDoubt(request.roughness, CHANNEL_CURVATURE, high(roughRates) * perSpread);
      setDoubt(request.roughness, CHANNEL_RATE, low(roughRates));
      setDoubt(request.noise, CHANNEL_SLOPE, magnitude * slopeGain);
      setDoubt(request.noise, CHANNEL_CURVATURE, noise * request.rateGain * perSpread);
      setDoubt(request.noise, CHANNEL_RATE, noise * request.rateGain);
    }
  }
  if (!request.hasGreeks) return;
  set(request.values, CHANNEL_SLOPE, low(slopes) * density);
  set(request.values, CHANNEL_CURVATURE, high(rates) * perSpread);
  set(request.values, CHANNEL_RATE, low(rates));
  if (request.hasFrozenGreeks || request.isPaper) differentiate(density);
  if (request.operator !== 0 && (position < 1 || position > <f64>(size - 2))) steadySlope(position, density);
}
