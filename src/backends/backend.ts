import { type Floats, SAMPLE_SIZE } from '../numerics/layout.js';

/** `bdf2` linearises the reaction once a step; `bdf2-newton` repeats that until it settles. */
export type Method = 'bdf2' | 'bdf2-newton' | 'imex' | 'linearised';

/** The paper's methods solve for R0 and R1, and are of first order. The others solve for p and q, and are of second. */
export function isPaperMethod(method: Method): boolean {
  return method === 'imex' || method === 'linearised';
}

export function orderOf(method: Method): 1 | 2 {
  return isPaperMethod(method) ? 1 : 2;
}

/** The most times that one step is solved before it counts as unsound. */
export const MAX_ITERATIONS = 60;

/**
 * Systems that march in lockstep: they share the method and the numbers of nodes and steps. The tables hold the rows of
 * numerics/layout.ts, in the backend's precision.
 */
export interface Batch {
  readonly method: Method;
  readonly count: number;
  readonly nodes: number;
  readonly steps: number;
  readonly systems: Floats;
  /** The nodes of each mesh, end to end. Under early exercise a mesh runs into the money. */
  readonly meshes: Floats;
  /** The steps that all systems share, or under early exercise those of each system in turn. */
  readonly grid: Floats;
  /** Under early exercise, a row for each of `grid`. */
  readonly obstacles: Floats | undefined;
  /** A slice is recorded after each of these numbers of steps. The last is `steps`. */
  readonly stops: Int32Array;
  /** How many consecutive nodes of each slice are read back. */
  readonly width: number;
}

export interface BatchResult {
  /** By system, slice and node. Those of a system that did not take every step soundly mean nothing. */
  readonly samples: Floats;
  /** By system. */
  readonly outcomes: Floats;
}

/** What a backend is and can take. It is plain data, so that a thread can stand in for a backend on another. */
export interface Traits {
  readonly name: 'gpu' | 'cpu' | 'reference';
  readonly adapter: string;
  /** Whether its arithmetic is f64, or else f32. */
  readonly double: boolean;
  readonly paperMethods: boolean;
  readonly maxNodes: number;
  /** The most floats in any one table of a batch, or in its samples. */
  readonly maxFloats: number;
  /** About how many node-steps a batch should hold. */
  readonly batchWork: number;
  /** A batch should hold a multiple of this many systems. */
  readonly lanes: number;
  /** How many batches it should be given at once. */
  readonly depth: number;
}

export interface Backend {
  readonly traits: Traits;
  /** Gives nothing if the backend has been lost for good. */
  solve(batch: Batch): Promise<BatchResult | undefined>;
}

/** The unit roundoff of a backend's arithmetic. */
export function epsilonOf({ double }: Pick<Traits, 'double'>): number {
  return double ? 2 ** -53 : 2 ** -24;
}

export function batchWork(batch: Batch): number {
  return batch.count * batch.nodes * batch.steps;
}

/** How many floats of samples a system gives back. */
export function samplesPerSystem(batch: Batch): number {
  return batch.stops.length * batch.width * SAMPLE_SIZE;
}
