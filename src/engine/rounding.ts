import { FIELD, isPaperMethod, type Method, SYSTEM_FIELDS } from '../backends/backend.js';
import type { Plan } from './plan.js';

/** The size of the numbers that a solve adds up, given that of its time value: the unit of its rounding errors. */
export function magnitudeOf(method: Method, systems: Float64Array, solve: number, size: number): number {
  if (!isPaperMethod(method)) return size;
  // The paper's R0 also holds the investor's own trading gains, which grow as 1/γ.
  return size + systems[solve * SYSTEM_FIELDS + FIELD.d0] / Math.abs(systems[solve * SYSTEM_FIELDS + FIELD.gamma]);
}

/**
 * The rounding error that the steps leave, in units of epsilon × magnitude. It is smooth, so stencils do not amplify it.
 * It grows as a random walk until the steps are so alike that their errors share a sign. The shaders of the paper's
 * schemes, which take the most steps, carry those errors forward.
 */
export function marchRounding(plan: Plan, rung: number): number {
  const { steps } = plan.level(rung).schedule;
  return Math.sqrt(steps) / 2 + (isPaperMethod(plan.method) ? 0 : steps * Math.min(steps / 2e5, 0.5));
}
