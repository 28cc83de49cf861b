import { intrinsicValue, type Quote } from '../../io/chain/quote.js';
import { impliedDeviation } from '../../model/black-scholes.js';
import type { ParameterSet } from '../../model/parameters.js';

/** The largest σ√T and Γ = γ·N·K·σ√T that the engine supports. */
export const MAX_DEVIATION = 2;
export const MAX_AVERSION = 3000;

/** A quote restated on its forward, in money at maturity, with no rate and no dividend. */
export interface Target {
  readonly set: ParameterSet;
  readonly bid: number;
  readonly ask: number;
}

/** Why a quote is not solved. */
export const SKIPS = [
  'expired',
  'no-quote',
  'one-sided',
  'negative',
  'crossed',
  'locked',
  'no-forward',
  'below-intrinsic',
  'unreachable',
] as const;
export type Skip = (typeof SKIPS)[number];

export function targetOf(quote: Quote, model: ParameterSet): Target {
  const { payoff, strike, maturity, forward, discount } = quote;
  return {
    set: { ...model, payoff, strike, maturity, spot: forward, rate: 0, dividend: 0 },
    bid: quote.bid / discount,
    ask: quote.ask / discount,
  };
}

/** What rules out a bid and an ask, or one price, whatever the parameters. */
export function screen(quote: Quote, prices: readonly number[]): Skip | undefined {
  const { payoff, strike, forward, discount } = quote;
  const [low, high = low] = prices;
  if (!(quote.maturity > 0)) return 'expired';
  if (prices.some((price) => price < 0)) return 'negative';
  if (!prices.every((price) => price > 0)) return prices.some((price) => price > 0) ? 'one-sided' : 'no-quote';
  if (prices.length > 1 && low >= high) return low > high ? 'crossed' : 'locked';
  if (!(forward > 0)) return 'no-forward';
  if (low / discount - intrinsicValue(payoff, strike, forward) <= 1e-12 * strike) return 'below-intrinsic';
  return impliedDeviation(payoff, strike, forward, high / discount) <= MAX_DEVIATION ? undefined : 'unreachable';
}

/** The logarithm of a price's Black σ√T: −∞ for a price with no time value. */
export function logDeviation({ payoff, strike, spot }: ParameterSet, price: number): number {
  return Math.log(impliedDeviation(payoff === 'call' ? 'call' : 'put', strike, spot, price) || 0);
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
