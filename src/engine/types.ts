import type { ParameterSet } from '../model/parameters.js';
import type { SetColumns, SetSource } from '../model/set-columns.js';

export const BACKENDS = ['auto', 'gpu', 'cpu', 'reference'] as const;
export const SCHEMES = ['bdf2', 'imex', 'linearised'] as const;
export const MESHES = ['uniform', 'tavella-randall'] as const;
export const FAR_BOUNDARIES = ['payoff', 'paper'] as const;
export const NEAR_BOUNDARIES = ['equation', 'zero'] as const;

export type BackendName = Exclude<(typeof BACKENDS)[number], 'auto'>;
export type SchemeName = (typeof SCHEMES)[number];

/**
 * How to solve. Giving any of `mesh`, `alpha`, `smax`, `cells`, `steps`, `richardson`, `farBoundary` or
 * `nearBoundary` makes a mesh of the caller's own, which is never refined.
 */
export interface SolverOptions {
  /** `auto`, the default, takes a hardware GPU, else `cpu`. */
  readonly backend?: (typeof BACKENDS)[number];
  /** The error allowed in p and q, as a share of the payoff's scale. 1e-5 by default. */
  readonly tol?: number;
  /** How many sets the f64 reference solves again. */
  readonly verify?: number | 'all';
  /** Threads that plan and read the work, and on the `cpu` backend solve it. One a core by default. */
  readonly threads?: number;
  /** The fewest invocations a workgroup on the `gpu` backend. Chosen by adapter by default. */
  readonly workgroup?: number;
  /** The adapter that `gpu` and `auto` take, as `devices` names it. */
  readonly adapter?: string;
  readonly scheme?: SchemeName;
  readonly mesh?: (typeof MESHES)[number];
  /** The width of the Tavella-Randall mesh's dense region, in money. */
  readonly alpha?: number;
  readonly smax?: number;
  readonly cells?: number;
  readonly steps?: number;
  /** Extrapolates from this mesh and one with half the steps, and under `bdf2` half the cells. */
  readonly richardson?: boolean;
  readonly farBoundary?: (typeof FAR_BOUNDARIES)[number];
  readonly nearBoundary?: (typeof NEAR_BOUNDARIES)[number];
  /** Receives advice that does not stop the run. Each message comes once. */
  readonly onWarning?: (message: string) => void;
  /** Stops the work promptly, with the signal's reason as the error. */
  readonly signal?: AbortSignal;
}

/**
 * - `ok`: within the tolerance; on a mesh of the caller's own, the scheme ran soundly.
 * - `inaccurate`: the finest mesh still missed the tolerance. The prices are the best found.
 * - `unstable`: the scheme blew up. There are no prices.
 * - `off-mesh`: the spot or a strike lies outside a mesh of the caller's own. There are no prices.
 * - `unsupported`: beyond what the scheme can solve, as γ = 0 is for the paper's. There are no prices.
 * - `mismatch`: the reference disagrees.
 */
export type Status = 'ok' | 'inaccurate' | 'unstable' | 'off-mesh' | 'unsupported' | 'mismatch';

/** Read from the solve itself. */
export const GREEKS = ['delta', 'convexity', 'theta', 'delta_q', 'convexity_q', 'theta_q'] as const;
/** The spots at which an American contract is exercised, when liquid and when frozen. */
export const BOUNDARIES = ['boundary', 'boundary_q'] as const;

export const EXTRAS = [
  ...GREEKS,
  'dp_dsigma',
  'dp_dgamma',
  'dp_dnu01',
  'dp_dnu10',
  'dq_dsigma',
  'dq_dgamma',
  'dq_dnu01',
  'dq_dnu10',
  'black_scholes',
  'neutral',
  'implied_vol',
  'spread',
  'r0',
  'r1',
  'rho',
  'vega',
  'premium',
  ...BOUNDARIES,
] as const;

export type Greek = (typeof GREEKS)[number];
export type Extra = (typeof EXTRAS)[number];

/** Results by column. NaN marks a value that does not exist; writers leave its cell empty. */
export interface Prices {
  readonly p: Float64Array;
  readonly q: Float64Array;
  /** The estimated absolute error of p and q, whichever is larger. */
  readonly error: Float64Array;
  readonly status: Status[];
  /** One column for each extra that was asked for. */
  readonly extras: Partial<Record<Extra, Float64Array>>;
}

export interface PriceRequest {
  readonly with?: readonly Extra[];
  /** A tolerance for each set, in place of the engine's. Values below 1e-10 count as 1e-10. */
  readonly tolerances?: ArrayLike<number>;
  /**
   * Each run of this many sets is solved on one mesh, fitted to its first set, and refined together, so that errors
   * cancel in differences. The sets of a run have one payoff and strike, and are otherwise close or opposite in side.
   */
  readonly groupSize?: number;
  /** Checks a subset against the reference, as a stream does. Off by default, for the inner loops of solvers. */
  readonly verify?: boolean;
}

export interface StreamRequest {
  readonly with?: readonly Extra[];
  /** The first index to solve, and the one after the last. The whole source by default. */
  readonly from?: number;
  readonly to?: number;
}

export interface SurfaceRequest extends StreamRequest {
  /** A boundary is the same at every spot of a time. */
  readonly with?: readonly (Greek | (typeof BOUNDARIES)[number])[];
  /** Spots to price at, in place of each set's own. */
  readonly spots: readonly number[];
  /** Years from now, each between 0 and the maturity of every set. */
  readonly times: readonly number[];
}

/** Consecutive sets, the first of which has the index `start`, with their results. */
export interface PricedChunk {
  readonly start: number;
  readonly sets: SetColumns;
  readonly prices: Prices;
}

export interface Mismatch {
  readonly index: number;
  readonly set: ParameterSet;
  /** The larger of the deviations in p and q, as a share of the payoff's scale. */
  readonly deviation: number;
}

/** What an engine has done since it was opened. */
export interface EngineReport {
  readonly backend: BackendName;
  readonly adapter: string;
  readonly scheme: SchemeName;
  readonly tol: number;
  readonly sets: number;
  /** Sets that were finished on another backend. */
  readonly refined: number;
  readonly nodeSteps: number;
  readonly verified: number;
  /** The largest deviation from the reference, as a share of the payoff's scale. */
  readonly maxDeviation: number;
  /** The first 100 sets on which the reference disagreed. Any entry fails the run, whatever the rows say. */
  readonly mismatches: readonly Mismatch[];
}

/** A set's results depend on that set, the options and the backend alone: never on its neighbours in a batch. */
export interface Engine {
  /** Prices valid sets as one batch. */
  price(sets: readonly ParameterSet[], request?: PriceRequest): Promise<Prices>;
  /** Prices and verifies a source in index order, in constant memory, solving ahead of the consumer. */
  stream(source: SetSource, request?: StreamRequest): AsyncGenerator<PricedChunk>;
  /** As `stream`, with times × spots results a set: result (set · times + time) · spots + spot. */
  surfaces(source: SetSource, request: SurfaceRequest): AsyncGenerator<PricedChunk>;
  report(): EngineReport;
  close(): Promise<void>;
}
