// What passes between an engine and whatever prices its chunks, here or on another thread.
import type { Backend } from '../backends/backend.js';
import { InputError } from '../errors.js';
import type { SetColumns } from '../model/set-columns.js';
import { MIN_TOL, type OwnMesh } from './options.js';
import type { Extra, SchemeName } from './types.js';

export interface Grid {
  readonly spots: readonly number[];
  readonly times: readonly number[];
}

/** What to find for some sets: a row for each, or with a grid a row for each of its times and spots. */
export interface Request {
  readonly scheme: SchemeName;
  readonly own?: OwnMesh;
  readonly tol: number;
  /** By set, in place of `tol`. */
  readonly tolerances?: Float64Array;
  readonly with: readonly Extra[];
  /** As in `PriceRequest`. */
  readonly groupSize?: number;
  readonly grid?: Grid;
}

/** Where a point or a row stands. Of the states from DONE on, a later one is worse. */
export const PENDING = 0;
/** Too hard for f32, and waiting for f64. */
export const DEFERRED = 1;
export const DONE = 2;
export const INACCURATE = 3;
export const UNSTABLE = 4;
export const OFF_MESH = 5;
export const UNSUPPORTED = 6;

/** Results by row. NaN marks a value that does not exist. */
export interface Priced {
  readonly p: Float64Array;
  readonly q: Float64Array;
  readonly error: Float64Array;
  readonly state: Uint8Array;
  readonly extras: Partial<Record<Extra, Float64Array>>;
  /** By set: 1 if it was finished on another backend. */
  readonly refined: Uint8Array;
  nodeSteps: number;
  /** The steps that `imex` needs to be monotone, where it was not. */
  monotoneSteps: number;
  /** Why rows are unsupported. */
  readonly reasons: Set<string>;
}

/** What to price on. */
export interface Solvers {
  readonly backend: Backend;
  /** Finishes in f64 what `backend` cannot. */
  readonly exact: Backend;
  readonly signal?: AbortSignal;
}

export interface Task {
  readonly sets: SetColumns;
  readonly request: Request;
  /** Whether to price on the reference, whichever backend was chosen. */
  readonly onReference: boolean;
}

export function rowsPerSet({ grid }: Request): number {
  return grid ? grid.spots.length * grid.times.length : 1;
}

export function toleranceOf({ tol, tolerances }: Request, set: number): number {
  return Math.max(tolerances ? tolerances[set] : tol, MIN_TOL);
}

/** The years left at `time`. A time that misses the maturity by rounding alone is the maturity. */
export function timeLeft(maturity: number, time: number): number {
  const left = maturity - time;
  if (!(left >= -1e-12 * maturity && time >= 0)) {
    throw new InputError(`time ${time} is not between 0 and the maturity ${maturity}`);
  }
  return left < 1e-12 * maturity ? 0 : left;
}

/** Room for the results of so many sets, with no value yet. */
export function unpriced(sets: number, request: Request): Priced {
  const rows = sets * rowsPerSet(request);
  const column = (): Float64Array => new Float64Array(rows).fill(Number.NaN);
  return {
    p: column(),
    q: column(),
    error: column(),
    state: new Uint8Array(rows).fill(DONE),
    extras: Object.fromEntries(request.with.map((extra) => [extra, column()])),
    refined: new Uint8Array(sets),
    nodeSteps: 0,
    monotoneSteps: 0,
    reasons: new Set(),
  };
}

/** Adds the work and the remarks of `part` to those of `whole`. */
export function addTotals(whole: Priced, part: Priced): void {
  whole.nodeSteps += part.nodeSteps;
  whole.monotoneSteps = Math.max(whole.monotoneSteps, part.monotoneSteps);
  for (const reason of part.reasons) whole.reasons.add(reason);
}

/** Copies `count` rows of `part`, from its row `from` on, to those of `whole` from `to` on. */
export function copyRows(whole: Priced, to: number, part: Priced, from: number, count: number): void {
  const copy = <Column extends Float64Array | Uint8Array>(target: Column, source: Column): void => {
    if (count === 1) target[to] = source[from];
    else target.set(source.subarray(from, from + count), to);
  };
  copy(whole.p, part.p);
  copy(whole.q, part.q);
  copy(whole.error, part.error);
  copy(whole.state, part.state);
  for (const extra in part.extras) {
    const [target, source] = [whole.extras[extra as Extra], part.extras[extra as Extra]];
    if (target && source) copy(target, source);
  }
}
