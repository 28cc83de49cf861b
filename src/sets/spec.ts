// A spec says what to solve. Its keys are the same in a file, as flags and as options of the library.
import type { Extra, SolverOptions } from '../engine/types.js';
import { InputError } from '../errors.js';
import type { DecimalMark } from '../io/numbers.js';
import type { ParameterName } from '../model/parameters.js';
import type { SamplingMethod } from '../sampling/sampler.js';
import type { AxisValue } from './axis.js';

export const SPEC_VERSION = 1;

export const PARAMETER_MEANINGS: Record<ParameterName, string> = {
  sigma: 'volatility a year',
  gamma: 'risk aversion per unit of money',
  nu01: 'rate a year at which shocks begin',
  nu10: 'rate a year at which shocks end',
  mu: 'drift',
  strike: 'strike price',
  maturity: 'years to expiry',
  spot: 'price of the underlying',
  payoff: 'call, put, digital-call, digital-put, or legs such as call@90-2*call@100+call@110',
  side: 'buyer or writer',
  quantity: 'contracts traded; prices are per contract',
  rate: 'interest rate, continuously compounded',
  dividend: 'dividend yield, continuously compounded',
  exercise: 'european or american',
  exdiv: 'cash dividends as amount@years from now, such as 1.2@0.25+1.2@0.75',
};

export interface Spec
  extends Readonly<Partial<Record<ParameterName, AxisValue>>>,
    Omit<SolverOptions, 'onWarning' | 'signal'> {
  /** Parameters whose lists advance together instead of making a product: one group, or several. */
  readonly paired?: readonly ParameterName[] | readonly (readonly ParameterName[])[];
  /** A table with a set in each row. */
  readonly sets?: string;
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
