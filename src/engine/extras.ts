import { blackPrice, impliedDeviation } from '../model/black-scholes.js';
import { payoffSlope } from '../model/contract.js';
import { mertonLogs, mertonOf } from '../model/merton.js';
import { problemOf } from '../model/problem.js';
import { type Bumped, bumpOffsets, type Companions } from './companions.js';
import { CURVATURE, RATE, SLOPE } from './job.js';
import type { Row } from './row.js';
import type { Extra } from './types.js';

type Formula = (row: Row) => number;

/** The derivative of the row's forward by its spot. */
function leverage(row: Row): number {
  return row.forward / row.layout.spot(row.set, row.index);
}

function slope(row: Row, frozen: 0 | 1): number {
  return row.worth * (payoffSlope(row.contract, row.forward) + row.job.value(row.point, SLOPE, frozen));
}

function convexity(row: Row, frozen: 0 | 1): number {
  return row.worth * row.job.value(row.point, CURVATURE, frozen) * leverage(row) ** 2;
}

/** At a fixed spot, so the forward and the discount factor move too. */
function theta(row: Row, frozen: 0 | 1): number {
  const { rate, dividend, maturity } = row.set;
  const decay = (row.worth * row.job.value(row.point, RATE, frozen)) / maturity;
  return rate * row.price(frozen) - (rate - dividend) * row.forward * slope(row, frozen) - decay;
}

/** The slope at 0 of the parabola through the set and its two bumped companions. */
function sensitivity(companions: Companions, name: Bumped, frozen: 0 | 1): Formula {
  const [first, second] = [0, 1].map((k) => companions.indexOf(`${name} ${k}`));
  return (row) => {
    const [h, k] = bumpOffsets(row.set, name);
    const base = row.timeValue(frozen);
    const slopeH = (row.timeValue(frozen, first) - base) / h;
    const slopeK = (row.timeValue(frozen, second) - base) / k;
    return (slopeH * k - slopeK * h) / (k - h);
  };
}

/** Only a call or put has one, and only where its time value stands clear of the error. */
function impliedVolatility(row: Row): number {
  const { payoff } = row.set;
  if ((payoff !== 'call' && payoff !== 'put') || row.timeValue(0) <= row.worth * row.job.error[row.point])
    return Number.NaN;
  return impliedDeviation(payoff, 1, row.forward, row.price(0) / row.worth) / Math.sqrt(row.remaining);
}

/** The paper's R0 or R1, which is infinite at γ = 0. */
function certaintyEquivalent(row: Row, frozen: 0 | 1): number {
  const problem = problemOf(row.set);
  const log = mertonLogs({ ...problem, ...mertonOf(problem) }, row.remaining / row.set.maturity)[frozen];
  return row.price(frozen) - (log === 0 ? 0 : (row.worth * log) / problem.gamma);
}

/** How each extra column follows from a solved row. */
export function formulaOf(extra: Extra, companions: Companions): Formula {
  const member = companions.indexOf(extra);
  const formulas: Record<Extra, Formula> = {
    delta: (row) => slope(row, 0) * leverage(row),
    delta_q: (row) => slope(row, 1) * leverage(row),
    convexity: (row) => convexity(row, 0),
    convexity_q: (row) => convexity(row, 1),
    theta: (row) => theta(row, 0),
    theta_q: (row) => theta(row, 1),
    dp_dsigma: sensitivity(companions, 'sigma', 0),
    dp_dgamma: sensitivity(companions, 'gamma', 0),
    dp_dnu01: sensitivity(companions, 'nu01', 0),
    dp_dnu10: sensitivity(companions, 'nu10', 0),
    dq_dsigma: sensitivity(companions, 'sigma', 1),
    dq_dgamma: sensitivity(companions, 'gamma', 1),
    dq_dnu01: sensitivity(companions, 'nu01', 1),
    dq_dnu10: sensitivity(companions, 'nu10', 1),
    black_scholes: (row) =>
      row.worth * blackPrice(row.contract.legs, row.forward, row.set.sigma * Math.sqrt(row.remaining)),
    neutral: (row) => row.price(0, member),
    implied_vol: impliedVolatility,
    spread: (row) => Math.max((row.timeValue(0, member) - row.timeValue(0)) * (row.set.side === 'buyer' ? 1 : -1), 0),
    r0: (row) => certaintyEquivalent(row, 0),
    r1: (row) => certaintyEquivalent(row, 1),
  };
  return formulas[extra];
}
