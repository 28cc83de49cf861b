// How each extra column follows from a solved row.
import { blackPrice, impliedDeviation } from '../../model/black-scholes.js';
import { payoffSlope } from '../../model/contract.js';
import { dividendsLeft, durationOf } from '../../model/dividends.js';
import { mertonLogs } from '../../model/merton.js';
import { SYSTEM, SYSTEM_SIZE } from '../../numerics/layout.js';
import { vanishes } from '../estimate/allowances.js';
import type { Difference } from '../plan/bumps.js';
import { CURVATURE, FROZEN, type Problems, RATE, SLOPE, VALUE } from '../plan/problems.js';
import type { Extra } from '../types.js';
import type { Row } from './row.js';

/** @param prices the row's p and q, as they are written */
export type Formula = (row: Row, prices: Float64Array) => number;

function delta(row: Row, frozen: number): number {
  return row.worth * row.leverage * (payoffSlope(row.contract, row.forward) + row.channel(SLOPE + frozen * FROZEN));
}

function convexity(row: Row, frozen: number): number {
  return row.worth * row.leverage * row.leverage * row.channel(CURVATURE + frozen * FROZEN);
}

/** At a fixed spot, so the forward and the discount factor move too. */
function theta(row: Row, frozen: number, price: number): number {
  const { sets, set } = row;
  const decay = (row.worth * row.channel(RATE + frozen * FROZEN)) / sets.maturity[set];
  const carry = sets.rate[set] - sets.dividend[set];
  return sets.rate[set] * price - (carry === 0 ? 0 : carry * row.spot * delta(row, frozen)) - decay;
}

/** The rate moves a European price through its forward and its discount alone. */
function europeanRho(row: Row, price: number): number {
  const { sets, set, remaining } = row;
  const dividends = dividendsLeft(sets.exdiv?.[set], remaining);
  const shift = (remaining * row.forward) / row.leverage + durationOf(dividends, sets.rate[set] - sets.dividend[set]);
  return shift * delta(row, 0) - remaining * price;
}

/** By the user's parameter, where the weights give it by the problem's. */
function differenceOf(row: Row, difference: Difference, price: number): number {
  const { problems, sets, set, solve } = row;
  const { bump, first, frozen } = difference;
  if (vanishes(problems, solve, difference)) return 0;
  // Only the rate moves the forward. Otherwise the payoff cancels, and is left out for the sake of rounding.
  const priceOf = (member: number): number =>
    bump === 'rate' ? row.price(frozen, member) : row.worth * row.channel(VALUE + frozen, member);
  const slope = [first, first + 1].reduce((sum, m) => sum + problems.weight[solve + m] * (priceOf(m) - priceOf(0)), 0);
  const maturity = sets.maturity[set];
  if (bump === 'sides') return Math.max(slope, 0);
  if (bump === 'deviation') return slope * Math.sqrt(maturity);
  if (bump !== 'gamma') return (bump === 'rate' ? slope - price : slope) * maturity;
  return slope * sets.quantity[set] * (row.contract.scale ?? sets.strike[set]) * (sets.side[set] === 'buyer' ? 1 : -1);
}

/** Only a call or put has one, and only where its time value stands clear of the error. */
function impliedVolatility(row: Row, price: number): number {
  const payoff = row.sets.payoff[row.set];
  if ((payoff !== 'call' && payoff !== 'put') || row.channel(VALUE) <= row.problems.error[row.point]) return Number.NaN;
  return impliedDeviation(payoff, 1, row.forward, price / row.worth) / Math.sqrt(row.remaining);
}

/** The paper's R0 or R1, which is infinite at γ = 0. */
function certaintyEquivalent(row: Row, frozen: number, price: number): number {
  const { problems, sets, set, solve } = row;
  const log = mertonLogs(problems.system(solve), row.remaining / sets.maturity[set])[frozen];
  const scale = sets.quantity[set] * (row.contract.scale ?? sets.strike[set]);
  const gamma = Math.sign(problems.systems[solve * SYSTEM_SIZE + SYSTEM.gamma]) * sets.gamma[set] * scale;
  return price - (log === 0 ? 0 : (row.worth * log) / gamma);
}

const FORMULAS: Partial<Record<Extra, Formula>> = {
  delta: (row) => delta(row, 0),
  delta_q: (row) => delta(row, 1),
  convexity: (row) => convexity(row, 0),
  convexity_q: (row) => convexity(row, 1),
  theta: (row, prices) => theta(row, 0, prices[0]),
  theta_q: (row, prices) => theta(row, 1, prices[1]),
  r0: (row, prices) => certaintyEquivalent(row, 0, prices[0]),
  r1: (row, prices) => certaintyEquivalent(row, 1, prices[1]),
};

const EUROPEAN_FORMULAS: Partial<Record<Extra, Formula>> = {
  rho: (row, prices) => europeanRho(row, prices[0]),
  black_scholes: ({ worth, contract, forward, sets, set, remaining }) =>
    worth * blackPrice(contract.legs, forward, sets.sigma[set] * Math.sqrt(remaining)),
  implied_vol: (row, prices) => impliedVolatility(row, prices[0]),
  premium: () => 0,
};

/** Gives nothing for a column that is empty, or that takes solves of its own. */
export function formulaOf(extra: Extra, { members, american }: Problems, bound: (row: Row, price: number) => number) {
  const difference = members.differences.get(extra);
  const formula: Formula | undefined = difference
    ? (row, prices) => differenceOf(row, difference, prices[0])
    : extra === 'neutral'
      ? (row) => bound(row, row.price(0, members.bumps.indexOf('neutral')))
      : (FORMULAS[extra] ?? (american ? undefined : EUROPEAN_FORMULAS[extra]));
  return formula;
}
