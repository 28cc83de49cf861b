import type { Dividend } from './dividends.js';

/**
 * What early exercise pays, in the units of `Problem`: with F the forward and τ the share of the maturity that is left,
 *
 *     g(F, τ) = sign·((F + owed)·exp(yield·τ) − exp(rate·τ))
 *
 * Prices are never below zero, so it does not matter that g is.
 */
export interface Obstacle {
  /** 1 for a call, −1 for a put. */
  readonly sign: number;
  /** The rate and the dividend yield, times the maturity. */
  readonly rate: number;
  readonly yield: number;
  /** The ex-dates as values of τ, increasing and distinct. */
  readonly dates: readonly number[];
  /** What the dividends still to be paid add to the forward, by the number of dates passed. */
  readonly owed: readonly number[];
}

/** The terms of an American call or put, in years and money. */
export interface Terms {
  readonly payoff: string;
  readonly strike: number;
  readonly maturity: number;
  readonly rate: number;
  readonly dividend: number;
}

export function obstacleOf(terms: Terms, dividends: readonly Dividend[]): Obstacle {
  const { payoff, strike, maturity, rate, dividend } = terms;
  const dates: number[] = [];
  const owed = [0];
  for (const { amount, time } of dividends.toReversed()) {
    const date = 1 - time / maturity;
    if (date !== dates.at(-1)) owed.push(owed[dates.push(date) - 1]);
    owed[dates.length] += (amount * Math.exp((rate - dividend) * (maturity - time))) / strike;
  }
  return { sign: payoff === 'call' ? 1 : -1, rate: rate * maturity, yield: dividend * maturity, dates, owed };
}

/** g less the payoff, where the moneyness is sign·(F − 1). */
export function floorAt(moneyness: number, slope: number, level: number): number {
  return slope * moneyness + Math.min(moneyness, 0) + level;
}

export function obstacleSlope(obstacle: Obstacle, tau: number): number {
  return obstacle.yield === 0 ? 0 : Math.expm1(obstacle.yield * tau);
}

export function obstacleLevel({ sign, rate }: Obstacle, tau: number, slope: number, owed: number): number {
  return sign * (slope - Math.expm1(rate * tau) + owed * (1 + slope));
}

/** What is owed to one who exercises at once. On an ex-date that is just before it for a call, and just after for a put. */
export function owedNow({ sign, dates, owed }: Obstacle): number {
  return owed[sign < 0 && dates.at(-1) === 1 ? dates.length - 1 : dates.length];
}

/** The least time value now. */
export function floorNow(obstacle: Obstacle, forward: number): number {
  const slope = obstacleSlope(obstacle, 1);
  return floorAt(obstacle.sign * (forward - 1), slope, obstacleLevel(obstacle, 1, slope, owedNow(obstacle)));
}

/** Whether waiting is always at least as good as exercise, so that the contract is worth what a European one is. */
export function isNeverExercised({ payoff, rate, dividend }: Terms, dividends: readonly Dividend[]): boolean {
  if (payoff === 'call') return dividend <= Math.min(rate, 0) && dividends.length === 0;
  return rate <= Math.min(dividend, 0);
}
