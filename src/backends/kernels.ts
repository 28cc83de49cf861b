import { solveSimd } from './cpu/kernel.js';
import { solveReference } from './reference/kernel.js';

/**
 * The solvers that run on a CPU thread. Each takes about `cost` nanoseconds for a node-step, and `warmUp` to get going
 * on new threads, so less work than that stays on the caller's.
 */
export const KERNELS = {
  reference: { solve: solveReference, cost: 30, warmUp: 100e6 },
  simd: { solve: solveSimd, cost: 3, warmUp: 15e6 },
};

export type KernelName = keyof typeof KERNELS;
