// Values that the model accepts, but that were probably not meant. They draw a warning and are priced as given.
import { DEFAULT_SET, type ParameterName } from '../model/parameters.js';
import { isLegKind, parsePayoff } from '../model/payoff.js';
import { isRatio } from '../vocabulary/parameters.js';
import type { Axis, AxisValue } from './axis.js';

/** From these sizes on, a value is likelier to be in per cent, or in days, than to be meant. */
const UNLIKELY: Partial<Record<ParameterName, number>> = { sigma: 5, rate: 0.5, dividend: 0.5, mu: 2, maturity: 28 };
/** A spot that is this many times a strike, or the reverse, was not chosen with it in mind. */
const FAR = 4;

export function isUnlikely(name: ParameterName, value: number): boolean {
  return Math.abs(value) >= (UNLIKELY[name] ?? Infinity);
}

/** What an unlikely value means as it stands. */
export function describeUnlikely(name: ParameterName, value: number): string {
  return `${name} ${value} means ${isRatio(name) ? `${Number((100 * value).toPrecision(12))}% a year` : `${value} years`}`;
}

/** The values at the extremes of an axis; for a normal distribution, its mean. */
export function endsOf(axis: Axis): (number | string)[] {
  if (axis.kind === 'points') return axis.extremes.map(axis.at);
  const { distribution } = axis;
  return distribution.kind === 'normal' ? [distribution.mean] : [distribution.low, distribution.high];
}

/** `0,3` is a list of two values. */
function hasDecimalComma(name: ParameterName, text: string): boolean {
  if (/^-?\d+,0\d+$/.test(text)) return true;
  return isRatio(name) ? /^-?0,[1-9]\d*$/.test(text) : name === 'maturity' && /^0,(?:5|[27]5)$/.test(text);
}

export function slipIn(name: ParameterName, typed: AxisValue, axis: Axis): string | undefined {
  const text = `${typed}`.trim();
  if (typeof typed === 'string' && hasDecimalComma(name, text)) {
    return `${name} ${text} is a list of two values; for one, write ${text.replace(',', '.')}`;
  }
  const value = endsOf(axis).find((end): end is number => typeof end === 'number' && isUnlikely(name, end));
  // Whoever writes a unit, or a date, has said what they mean.
  if (value === undefined || /\d\s*(?:%|[dwmy])|\d[-/]\d/i.test(text)) return undefined;
  const remedy = isRatio(name)
    ? `for ${value}%, write ${value}% or ${Number((value / 100).toPrecision(12))}`
    : `for days, write ${value}d`;
  return `${describeUnlikely(name, value)}; ${remedy}`;
}

/** The default strike, and the spot that follows it, are those of the paper's example and suit no market. */
export function slipInLevels(payoffs: readonly string[], spots?: readonly number[]): string | undefined {
  const { strike } = DEFAULT_SET;
  const isFar = (levels: readonly number[]) =>
    levels.length > 0 && (Math.min(...levels) >= FAR * strike || Math.max(...levels) <= strike / FAR ** 2);
  if (spots) {
    if (!payoffs.some(isLegKind) || !isFar(spots)) return undefined;
    return `the spot is ${spots[0]}, but the strike is its default of ${strike}; give --strike`;
  }
  const far = payoffs.find((payoff) => isFar(parsePayoff(payoff, strike).map((leg) => leg.strike)));
  return far && `the spot is its default of ${strike}, far from the strikes of ${far}; give --spot`;
}
