// How a spot, a rate and dividends make a forward.
import { dividendsNow, parseDividends } from '../../../model/dividends.js';
import { intrinsicValue } from './prices.js';

/** A market as far as one expiry. */
export interface Carry {
  readonly spot: number;
  readonly rate: number;
  readonly dividend: number;
  readonly maturity: number;
  readonly exdiv?: string;
}

const cashNow = ({ exdiv, maturity }: Pick<Carry, 'exdiv' | 'maturity'>, growth: number) =>
  exdiv ? dividendsNow(exdiv, maturity, growth) : 0;

export function forwardOf(carry: Carry): number {
  const growth = carry.rate - carry.dividend;
  return (carry.spot - cashNow(carry, growth)) * Math.exp(growth * carry.maturity);
}

export function spotFor(forward: number, carry: Omit<Carry, 'spot'>): number {
  const growth = carry.rate - carry.dividend;
  return forward * Math.exp(-growth * carry.maturity) + cashNow(carry, growth);
}

/** The yield that gives this forward. It stands for the cost of borrowing too, and for any dividends that are not given. */
export function yieldFor(forward: number, carry: Omit<Carry, 'dividend'>): number {
  const { spot, maturity, rate } = carry;
  let growth = Math.log(forward / spot) / maturity;
  // Newton's method. Less the cash, the logarithm of the forward is concave in the growth, with a slope above `maturity`.
  for (let iteration = 0; carry.exdiv && iteration < 50; iteration++) {
    const miss = (at: number) => Math.log((spot - cashNow(carry, at)) / forward) + at * maturity;
    const step = (1e-6 * miss(growth)) / (miss(growth + 1e-6) - miss(growth));
    growth -= step;
    if (!(Math.abs(step) > 1e-13)) break;
  }
  return rate - growth;
}

/** The most that exercise at a time fixed in advance is worth today: an American option's value if nothing moved. */
export function certainValue(payoff: string, strike: number, carry: Carry): number {
  const { spot, rate, dividend, maturity, exdiv } = carry;
  const dividends = parseDividends(exdiv ?? '').filter(({ time }) => time <= maturity);
  const worth = dividends.map(({ amount, time }) => amount * Math.exp((dividend - rate) * time));
  // Between two dividends the value is a difference of two exponentials, with one turning point.
  const knots = [0, ...dividends.map(({ time }) => time), maturity];
  let [best, stock] = [0, spot];
  for (let i = 0; i <= dividends.length; i++) {
    const turn = Math.log((rate * strike) / (dividend * stock)) / (rate - dividend);
    for (const time of [knots[i], knots[i + 1], ...(turn > knots[i] && turn < knots[i + 1] ? [turn] : [])]) {
      best = Math.max(
        best,
        intrinsicValue(payoff, strike * Math.exp(-rate * time), stock * Math.exp(-dividend * time)),
      );
    }
    stock -= worth[i];
  }
  return best;
}
