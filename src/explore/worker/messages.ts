// What passes between the page and a worker.
import type { EngineReport } from '../../engine/types.js';
import type { Job } from '../jobs.js';
import type { Settings } from '../state.js';

/** Jobs to solve in order. It cancels every earlier request. */
export interface Request {
  readonly id: number;
  readonly backend: Settings['backend'];
  readonly jobs: readonly Job[];
}

export interface Solved {
  /** The columns that the job's command line writes. NaN marks a value that does not exist. */
  readonly columns: Readonly<Record<string, readonly (number | string)[]>>;
  readonly report: EngineReport;
  readonly seconds: number;
}

/** The outcome of one job of a request. */
export type Reply = { readonly id: number; readonly at: number; readonly warnings: readonly string[] } & (
  | Solved
  | { readonly fault: string }
);
