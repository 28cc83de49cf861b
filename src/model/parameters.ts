import { InputError } from '../errors.js';
import { dividendsNow, parseDividends } from './dividends.js';
import { isLegKind, parsePayoff } from './payoff.js';

export type Side = 'buyer' | 'writer';
export type Exercise = 'european' | 'american';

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
  /** `european` if it is left out. */
  readonly exercise?: Exercise;
  /** Cash dividends, as amount@years from now: `1.2@0.25+1.2@0.75`. */
  readonly exdiv?: string;
}

export type ParameterName = keyof ParameterSet;
export type NumericParameter = Exclude<ParameterName, 'payoff' | 'side' | OptionalParameter>;
export type OptionalParameter = keyof typeof OPTIONAL_DEFAULTS;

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

/** These parameters are fields of a set, keys of a resolved spec and columns of a result only where they are given. */
export const OPTIONAL_DEFAULTS = { exercise: 'european', exdiv: 'none' } as const;

export const PARAMETER_DEFAULTS: Required<ParameterSet> = { ...DEFAULT_SET, ...OPTIONAL_DEFAULTS };
export const PARAMETER_NAMES = Object.keys(PARAMETER_DEFAULTS) as readonly ParameterName[];

export function isOptionalParameter(name: string): name is OptionalParameter {
  return Object.hasOwn(OPTIONAL_DEFAULTS, name);
}

const LOWER_BOUNDS: Record<NumericParameter, 'above 0' | 'at least 0' | undefined> = {
  sigma: 'at least 0',
  gamma: 'at least 0',
  nu01: 'at least 0',
  nu10: 'at least 0',
  mu: undefined,
  strike: 'at least 0',
  maturity: 'at least 0',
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
  } else if (name === 'exercise') {
    if (value !== 'european' && value !== 'american') refuse('european or american');
  } else if (name === 'payoff' || name === 'exdiv') {
    if (typeof value !== 'string') refuse('text');
    else if (name === 'exdiv') parseDividends(value);
    else if (!isLegKind(value)) parsePayoff(value, 1);
  } else if (typeof value !== 'number' || !Number.isFinite(value)) {
    refuse('a finite number');
  } else {
    const bound = LOWER_BOUNDS[name];
    if (name === 'quantity' && value < 0) refuse('above 0 (a short position has the side writer)');
    if (bound && (value < 0 || (value === 0 && bound === 'above 0'))) refuse(bound);
  }
}

/** Why values that are each allowed make no set together, if they do not. */
export function conflictIn(
  set: Pick<ParameterSet, 'spot' | 'payoff' | 'maturity' | 'rate' | 'dividend' | OptionalParameter>,
): string | undefined {
  const { spot, payoff, exercise, exdiv } = set;
  if (spot === 0) return 'a strike of 0 needs a spot, since the spot is the strike unless it is given';
  if (exercise === 'american' && payoff !== 'call' && payoff !== 'put') {
    const reason = isLegKind(payoff)
      ? 'an American digital is a one-touch option, which this model does not price'
      : 'each leg would be exercised at a time of its own';
    return `only a call or a put can be American, not ${payoff}: ${reason}`;
  }
  const worth = exdiv ? dividendsNow(exdiv, set.maturity, set.rate - set.dividend) : 0;
  return worth < spot
    ? undefined
    : `exdiv ${exdiv} leaves no positive forward: the dividends up to maturity ${set.maturity} are worth ${Number(worth.toPrecision(6))} now, and the spot is ${spot}`;
}

/** Fills in the defaults and checks every value. */
export function completeSet(given: Partial<ParameterSet> = {}): ParameterSet {
  const set: Record<string, unknown> = { ...DEFAULT_SET, spot: given.strike ?? DEFAULT_SET.strike };
  for (const [name, value] of Object.entries(given)) {
    if (!Object.hasOwn(PARAMETER_DEFAULTS, name)) {
      throw new InputError(`"${name}" is not a parameter; the parameters are ${PARAMETER_NAMES.join(', ')}`);
    }
    if (value === undefined) continue;
    checkParameter(name as ParameterName, value);
    set[name] = value;
  }
  const conflict = conflictIn(set as unknown as ParameterSet);
  if (conflict) throw new InputError(conflict);
  return set as unknown as ParameterSet;
}
