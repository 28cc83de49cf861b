import type { Schedule } from '../numerics/schedule.js';

/** `bdf2` linearises the reaction once a step; `bdf2-newton` repeats that until it settles. */
export type Method = 'bdf2' | 'bdf2-newton' | 'imex' | 'linearised';

/** The paper's methods solve for R0 and R1, and are of first order. The others solve for p and q, and are of second. */
export function isPaperMethod(method: Method): boolean {
  return method === 'imex' || method === 'linearised';
}

export function orderOf(method: Method): 1 | 2 {
  return isPaperMethod(method) ? 1 : 2;
}

/** Offsets into a system's row of `Batch.systems`. The symbols are those of `Problem` and `Merton`. */
export const FIELD = {
  /** σ²T/2 */
  diffusion: 0,
  a: 1,
  c: 2,
  /** Never zero. */
  gamma: 3,
  d0: 4,
  gap: 5,
  m0: 6,
  m1: 7,
  /** Newton's method stops when γ(p − q) moves less than this at every node. */
  settled: 8,
  drift: 9,
  /** The paper's far boundary is R0 = h + farSize·(1 − exp(−drift·τ)). */
  farSize: 10,
  /** Which of the batch's meshes the system is on. */
  mesh: 11,
  /** The first node to read back. */
  first: 12,
} as const;
export const SYSTEM_FIELDS = 13;

export type System = Readonly<Record<keyof typeof FIELD, number>>;

export function systemAt(systems: Float64Array, index: number): System {
  const system: Record<string, number> = {};
  for (const [name, offset] of Object.entries(FIELD)) system[name] = systems[index * SYSTEM_FIELDS + offset];
  return system as System;
}

/** The paper's optional conditions, which replace the equation on an end node. */
export interface Boundaries {
  readonly zeroNear: boolean;
  readonly paperFar: boolean;
}

/** Systems that march in lockstep: they share the method, the number of nodes and the times. */
export interface Batch {
  readonly method: Method;
  readonly boundaries: Boundaries;
  readonly nodes: number;
  readonly schedule: Pick<Schedule, 'table' | 'steps' | 'stops'>;
  /** The tables of the meshes, end to end. */
  readonly meshes: Float64Array;
  readonly count: number;
  readonly systems: Float64Array;
  /** How many consecutive nodes of each system are read back. */
  readonly width: number;
}

export interface BatchResult {
  /**
   * By system, slice and node: P, then the gap P − Q. They stand for p and q under `bdf2`, and for R0 and R1 under
   * the paper's schemes.
   */
  readonly values: Float32Array | Float64Array;
  /** By system: 1 if it took every step soundly. The values of any other mean nothing. */
  readonly sound: Uint8Array;
  /** By system, under the paper's schemes: the largest Δτ·max(aE, c/E) met while it was sound. */
  readonly stiffness: Float32Array;
  /** Set when another backend stood in. */
  readonly substituted?: boolean;
}

export interface Backend {
  readonly name: 'gpu' | 'cpu' | 'reference';
  readonly adapter: string;
  /** The unit roundoff of its arithmetic. */
  readonly epsilon: number;
  /** About how many node-steps a batch should hold. */
  readonly batchWork: number;
  /** A batch should hold a multiple of this many systems. */
  readonly lanes: number;
  accepts(method: Method, nodes: number): boolean;
  solve(batch: Batch): Promise<BatchResult>;
  close(): Promise<void>;
}

export function batchWork(batch: Batch): number {
  return batch.count * batch.nodes * batch.schedule.steps;
}

/** How many values a system gives back. */
export function valuesPerSystem(batch: Batch): number {
  return batch.schedule.stops.length * batch.width * 2;
}
