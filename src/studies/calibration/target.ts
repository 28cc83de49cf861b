import type { Quote } from '../../io/chain/quote.js';
import { impliedDeviation } from '../../model/black-scholes.js';
import { parseDividends } from '../../model/dividends.js';
import type { ParameterSet } from '../../model/parameters.js';
import { roughDeviation } from './market/approximation.js';
import { certainValue } from './market/carry.js';
import { intrinsicValue } from './market/prices.js';

/** The largest σ√T and Γ = γ·N·K·σ√T that the engine supports. */
export const MAX_DEVIATION = 2;
export const MAX_AVERSION = 3000;
/** An American bid within this share of the strike of its exercise value is at it, since files round their prices. */
const AT_EXERCISE = 1e-6;

/** A quote in money at maturity. A European one is restated on its forward, with no rate and no dividend. */
export interface Target {
  readonly set: ParameterSet;
  readonly forward: number;
  /** The least that any buyer would pay. */
  readonly floor: number;
  readonly bid: number;
  readonly ask: number;
}

/** Why a quote is not solved. */
export const SKIPS = [
  'unreadable',
  'expired',
  'no-quote',
  'one-sided',
  'negative',
  'crossed',
  'locked',
  'no-forward',
  'exercise-region',
  'below-intrinsic',
  'unreachable',
] as const;
export type Skip = (typeof SKIPS)[number];

/** An American option that it never pays to exercise early is a European one. */
function mayBeExercised({ exercise, payoff, rate, dividend, exdiv, maturity, forward }: Quote): boolean {
  if (exercise !== 'american' || !(forward > 0)) return false;
  if (payoff === 'put') return rate > 0 || dividend < 0;
  return rate < 0 || dividend > 0 || parseDividends(exdiv ?? '').some(({ time }) => time <= maturity);
}

export function targetOf(quote: Quote, model: ParameterSet): Target {
  const { payoff, strike, maturity, forward, discount, spot, rate, dividend, exdiv } = quote;
  const [bid, ask] = [quote.bid / discount, quote.ask / discount];
  if (!mayBeExercised(quote)) {
    const set = { ...model, payoff, strike, maturity, spot: forward, rate: 0, dividend: 0 };
    return { set, forward, floor: intrinsicValue(payoff, strike, forward), bid, ask };
  }
  const market = { spot, rate, dividend, exercise: 'american', ...(exdiv && { exdiv }) } as const;
  const set = { ...model, payoff, strike, maturity, ...market };
  return { set, forward, floor: certainValue(payoff, strike, set) / discount, bid, ask };
}

/** Whether the quote is that of an option to exercise now: its price is then the same at any lower σ or higher γ. */
function isInExerciseRegion({ set, floor }: Target, discount: number, low: number, high: number): boolean {
  const now = intrinsicValue(set.payoff, set.strike, set.spot);
  const slack = AT_EXERCISE * set.strike;
  const isBestNow = set.exercise === 'american' && now > 0 && floor * discount <= now + slack;
  return isBestNow && low <= now + slack && high >= now - slack;
}

/** What rules out a bid and an ask, or one price, whatever the parameters. The prices are in money today. */
export function screen(quote: Quote, target: Target, prices: readonly number[]): Skip | undefined {
  const { strike, forward, discount } = quote;
  const [low, high = low] = prices;
  if (quote.isUnreadable) return 'unreadable';
  if (!(quote.maturity > 0)) return 'expired';
  if (prices.some((price) => price < 0)) return 'negative';
  if (!prices.every((price) => price > 0)) return prices.some((price) => price > 0) ? 'one-sided' : 'no-quote';
  if (low > high) return 'crossed';
  if (isInExerciseRegion(target, discount, low, high)) return 'exercise-region';
  if (prices.length > 1 && low === high) return 'locked';
  if (!(forward > 0)) return 'no-forward';
  if (low / discount - target.floor <= 1e-12 * strike) return 'below-intrinsic';
  return deviationOf(target, high / discount) <= MAX_DEVIATION ? undefined : 'unreachable';
}

/** The σ√T at which Black's formula gives the price's time value, which is what it has above the floor. */
function deviationOf({ set: { payoff, strike }, forward, floor }: Target, price: number): number {
  const early = floor - intrinsicValue(payoff, strike, forward);
  return impliedDeviation(payoff === 'call' ? 'call' : 'put', strike, forward, price - early);
}

/** A scale on which prices are nearly linear in ln σ: −∞ for a price with no time value. */
export function logDeviation(target: Target, price: number): number {
  return Math.log(deviationOf(target, price) || 0);
}

/** Roughly the logarithm of the σ√T that gives this price in a market with no shocks. */
export function roughLevel(target: Target, price: number): number {
  const { set, forward } = target;
  if (set.exercise !== 'american') return logDeviation(target, price);
  const outlook = { spot: set.spot, forward, discount: Math.exp(-set.rate * set.maturity) };
  const payoff = set.payoff === 'call' ? 'call' : 'put';
  return Math.log(roughDeviation(payoff, set.strike, outlook, price * outlook.discount)) || logDeviation(target, price);
}

/** The share of the time to maturity that a market now liquid is expected to stay so. */
export function liquidShare({ nu01, nu10, maturity }: ParameterSet): number {
  const mixing = (nu01 + nu10) * maturity;
  return mixing > 0 ? (nu10 - (nu01 * Math.expm1(-mixing)) / mixing) / (nu01 + nu10) : 1;
}

/**
 * Roughly the Γ at which the bid's and the ask's implied volatilities differ by the share `width`. While it is small,
 * the spread is γ times the variance of the time value that shocks take away.
 */
export function roughAversion({ nu01, nu10, maturity }: ParameterSet, width: number): number {
  const variance = (nu01 * maturity) / (3 + ((nu01 + nu10) * maturity) ** 2 / 2);
  return width / (0.2 * variance);
}

export function bothSides(set: ParameterSet): ParameterSet[] {
  return [
    { ...set, side: 'buyer' },
    { ...set, side: 'writer' },
  ];
}
