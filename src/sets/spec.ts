// A spec says what to solve. Its keys are the same in a file, as flags and as options of the library.
import type { Extra, SolverOptions } from '../engine/types.js';
import { InputError } from '../errors.js';
import type { DecimalMark } from '../io/numbers.js';
import type { ParameterName } from '../model/parameters.js';
import type { SamplingMethod } from '../sampling/sampler.js';
import type { DateOrder } from '../vocabulary/dates.js';
import type { AxisValue } from './axis.js';

export const SPEC_VERSION = 1;

export const PARAMETER_MEANINGS: Record<ParameterName, string> = {
  sigma: 'volatility a year, as 0.2 or 20%',
  gamma: 'risk aversion per unit of money, not the Greek; 0 is neutral to risk',
  nu01: 'liquidity shocks that begin in a year, on average; 0 gives Black-Scholes',
  nu10: 'rate a year at which a shock ends; at 12 it lasts a month on average',
  mu: 'drift of the forward a year',
  strike: 'strike price',
  maturity: 'time to expiry: years, a term such as 30d or 3m, or a date with --date',
  spot: 'price of the underlying',
  payoff: 'call, put, digital-call, digital-put, or legs such as call@90-2*call@100+call@110',
  side: 'whose price it is: buyer (long) or writer (short)',
  quantity: 'contracts traded; prices are per contract',
  rate: 'interest rate, continuously compounded, as 0.04 or 4%',
  dividend: 'dividend yield, continuously compounded',
  exercise: 'european or american',
  exdiv: 'cash dividends as amount@years from now, such as 1.2@0.25+1.2@0.75',
};

export interface Spec
  extends Readonly<Partial<Record<ParameterName, AxisValue>>>,
    Omit<SolverOptions, 'onWarning' | 'signal'> {
  /** Parameters whose lists advance together instead of making a product: one group, or several. */
  readonly paired?: readonly ParameterName[] | readonly (readonly ParameterName[])[];
  /** A table with a set in each row, or `-` for standard input. */
  readonly sets?: string;
  /** A workbook's sheet, by name or by number from 1. */
  readonly sheet?: string;
  /** The table's column for a parameter, as `{ sigma: 'IV' }`. `'IV%'` says per cent, and `''` that it has none. */
  readonly columns?: Readonly<Record<string, string>>;
  /** The valuation date, from which an expiry date is counted. */
  readonly date?: string;
  /** How to read 03/04/2026. */
  readonly dateOrder?: DateOrder;
  readonly decimal?: DecimalMark;
  readonly encoding?: string;
  /** How many points to draw from the parameters that are distributions. */
  readonly samples?: number;
  /** `sobol` by default. */
  readonly sampler?: SamplingMethod;
  /** 0 by default. */
  readonly seed?: number;
  /** Extra columns. */
  readonly with?: readonly Extra[];
  /** For `surface`: years from now. */
  readonly time?: AxisValue;
  /** For `sensitivity`: the columns to analyse. */
  readonly output?: readonly string[];
}

export interface SpecOptions extends Spec, SolverOptions {
  /** A YAML or JSON file. The other options override its keys. */
  readonly spec?: string;
  /** Is told what was read as what, and which parameters took their default. Without it, `onWarning` is. */
  readonly onNote?: (message: string) => void;
}

export function noteOf({ onNote, onWarning }: SpecOptions): SpecOptions['onNote'] {
  return onNote ?? onWarning;
}

/** The keys that say how to read the table of sets. */
export function tableSettings({ sheet, columns, date, dateOrder, decimal, encoding }: Spec): Spec {
  return { sheet, columns, date, dateOrder, decimal, encoding };
}

/** Where in the spec file each key that was not overridden stands, as "file, line 3". */
export type Origins = Readonly<Record<string, string | undefined>>;

export type Resolved<Options> = Options & { readonly origins: Origins };
export type ResolvedSpec = Resolved<SpecOptions>;

/** Runs `read`, and puts `origin`, if there is one, before the message of any InputError that it throws. */
export function blaming<T>(origin: string | undefined, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw origin && error instanceof InputError ? new InputError(`${origin}: ${error.message}`) : error;
  }
}

/** The solver's options that can change a row, which therefore belong in the resolved spec of a result. */
export function solverSettings(options: SolverOptions): SolverOptions {
  const { backend, tol, scheme, workgroup, mesh, alpha, smax, cells, steps, richardson, farBoundary, nearBoundary } =
    options;
  return { backend, tol, scheme, workgroup, mesh, alpha, smax, cells, steps, richardson, farBoundary, nearBoundary };
}
