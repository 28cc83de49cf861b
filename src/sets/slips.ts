// Values that the model accepts, but that were probably not meant. They draw a warning and are priced as given.
import { DEFAULT_SET, type ParameterName } from '../model/parameters.js';
import { isLegKind, parsePayoff } from '../model/payoff.js';
import { isRatio } from '../vocabulary/parameters.js';
import type { Axis, AxisValue } from './axis.js';

/** From these sizes on, a value is likelier to be in per cent, or in days, than to be meant. */
const UNLIKELY: Partial<Record<ParameterName, number>> = { sigma: 5, rate: 0.5, dividend: 0.5, mu: 2, maturity: 28 };
/** A spot that is this many times a strike, or the reverse, was not chosen with it in mind. */
const FAR = 4;
/** Spots that are all this many times every strike, or the reverse, are in another unit. */
const OTHER_UNIT = 30;

export function isUnlikely(name: ParameterName, value: number): boolean {
  return Math.abs(value) >= (UNLIKELY[name] ?? Infinity);
}

/** What an unlikely value means as it stands. */
export function describeUnlikely(name: ParameterName, value: number): string {
  return `${name} ${Number(value.toPrecision(6))} means ${isRatio(name) ? `${Number((100 * value).toPrecision(6))}% a year` : `${value} years`}`;
}

/** The values at the extremes of an axis; for a normal distribution, its mean. */
export function endsOf(axis: Axis): (number | string)[] {
  if (axis.kind === 'points') return axis.extremes.map(axis.at);
  const { distribution } = axis;
  return distribution.kind === 'normal' ? [distribution.mean] : [distribution.low, distribution.high];
}

/** The one number that a list of two, such as `0,3` or `4,500`, was probably meant to be. */
function meantNumber(name: ParameterName, text: string): string | undefined {
  const [, whole, rest] = /^(-?\d+),(\d+)$/.exec(text) ?? [];
  if (!rest) return undefined;
  const hasZero = /^0\d/.test(rest);
  const isLevel = (name === 'strike' || name === 'spot') && rest.length === 3 && Number(whole) > 0;
  if (isLevel) return hasZero || Number(rest) > 10 * Number(whole) ? whole + rest : undefined;
  const isFraction = isRatio(name) || (name === 'maturity' && /^(?:5|[27]5)$/.test(rest));
  return hasZero || (isFraction && Number(whole) === 0 && rest !== '0') ? `${whole}.${rest}` : undefined;
}

export function slipIn(name: ParameterName, typed: AxisValue, axis: Axis): string | undefined {
  const text = `${typed}`.trim();
  const meant = typeof typed === 'string' && meantNumber(name, text);
  if (meant) return `${name} ${text} is a list of two values; for one, write ${meant}`;
  // Single dividends that follow each other in time look like one schedule.
  const times = name === 'exdiv' ? text.split(',').map((item) => /^[^@]+@([^@]+)$/.exec(item)?.[1].trim()) : [];
  if (times.length > 1 && times.every(Boolean) && new Set(times).size === times.length)
    return `exdiv ${text} makes a set for each dividend; for one set with all of them, write ${text.replaceAll(',', '+')}`;
  const value = endsOf(axis).find((end): end is number => typeof end === 'number' && isUnlikely(name, end));
  // Whoever writes a unit, or a date, has said what they mean.
  if (value === undefined || /\d\s*(?:%|[dwmy])|\d[-/]\d/i.test(text)) return undefined;
  const remedy = isRatio(name)
    ? `for ${value}%, write ${value}% or ${Number((value / 100).toPrecision(12))}`
    : `for days, write ${value}d`;
  return `${describeUnlikely(name, value)}; ${remedy}`;
}

/** The default strike, and the spot that follows it, are those of the paper's example and suit no market. */
export function slipInLevels(
  payoffs: readonly string[],
  spots?: readonly number[],
  strikes?: readonly number[],
): string | undefined {
  const { strike } = DEFAULT_SET;
  const isFar = (levels: readonly number[]) =>
    levels.length > 0 && (Math.min(...levels) >= FAR * strike || Math.max(...levels) <= strike / FAR ** 2);
  if (strikes) {
    if (!spots?.length || !payoffs.every(isLegKind) || strikes.includes(0)) return undefined;
    const isAbove = (a: readonly number[], b: readonly number[]) => Math.min(...a) >= OTHER_UNIT * Math.max(...b);
    if (!isAbove(spots, strikes) && !isAbove(strikes, spots)) return undefined;
    return `the spot is ${spots[0]} and the strike ${strikes[0]}; both must be in the same money, and neither in per cent`;
  }
  if (spots) {
    if (!payoffs.some(isLegKind) || !isFar(spots)) return undefined;
    return `the spot is ${spots[0]}, but the strike is its default of ${strike}; give --strike`;
  }
  const far = payoffs.find((payoff) => isFar(parsePayoff(payoff, strike).map((leg) => leg.strike)));
  return far && `the spot is its default of ${strike}, far from the strikes of ${far}; give --spot`;
}
