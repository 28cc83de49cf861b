import { InputError } from '../errors.js';
import { isLegKind, parsePayoff } from './payoff.js';

export type Side = 'buyer' | 'writer';

/** One market, investor and contract. Each field is also a flag, a key of a spec and a column. */
export interface ParameterSet {
  /** Volatility a year. */
  readonly sigma: number;
  /** Risk aversion per unit of money. */
  readonly gamma: number;
  /** Rate a year at which shocks begin. */
  readonly nu01: number;
  /** Rate a year at which shocks end. */
  readonly nu10: number;
  /** Drift of the forward. */
  readonly mu: number;
  readonly strike: number;
  /** In years. */
  readonly maturity: number;
  readonly spot: number;
  /** `call`, `put`, `digital-call`, `digital-put`, or legs such as `call@90-2*call@100+call@110`. */
  readonly payoff: string;
  readonly side: Side;
  /** Contracts traded. Prices are per contract. */
  readonly quantity: number;
  readonly rate: number;
  readonly dividend: number;
}

export type ParameterName = keyof ParameterSet;
export type NumericParameter = Exclude<ParameterName, 'payoff' | 'side'>;

/** The paper's example, in column order. `spot` follows the strike unless it is given. */
export const DEFAULT_SET: ParameterSet = {
  sigma: 0.3,
  gamma: 1,
  nu01: 1,
  nu10: 12,
  mu: 0.06,
  strike: 2,
  maturity: 1,
  spot: 2,
  payoff: 'call',
  side: 'buyer',
  quantity: 1,
  rate: 0,
  dividend: 0,
};

export const PARAMETER_NAMES = Object.keys(DEFAULT_SET) as readonly ParameterName[];

const LOWER_BOUNDS: Record<NumericParameter, 'above 0' | 'at least 0' | undefined> = {
  sigma: 'above 0',
  gamma: 'at least 0',
  nu01: 'at least 0',
  nu10: 'at least 0',
  mu: undefined,
  strike: 'above 0',
  maturity: 'above 0',
  spot: 'above 0',
  quantity: 'above 0',
  rate: undefined,
  dividend: undefined,
};

export function isNumericParameter(name: string): name is NumericParameter {
  return Object.hasOwn(LOWER_BOUNDS, name);
}

/** Throws an InputError that names the parameter unless the model accepts the value. */
export function checkParameter(name: ParameterName, value: unknown): void {
  const refuse = (wanted: string): never => {
    throw new InputError(`${name} must be ${wanted}, not ${typeof value === 'string' ? `"${value}"` : String(value)}`);
  };
  if (name === 'side') {
    if (value !== 'buyer' && value !== 'writer') refuse('buyer or writer');
  } else if (name === 'payoff') {
    if (typeof value !== 'string') refuse('text');
    else if (!isLegKind(value)) parsePayoff(value, 1);
  } else if (typeof value !== 'number' || !Number.isFinite(value)) {
    refuse('a finite number');
  } else {
    const bound = LOWER_BOUNDS[name];
    if (bound && (value < 0 || (value === 0 && bound === 'above 0'))) refuse(bound);
  }
}

/** Fills in the defaults and checks every value. */
export function completeSet(given: Partial<ParameterSet> = {}): ParameterSet {
  const set: Record<string, unknown> = { ...DEFAULT_SET, spot: given.strike ?? DEFAULT_SET.strike };
  for (const [name, value] of Object.entries(given)) {
    if (!Object.hasOwn(DEFAULT_SET, name)) {
      throw new InputError(`"${name}" is not a parameter; the parameters are ${PARAMETER_NAMES.join(', ')}`);
    }
    if (value === undefined) continue;
    checkParameter(name as ParameterName, value);
    set[name] = value;
  }
  return set as unknown as ParameterSet;
}
