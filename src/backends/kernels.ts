import { solveSimd } from './cpu/kernel.js';
import { solveReference } from './reference/kernel.js';

/** The solvers that run on a CPU thread, with about how many nanoseconds each takes for a node-step. */
export const KERNELS = {
  reference: { solve: solveReference, cost: 30 },
  simd: { solve: solveSimd, cost: 2 },
};

export type KernelName = keyof typeof KERNELS;
