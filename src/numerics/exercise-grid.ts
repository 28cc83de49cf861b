import { STEP, STEP_SIZE } from './layout.js';
import { type Grading, inGradedTime, type TimeGrid, timeRows, writeSteps } from './time-grid.js';

const ONE = Float64Array.of(1);
/** An American solve is read from its last slice alone. */
const LAST = { tau: 1, first: 0, taus: ONE, values: ONE, rates: ONE };
const TIMES = timeRows([LAST]);

/**
 * Steps up to τ = 1 that restart on each ex-date, where the obstacle jumps. A date is a step of no length, at which the
 * step condition alone acts.
 * @param dates increasing, from 0 to 1
 * @param stepsFor the steps of a stretch of this length between dates
 */
export function exerciseGrid(
  dates: readonly number[],
  { grading, eulerSteps }: Grading,
  stepsFor: (length: number) => number,
): TimeGrid {
  const ends = [...dates, 1];
  const counts = ends.map((end, k) => (end > (ends[k - 1] ?? 0) ? stepsFor(end - (ends[k - 1] ?? 0)) : 0));
  const steps = counts.reduce((sum, count) => sum + count, dates.length);
  const table = new Float64Array(steps * STEP_SIZE);
  for (let k = 0, row = 0, from = 0; k < ends.length; from = ends[k++]) {
    const times = [from];
    for (let j = 1; j <= counts[k]; j++) times.push(from + (ends[k] - from) * (j / counts[k]) ** grading);
    writeSteps(table, row, times, eulerSteps, inGradedTime);
    row += counts[k];
    if (k < dates.length) table[row++ * STEP_SIZE + STEP.tau] = ends[k];
  }
  return { table, steps, stops: Int32Array.of(steps), stencils: [{ ...LAST, steps }], times: TIMES };
}
