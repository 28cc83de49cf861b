// An American call or put on a stock with no volatility, whose holder only has to choose a time.
import { type Dividend, worthOf } from './dividends.js';
import type { Terms } from './obstacle.js';

/** Exercise at `time`, after the dividends `paid`, is worth sign·((S − their worth)·exp(−δ·time) − K·exp(−r·time)). */
export interface Choice {
  readonly time: number;
  readonly paid: readonly Dividend[];
  /** Whether it lies between two dates, where it moves with the spot. */
  readonly inner: boolean;
  readonly value: number;
}

/** The times at which the region is tested, between each two dates. */
const SAMPLES = 16;

/** The stretches of time between ex-dates, each with the dividends before it. */
function stretches({ maturity }: Terms, dividends: readonly Dividend[]) {
  return [...dividends, { time: maturity }].map(({ time }, k) => ({
    from: dividends[k - 1]?.time ?? 0,
    to: time,
    paid: dividends.slice(0, k),
  }));
}

/** The best time to exercise, whose value may be below zero. Of equally good times it is the first. */
export function bestChoice(terms: Terms, dividends: readonly Dividend[], spot: number): Choice {
  const { strike, rate, dividend } = terms;
  const sign = terms.payoff === 'call' ? 1 : -1;
  const choices = stretches(terms, dividends).flatMap(({ from, to, paid }) => {
    const left = spot - worthOf(paid, rate - dividend);
    const turn = Math.log((dividend * left) / (rate * strike)) / (dividend - rate);
    return (turn > from && turn < to ? [from, turn, to] : [from, to]).map((time) => ({
      time,
      paid,
      inner: time > from && time < to,
      value: sign * (left * Math.exp(-dividend * time) - strike * Math.exp(-rate * time)),
    }));
  });
  return choices.reduce((best, choice) => (choice.value > best.value ? choice : best));
}

/**
 * The spot nearest the strike at which exercise now is better than at any later time, or NaN if there is none. Risk only
 * adds to the value of waiting, so for any σ the exercise region lies beyond it.
 */
export function risklessBoundary(terms: Terms, dividends: readonly Dividend[]): number {
  const { strike, rate, dividend, maturity } = terms;
  const sign = terms.payoff === 'call' ? 1 : -1;
  const carry = rate - dividend;
  // A put is exercised just after a dividend that is paid now.
  const paidNow =
    sign > 0
      ? 0
      : worthOf(
          dividends.filter(({ time }) => time === 0),
          carry,
        );
  let low = worthOf(dividends, carry);
  let high = Number.POSITIVE_INFINITY;
  /** Keeps the spots at which slope·S + level > 0. */
  const keep = (slope: number, level: number): void => {
    if (slope > 0) low = Math.max(low, -level / slope);
    else if (slope < 0) high = Math.min(high, -level / slope);
    else if (level <= 0) high = 0;
  };
  keep(sign, -sign * (paidNow + strike));
  for (const { from, to, paid } of maturity > 0 ? stretches(terms, dividends) : []) {
    for (let k = 0; to > 0 && k <= SAMPLES; k++) {
      const time = Math.max(from + ((to - from) * k) / SAMPLES, 1e-9 * to);
      const missed = worthOf(paid, carry) * Math.exp(-dividend * time) - paidNow;
      keep(-sign * Math.expm1(-dividend * time), sign * (missed + strike * Math.expm1(-rate * time)));
    }
  }
  return low < high ? (sign > 0 ? low : high) : Number.NaN;
}
