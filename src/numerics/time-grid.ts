// Steps in τ, the share of the maturity that is left, and how prices are read from them.
import { STEP, STEP_SIZE } from './layout.js';
import { MOST_SLICES, TIME, TIME_SIZE } from './reading.js';

/** How steps crowd towards τ = 0: τ = s^grading. */
export interface Grading {
  readonly grading: number;
  /** How many steps are backward Euler before BDF2 takes over. Infinite for a one-step scheme. */
  readonly eulerSteps: number;
}

/** The times at which prices are wanted. */
export interface Times {
  /** Increasing, above 0. */
  readonly taus: readonly number[];
  /** Whether the derivative in τ is wanted too. */
  readonly withRates: boolean;
}

/** Weights on consecutive recorded slices, from the slice `first` on, that read one time. */
export interface TimeStencil {
  readonly tau: number;
  /** How many steps lie before it. */
  readonly steps: number;
  readonly first: number;
  /** The slices' own times. */
  readonly taus: Float64Array;
  readonly values: Float64Array;
  /** Give the derivative in τ. */
  readonly rates: Float64Array;
}

export interface TimeGrid {
  /** A row of `STEP` for each step. */
  readonly table: Float64Array;
  readonly steps: number;
  /** Slice k is recorded once `stops[k]` steps have been taken. They increase, and the last is `steps`. */
  readonly stops: Int32Array;
  /** One for each time that is wanted. */
  readonly stencils: readonly TimeStencil[];
  /** The same as a table. */
  readonly times: Float64Array;
}

/** A time between steps is read from this many of them. Their rates need the two before. */
const DENSE_STEPS = MOST_SLICES - 2;

/** A row of `TIME` for each stencil. */
export function timeRows(stencils: readonly Omit<TimeStencil, 'steps'>[]): Float64Array {
  const table = new Float64Array(stencils.length * TIME_SIZE);
  stencils.forEach(({ first, values, rates }, k) => {
    const row = k * TIME_SIZE;
    table[row + TIME.first] = first;
    table[row + TIME.count] = values.length;
    table[row + TIME.rateGain] = Math.hypot(...rates);
    table.set(values, row + TIME.weights);
    table.set(rates, row + TIME.weights + MOST_SLICES);
  });
  return table;
}

/** BDF2's carry and ratio for a step of this length after one of that. */
type Formula = (length: number, last: number) => readonly [carry: number, ratio: number];

/**
 * BDF2 with constant coefficients in the variable in which the steps are equal. A kink's √τ is a straight line there,
 * which halves the work for a given error.
 */
const EVEN = [1 / 3, 1] as const;
export const inGradedTime: Formula = () => EVEN;

/** BDF2 with variable steps in τ itself, which allows any gradual change of step. */
const inPlainTime: Formula = (length, last) => [length ** 2 / (last * (last + 2 * length)), length / last];

/** Writes the steps between consecutive times, from the row `row` on. Each is exact for a straight line in τ. */
export function writeSteps(
  table: Float64Array,
  row: number,
  times: readonly number[],
  eulerSteps: number,
  formula: Formula,
): void {
  for (let j = 1, at = row * STEP_SIZE; j < times.length; j++, at += STEP_SIZE) {
    const length = times[j] - times[j - 1];
    table[at + STEP.tau] = times[j];
    table[at + STEP.length] = length;
    if (j <= eulerSteps) continue;
    const last = times[j - 1] - times[j - 2];
    const [carry, ratio] = formula(length, last);
    table[at + STEP.length] -= carry * last;
    table[at + STEP.carry] = carry;
    table[at + STEP.ratio] = ratio;
  }
}

/** @param positions where each wanted time lies among the steps, as a number of steps that need not be whole */
function gridOver(times: number[], positions: number[], wanted: Times, eulerSteps: number, formula: Formula): TimeGrid {
  const steps = times.length - 1;
  const table = new Float64Array(steps * STEP_SIZE);
  writeSteps(table, 0, times, eulerSteps, formula);
  const reads = positions.map((position) => {
    const size = Number.isInteger(position) ? 1 : Math.min(DENSE_STEPS, steps);
    const from = Math.max(1, Math.min(Math.ceil(position) - (size >> 1), steps + 1 - size));
    const used = Array.from({ length: size }, (_, k) => from + k);
    // The time value at step 0 is zero, and needs no slice.
    const start = wanted.withRates ? Math.max(from - 2, 1) : from;
    const [values, rates] = [0, 1].map(() => new Float64Array(from + size - start));
    for (const j of used) {
      const weight = used.reduce((all, other) => (other === j ? all : (all * (position - other)) / (j - other)), 1);
      values[j - start] = weight;
      const [length, last] = [times[j] - times[j - 1], j > 1 ? times[j - 1] - times[j - 2] : 0];
      const [carry] = j > 1 ? formula(length, last) : [0];
      [1, -1 - carry, carry].forEach((share, back) => {
        if (j - back >= start) rates[j - back - start] += (weight * share) / (length - carry * last);
      });
    }
    return { start, values, rates };
  });
  const recorded = new Set(reads.flatMap(({ start, values }) => Array.from(values, (_, k) => start + k)));
  const stops = Int32Array.from(recorded).sort();
  const slots = new Map(Array.from(stops, (step, slot) => [step, slot]));
  const stencils = reads.map(({ start, values, rates }, k) => ({
    tau: wanted.taus[k],
    steps: positions[k],
    first: slots.get(start) as number,
    taus: Float64Array.from(values, (_, j) => times[start + j]),
    values,
    rates,
  }));
  return { table, steps, stops, stencils, times: timeRows(stencils) };
}

/**
 * A family of smooth grids that end on the last time wanted, and from which the others are interpolated. s is uniform
 * up to about the first of them, and grows geometrically from there.
 * @param base the base steps that a solve to one time takes
 */
export function denseGrids(wanted: Times, { grading, eulerSteps }: Grading, base: number): (m: number) => TimeGrid {
  const end = wanted.taus[wanted.taus.length - 1];
  const shares = wanted.taus.map((tau) => (tau / end) ** (1 / grading));
  const bend = Math.sqrt(1 - shares[0] ** 2) / shares[0];
  const span = Math.asinh(bend);
  const places = shares.map((s) => (s === 1 ? 1 : Math.asinh(bend * s) / span));
  const baseSteps = Math.max(Math.ceil((0.8 * base) / places[0]), base);
  return (refinement) => {
    const steps = baseSteps * refinement;
    const shareAt = (u: number): number => (bend === 0 || u === 1 ? u : Math.sinh(span * u) / bend);
    const times = Array.from({ length: steps + 1 }, (_, j) => end * shareAt(j / steps) ** grading);
    const positions = places.map((place) => place * steps);
    return gridOver(times, positions, wanted, eulerSteps, inGradedTime);
  };
}

/**
 * A grid of about `steps` × `refinement` steps that has each wanted time among its own, with s uniform between them.
 * Each stretch gets a whole number of steps before it is refined.
 */
export function knottedGrid(wanted: Times, graded: Grading, steps: number, refinement: number): TimeGrid {
  const { grading, eulerSteps } = graded;
  const times = [0];
  const positions = wanted.taus.map((tau) => {
    const end = tau ** (1 / grading);
    let from = times[times.length - 1] ** (1 / grading);
    do {
      // BDF2 is stable only while steps grow gradually, so a long stretch after a short one is cut up.
      const to = from > 0 && end > 3 * from ? 2 * from : end;
      const count = Math.max(Math.round(steps * (to - from)), 1) * refinement;
      for (let j = 1; j <= count; j++) times.push((from + ((to - from) * j) / count) ** grading);
      from = to;
    } while (from < end);
    times[times.length - 1] = tau;
    return times.length - 1;
  });
  return gridOver(times, positions, wanted, eulerSteps, inPlainTime);
}
