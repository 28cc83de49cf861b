// The stretch of each parameter that is worth looking at.
import { dividendsNow } from '../model/dividends.js';
import type { NumericParameter, ParameterSet } from '../model/parameters.js';
import { parsePayoff, payoffScale } from '../model/payoff.js';
import type { Range } from './state.js';

type FullSet = Required<ParameterSet>;

export const rounded = (value: number, digits = 3) => Number(value.toPrecision(digits));
const lin = (low: number, high: number): Range => ({ log: false, low: rounded(low), high: rounded(high) });
const log = (low: number, high: number): Range => ({ log: true, low: rounded(low), high: rounded(high) });

/** The unit of the tolerance, in money. */
export function scaleOf({ payoff, strike, spot }: FullSet): number {
  return payoffScale(parsePayoff(payoff, strike)) || spot;
}

/** A power of ten near the γ at which aversion begins to tell. */
const aversionUnit = (set: FullSet) => 10 ** Math.round(Math.log10(1 / (scaleOf(set) * set.quantity)));

/** What the sliders span. */
export function sliderRanges(set: FullSet): Record<NumericParameter, Range> {
  const money = rounded(set.strike || set.spot, 2);
  return {
    sigma: lin(0.02, 1),
    gamma: log(0.01 * aversionUnit(set), 1000 * aversionUnit(set)),
    nu01: lin(0, 10),
    nu10: log(1, 300),
    mu: lin(-0.2, 0.3),
    strike: lin(money / 2, 1.5 * money),
    maturity: log(0.01, 5),
    spot: lin(money / 2, 1.5 * money),
    quantity: log(1, 1000),
    rate: lin(-0.05, 0.15),
    dividend: lin(0, 0.15),
  };
}

/** What the heat map spans unless it is told. It leaves out the extremes, which would take all of its colours. */
export function mapRange(set: FullSet, name: NumericParameter): Range {
  const unit = aversionUnit(set);
  const own: Partial<Record<NumericParameter, Range>> = {
    sigma: lin(0.1, 0.6),
    // A jump in the payoff needs far finer meshes when aversion is strong.
    gamma: log(0.1 * unit, (set.payoff.includes('digital') ? 3 : 30) * unit),
    nu01: lin(0, 5),
    nu10: log(2, 100),
    maturity: log(0.02, 2),
    quantity: log(1, 100),
    spot: spotRange(set),
    strike: strikeRange(set),
  };
  return widened(own[name] ?? sliderRanges(set)[name], set[name]);
}

/** The range, stretched if need be to hold the value. A log range cannot hold 0. */
export function widened(range: Range, value: number): Range {
  if (range.log && value <= 0) return range;
  return { ...range, low: Math.min(range.low, value), high: Math.max(range.high, value) };
}

/** Moves in few steps, so that a chart's axis mostly stands still while its curves move. */
function reach({ sigma, maturity }: FullSet): number {
  return [0.02, 0.05, 0.1, 0.2, 0.3, 0.5].find((step) => step >= 1.6 * sigma * Math.sqrt(maturity)) ?? 0.75;
}

/** Spots round the strikes, the set's own among them, and all above what its cash dividends are worth. */
export function spotRange(set: FullSet): Range {
  const strikes = parsePayoff(set.payoff, set.strike || set.spot).map(({ strike }) => strike);
  const share = reach(set);
  const floor = Math.min(1.1 * dividendsNow(set.exdiv, set.maturity, set.rate - set.dividend), set.spot);
  const low = Math.max(rounded(Math.min(...strikes) * (1 - share), 6), rounded(floor, 6));
  return widened({ log: false, low, high: rounded(Math.max(...strikes, low) * (1 + share), 6) }, set.spot);
}

/** Strikes round the spot, as far out as prices still tell a volatility. */
export function strikeRange(set: FullSet): Range {
  const width = Math.min(
    Math.max((set.exercise === 'american' ? 1 : 1.5) * set.sigma * Math.sqrt(set.maturity), 0.002),
    1,
  );
  const forward =
    (set.spot - dividendsNow(set.exdiv, set.maturity, set.rate - set.dividend)) *
    Math.exp((set.rate - set.dividend) * set.maturity);
  return { log: false, low: rounded(forward * Math.exp(-width), 5), high: rounded(forward * Math.exp(width), 5) };
}
