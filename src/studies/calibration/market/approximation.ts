// The premium of early exercise by the quadratic approximation of Barone-Adesi and Whaley (Journal of Finance 42, 1987).
// It has no shocks, spreads cash dividends over the option's life, and is some per cent out. It starts searches and tells
// American quotes from European ones, and no result rests on it.
import { blackPrice, impliedDeviation, normalCdf } from '../../../model/black-scholes.js';
import type { OptionType } from '../../../vocabulary/values.js';

export interface Outlook {
  readonly spot: number;
  readonly forward: number;
  readonly discount: number;
}

/** Boundaries are looked for within this factor's logarithm of the strike. */
const FARTHEST = 8;

export function europeanPrice(payoff: OptionType, strike: number, outlook: Outlook, deviation: number): number {
  return outlook.discount * blackPrice([{ kind: payoff, weight: 1, strike }], outlook.forward, deviation);
}

/** In money today. `deviation` is σ√T. */
export function roughPremium(payoff: OptionType, strike: number, outlook: Outlook, deviation: number): number {
  const { spot, forward, discount } = outlook;
  const sign = payoff === 'call' ? 1 : -1;
  const [growth, interest] = [Math.log(forward / spot), -Math.log(discount)];
  const kept = (discount * forward) / spot;
  const [earned, paid] = sign > 0 ? [kept, discount] : [discount, kept];
  // Below a rate of 0 a put may have two boundaries, and is taken as at 0. So is a call below a yield of 0.
  if (earned > 1 + 1e-9 && paid > earned) {
    return roughPremium(payoff, strike, { spot, forward, discount: discount / earned }, deviation);
  }
  if (!(earned < 1 - 1e-9 || paid > earned + 1e-9)) return 0;
  const drift = (2 * growth) / deviation ** 2 - 1;
  const decay = (2 / deviation ** 2) * (Math.abs(interest) < 1e-9 ? 1 : interest / (1 - discount));
  const power = (sign * Math.sqrt(drift ** 2 + 4 * decay) - drift) / 2;

  // Newton's method for the boundary, at strike · exp(sign · distance), inside a bracket.
  let [low, high, distance] = [0, FARTHEST, deviation];
  let [boundary, slack] = [1, 0];
  for (let iteration = 0; iteration < 40; iteration++) {
    boundary = Math.exp(sign * distance);
    const d1 = (sign * distance + growth) / deviation + deviation / 2;
    slack = 1 - kept * normalCdf(sign * d1);
    const held = slack * (1 - 1 / power);
    const value = sign * (boundary * held - 1 + discount * normalCdf(sign * (d1 - deviation)));
    const density = Math.exp((-d1 * d1) / 2) / Math.sqrt(2 * Math.PI);
    const step = value / (boundary * (held + (sign * kept * density) / (deviation * power)));
    if (Math.abs(step) < 1e-7 * deviation) break;
    if (value < 0) low = distance;
    else high = distance;
    distance = distance - step > low && distance - step < high ? distance - step : (low + high) / 2;
  }
  const ratio = spot / (strike * boundary);
  const premium =
    sign * (ratio - 1) < 0
      ? ((sign * strike * boundary * slack) / power) * ratio ** power
      : sign * (spot - strike) - europeanPrice(payoff, strike, outlook, deviation);
  return Math.max(premium, 0);
}

/** The σ√T at which the approximation gives this price today, or NaN where it gives it at none. */
export function roughDeviation(payoff: OptionType, strike: number, outlook: Outlook, price: number): number {
  const missAt = (deviation: number) =>
    europeanPrice(payoff, strike, outlook, deviation) + roughPremium(payoff, strike, outlook, deviation) - price;
  let high = impliedDeviation(payoff, strike, outlook.forward, price / outlook.discount) || 4;
  let [low, above] = [high, missAt(high)];
  if (Math.abs(above) < 1e-9 * strike) return high;
  let below = above;
  for (let share = 0.9; below > 0 && share > 0.001; share *= share) {
    [high, above] = [low, below];
    low *= share;
    below = missAt(low);
  }
  if (!(below <= 0 && above > 0)) return Number.NaN;
  // False position, with the Illinois rule.
  for (let iteration = 0, side = 0; iteration < 30 && high - low > 1e-5 * high; iteration++) {
    const next = (low * above - high * below) / (above - below);
    const miss = missAt(next);
    if (Math.abs(miss) < 1e-9 * strike) return next;
    if (miss > 0) [high, above, below, side] = [next, miss, side > 0 ? below / 2 : below, 1];
    else [low, below, above, side] = [next, miss, side < 0 ? above / 2 : above, -1];
  }
  return (low + high) / 2;
}
