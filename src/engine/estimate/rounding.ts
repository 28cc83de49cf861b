import { isPaperMethod } from '../../backends/backend.js';
import { SYSTEM, SYSTEM_SIZE } from '../../numerics/layout.js';
import type { Plan } from '../plan/plan.js';
import type { Problems } from '../plan/problems.js';

/** The size of the numbers that a solve adds up at a point: the unit of the rounding errors that its steps leave. */
export function magnitudeOf(problems: Problems, plan: Plan, solve: number, point: number): number {
  const size = problems.size[point];
  if (!isPaperMethod(plan.method)) return size;
  // The paper's R0 also holds the investor's own trading gains, which grow as 1/γ.
  return (
    size +
    problems.systems[solve * SYSTEM_SIZE + SYSTEM.d0] / Math.abs(problems.systems[solve * SYSTEM_SIZE + SYSTEM.gamma])
  );
}

/**
 * The rounding error that so many steps leave, in units of epsilon × magnitude. It is smooth, so stencils do not amplify
 * it. It grows as a random walk until the steps are so alike that their errors share a sign. The shaders of the paper's
 * schemes, which take the most steps, carry those errors forward.
 */
export function marchRounding(plan: Plan, steps: number): number {
  return Math.sqrt(steps) / 2 + (isPaperMethod(plan.method) ? 0 : steps * Math.min(steps / 2e5, 0.5));
}
