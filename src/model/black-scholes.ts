import { isDigital, type Leg } from './payoff.js';

const INVERSE_ROOT_TWO_PI = 1 / Math.sqrt(2 * Math.PI);

/** The standard normal distribution function: its Taylor series near 0, Laplace's continued fraction in the tails. */
export function normalCdf(x: number): number {
  const z = Math.abs(x);
  const density = INVERSE_ROOT_TWO_PI * Math.exp((-z * z) / 2);
  if (z < 3) {
    let sum = 0;
    for (let k = 3, term = x; sum + term !== sum; term *= (x * x) / k, k += 2) sum += term;
    return 0.5 + density * sum;
  }
  let fraction = z;
  for (let k = 60; k > 0; k--) fraction = z + k / fraction;
  return x < 0 ? density / fraction : 1 - density / fraction;
}

/** Black's undiscounted price of the legs on a forward, where `deviation` is σ√T. */
export function blackPrice(legs: readonly Leg[], forward: number, deviation: number): number {
  let price = 0;
  for (const { kind, weight, strike } of legs) {
    const sign = kind === 'call' || kind === 'digital-call' ? 1 : -1;
    const d2 = Math.log(forward / strike) / deviation - deviation / 2;
    const exercised = normalCdf(sign * d2);
    const unit = isDigital(kind)
      ? exercised
      : sign * (forward * normalCdf(sign * (d2 + deviation)) - strike * exercised);
    price += weight * unit;
  }
  return price;
}

/** The σ√T at which Black's undiscounted price of a call or put is `price`, or NaN where there is none. */
export function impliedDeviation(kind: 'call' | 'put', strike: number, forward: number, price: number): number {
  // Parity turns the contract into the one that is out of the money, whose price is all time value.
  const timeValue = price - Math.max(kind === 'call' ? forward - strike : strike - forward, 0);
  if (!(timeValue > 0 && timeValue < Math.min(forward, strike))) return Number.NaN;
  const legs: Leg[] = [{ kind: forward < strike ? 'call' : 'put', weight: 1, strike }];
  const moneyness = Math.log(forward / strike);
  let low = 0;
  let high = 40;
  let deviation = Math.sqrt(2 * Math.abs(moneyness)) + timeValue / (strike * INVERSE_ROOT_TWO_PI);
  for (let iteration = 0; iteration < 200; iteration++) {
    const value = blackPrice(legs, forward, deviation);
    if (value > timeValue) high = deviation;
    else low = deviation;
    const vega = strike * INVERSE_ROOT_TWO_PI * Math.exp(-((moneyness / deviation - deviation / 2) ** 2) / 2);
    const newton = deviation - (Math.log(value / timeValue) * value) / vega;
    if (Math.abs(newton - deviation) <= 1e-13 * deviation) return newton;
    deviation = newton > low && newton < high ? newton : (low + high) / 2;
  }
  return deviation;
}
