/** Offsets into a step's row of `Schedule.table`. */
export const TAU = 0;
export const STEP = 1;
export const CARRY = 2;
export const RATIO = 3;
export const STEP_FIELDS = 4;

/** How steps are laid over τ in [0, 1]: τ = s^grading, with s uniform between knots. */
export interface Timeline {
  /** The times at which prices are wanted, increasing, above 0. */
  readonly knots: readonly number[];
  readonly grading: number;
  /** How many steps are backward Euler before BDF2 takes over. Infinite for a one-step scheme. */
  readonly eulerSteps: number;
  /** Whether to record the two steps before each knot too, which the time derivative needs. */
  readonly withSlopes: boolean;
}

/** The recorded slices that give a knot's value, first, and with `weights` its derivative in τ. */
export interface Knot {
  readonly taus: Float64Array;
  readonly slots: Int32Array;
  readonly weights: Float64Array;
  /** How much that derivative amplifies rounding errors. */
  readonly gain: number;
}

/**
 * Each step of y_τ = f(y) solves Δy = carry·(last Δy) + step·f(y + Δy) at the time `tau`. `ratio` is its length over
 * the last one's.
 */
export interface Schedule {
  readonly table: Float64Array;
  readonly steps: number;
  /** Slice k is recorded once `stops[k]` steps have been taken. They increase, and the last is `steps`. */
  readonly stops: readonly number[];
  readonly knots: readonly Knot[];
}

/**
 * Lays out the times. Each stretch between knots gets a whole number of steps times `refinement`, so that knots are
 * times of every level.
 * @param count the steps of a stretch from `from` to `to` in s, before refinement
 */
export function buildSchedule(
  timeline: Timeline,
  count: (from: number, to: number) => number,
  refinement: number,
): Schedule {
  const times = [0];
  const ends = timeline.knots.map((knot) => {
    const end = knot ** (1 / timeline.grading);
    let from = times[times.length - 1] ** (1 / timeline.grading);
    do {
      // BDF2 is stable only while steps grow gradually, so a long stretch after a short one is cut up.
      const to = from > 0 && end > 3 * from ? 2 * from : end;
      const steps = Math.max(count(from, to), 1) * refinement;
      for (let j = 1; j <= steps; j++) times.push((from + ((to - from) * j) / steps) ** timeline.grading);
      from = to;
    } while (from < end);
    times[times.length - 1] = knot;
    return times.length - 1;
  });
  const recorded = ends.map((end) => (timeline.withSlopes ? [end, end - 1, end - 2].filter((j) => j > 0) : [end]));
  const stops = [...new Set(recorded.flat())].sort((a, b) => a - b);
  const slots = new Map(stops.map((step, slot) => [step, slot]));
  const knots = recorded.map((steps) => {
    const weights = Float64Array.from(slopeWeights(times, steps[0]));
    return {
      taus: Float64Array.from(steps, (step) => times[step]),
      slots: Int32Array.from(steps, (step) => slots.get(step) as number),
      weights,
      gain: Math.hypot(...weights),
    };
  });
  return { table: stepTable(times, timeline.eulerSteps), steps: times.length - 1, stops, knots };
}

function stepTable(times: readonly number[], eulerSteps: number): Float64Array {
  const table = new Float64Array((times.length - 1) * STEP_FIELDS);
  for (let j = 1; j < times.length; j++) {
    const length = times[j] - times[j - 1];
    const ratio = j > eulerSteps ? length / (times[j - 1] - times[j - 2]) : 0;
    const row = (j - 1) * STEP_FIELDS;
    table[row + TAU] = times[j];
    table[row + STEP] = (length * (1 + ratio)) / (1 + 2 * ratio);
    table[row + CARRY] = (ratio * ratio) / (1 + 2 * ratio);
    table[row + RATIO] = ratio;
  }
  return table;
}

/** The backward difference at step j over the values at j, j − 1 and j − 2. The time value at step 0 is zero. */
function slopeWeights(times: readonly number[], j: number): number[] {
  const near = times[j] - times[j - 1];
  if (j === 1) return [1 / near];
  const far = times[j] - times[j - 2];
  return [1 / near + 1 / far, -far / (near * (far - near)), near / (far * (far - near))];
}
