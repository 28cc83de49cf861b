// Marches a batch, a system to each lane of a vector. The build defines DOUBLE and AMERICAN, and makes a module for
// each pair of values. src/backends/backend.ts describes the arguments.
import { takeStep } from './bdf2';
import { findCoefficients, GIVEN } from './coefficients';
import {
  NODE_LOWER,
  NODE_MONEYNESS,
  NODE_SIZE,
  NODE_SOURCE,
  NODE_UPPER,
  OBSTACLE_SIZE,
  OUTCOME_SIZE,
  OUTCOME_STEPS,
  OUTCOME_STIFFNESS,
  SAMPLE_GAP,
  SAMPLE_SIZE,
  SAMPLE_VALUE,
  STEP_SIZE,
  SYSTEM_FIRST,
  SYSTEM_GAMMA,
  SYSTEM_MESH,
  SYSTEM_SIZE,
} from './generated/layout';
import {
  CARRIED_P,
  CARRIED_Q,
  field,
  G,
  LEAD,
  LOWER,
  MONEYNESS,
  OBSTACLE,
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
import { add, BYTES, copy, div, LANES, read, splat, spread, write } from './vector';

/** Keeps the far tails out of the subnormal range, which is slow on some processors. */
const TAIL_SOURCE: f64 = DOUBLE ? 1e-30 : 1e-12;

/** The coefficients of so many steps are found together, with those of the step after them. */
const RUN = 16;
const STEPS = memory.data((RUN + 1) * STRIDE, 16);
const FAILED = memory.data(16, 16);

export function freeMemory(): usize {
  return __heap_base;
}

export function scratchSize(nodes: i32): i32 {
  return (nodes + 1) * STRIDE;
}

/** Transposes a row of `size` numbers from each of `used` systems, `stride` bytes apart, into vectors. */
function gather(to: usize, from: usize, size: i32, stride: i32, used: i32): void {
  for (let lane = 0; lane < LANES; lane++) {
    const row = from + min(lane, used - 1) * stride;
    for (let k = 0; k < size; k++) copy(to + 16 * k + BYTES * lane, row + BYTES * k);
  }
}

function wholeField(offset: i32, lane: i32): i32 {
  return <i32>read(SYSTEM + 16 * offset + BYTES * lane);
}

function loadMeshes(meshes: usize, nodes: i32, start: usize, end: usize): void {
  for (let lane = 0; lane < LANES; lane++) {
    let row = meshes + wholeField(SYSTEM_MESH, lane) * nodes * NODE_SIZE * BYTES;
    for (let node = start + BYTES * lane; node < end; node += STRIDE, row += NODE_SIZE * BYTES) {
      copy(node + LOWER, row + BYTES * NODE_LOWER);
      copy(node + UPPER, row + BYTES * NODE_UPPER);
      copy(node + SOURCE, row + BYTES * NODE_SOURCE);
      if (AMERICAN) copy(node + MONEYNESS, row + BYTES * NODE_MONEYNESS);
    }
  }
  for (let node = start; node < end; node += STRIDE) {
    v128.store(node, add(v128.load(node, SOURCE), splat(TAIL_SOURCE)), SOURCE);
    v128.store(node, splat(0), P);
    v128.store(node, splat(0), G);
    v128.store(node, splat(0), CARRIED_P);
    v128.store(node, splat(0), CARRIED_Q);
    v128.store(node, splat(0), LEAD);
    if (AMERICAN) v128.store(node, splat(0), TRIAL);
    v128.store(node, splat(0), X);
  }
  v128.store(end, splat(0), P);
  v128.store(end, splat(0), TARGET);
}

function record(lane: i32, start: usize, width: i32, out: usize): void {
  let node = start + BYTES * lane + wholeField(SYSTEM_FIRST, lane) * STRIDE;
  for (let k = 0; k < width; k++, node += STRIDE, out += SAMPLE_SIZE * BYTES) {
    copy(out + BYTES * SAMPLE_VALUE, node + P);
    copy(out + BYTES * SAMPLE_GAP, node + G);
  }
}

/** Fills STEPS from step j on, for the systems from `first` on. The last step stands in for the one after it. */
function loadSteps(grid: usize, steps: i32, j: i32, first: i32, used: i32): void {
  const end = STEPS + (min(steps - j, RUN) + 1) * STRIDE;
  for (let to = STEPS + GIVEN; to < end; to += STRIDE, j++) {
    const row = grid + ((AMERICAN ? first * steps : 0) + min(j, steps - 1)) * STEP_SIZE * BYTES;
    if (AMERICAN) gather(to, row, STEP_SIZE, steps * STEP_SIZE * BYTES, used);
    else for (let k = 0; k < STEP_SIZE; k++) v128.store(to + 16 * k, spread(row + BYTES * k));
  }
  findCoefficients(STEPS, end);
}

/** Marches `count` systems, with the nodes' scratch at `start`. */
export function solve(
  newton: bool,
  count: i32,
  nodes: i32,
  steps: i32,
  slices: i32,
  width: i32,
  systems: usize,
  meshes: usize,
  grid: usize,
  obstacles: usize,
  stops: usize,
  samples: usize,
  outcomes: usize,
  start: usize,
): void {
  const end = start + nodes * STRIDE;
  for (let first = 0; first < count; first += LANES) {
    const used = min(count - first, LANES);
    gather(SYSTEM, systems + first * SYSTEM_SIZE * BYTES, SYSTEM_SIZE, SYSTEM_SIZE * BYTES, used);
    loadMeshes(meshes, nodes, start, end);
    const inverseGamma = once(div(splat(1), field(SYSTEM, SYSTEM_GAMMA)));
    let failed = splat(0);
    for (let j = 0, slot = 0; j < steps; j++) {
      if (j % RUN === 0) loadSteps(grid, steps, j, first, used);
      const row = obstacles + (first * steps + j) * OBSTACLE_SIZE * BYTES;
      if (AMERICAN) gather(OBSTACLE, row, OBSTACLE_SIZE, steps * OBSTACLE_SIZE * BYTES, used);
      failed = takeStep(newton, start, end, STEPS + (j % RUN) * STRIDE, inverseGamma, failed);
      if (j + 1 < load<i32>(stops + 4 * slot)) continue;
      for (let lane = 0; lane < used; lane++) {
        record(lane, start, width, samples + ((first + lane) * slices + slot) * width * SAMPLE_SIZE * BYTES);
      }
      slot++;
    }
    v128.store(FAILED, failed);
    for (let lane = 0; lane < used; lane++) {
      const outcome = outcomes + (first + lane) * OUTCOME_SIZE * BYTES;
      write(outcome + BYTES * OUTCOME_STEPS, load<u8>(FAILED + BYTES * lane) ? -1 : steps);
      write(outcome + BYTES * OUTCOME_STIFFNESS, 0);
    }
  }
}
