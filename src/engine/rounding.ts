import { timeValueSize } from '../model/contract.js';
import { mertonOf } from '../model/merton.js';
import type { Solve } from './job.js';

/** The size of the numbers that a solve adds up, and so the unit of its rounding errors. */
export function magnitudeOf({ problem, plan }: Solve): number {
  const size = timeValueSize(problem.contract, problem.deviation);
  // The paper's R0 also holds the investor's own trading gains, which grow as 1/γ.
  return plan.order > 1 ? size : size + mertonOf(problem).d0 / Math.abs(problem.gamma);
}

/** The rounding error that the steps leave, in units of epsilon × magnitude. It is smooth, so stencils do not amplify it. */
export function marchRounding(steps: number): number {
  return Math.sqrt(steps) / 2;
}
