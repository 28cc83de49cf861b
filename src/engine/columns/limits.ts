// Sets that need no mesh: with no time left, with no volatility, or with a strike of 0. Nothing is at risk in them that
// a shock could expose, so p and q are equal and depend on neither γ nor the rates of shocks.
import { blackPrice } from '../../model/black-scholes.js';
import { contractOf, payoffSlope } from '../../model/contract.js';
import { dividendsLeft, durationOf, worthOf } from '../../model/dividends.js';
import { mertonLogs, mertonOf } from '../../model/merton.js';
import { isNeverExercised } from '../../model/obstacle.js';
import type { ParameterSet } from '../../model/parameters.js';
import { payoffValue } from '../../model/payoff.js';
import { growth, problemOf, scaleOf } from '../../model/problem.js';
import { bestChoice, risklessBoundary } from '../../model/riskless.js';
import { type SetColumns, setAt } from '../../model/set-columns.js';
import { NO_FORWARD, OVERFLOW, whyRatesFail } from '../plan/support.js';
import { INACCURATE, type Priced, type Request, toleranceOf, UNSUPPORTED, unpriced } from '../task.js';
import type { Extra } from '../types.js';

/** A strike further off than this many deviations is never reached. */
const REACH = 8;

interface Limit {
  readonly p: number;
  readonly delta: number;
  readonly convexity: number;
  readonly rho: number;
  /** Whether the option is held, so that its value obeys the equation. */
  readonly held: boolean;
  /** The kinks and jumps, in money, that the least volatility would reach. */
  readonly kink: number;
  readonly jump: number;
  /** What Black and Scholes give for the volatility that there is. */
  readonly plain: number;
}

function european(set: ParameterSet): Limit {
  const { spot, strike, maturity, rate, dividend, sigma } = set;
  const contract = contractOf(set.payoff);
  const dividends = dividendsLeft(set.exdiv, maturity);
  const [net, leverage] = [spot - worthOf(dividends, rate - dividend), growth(rate - dividend, maturity)];
  // A strike of 0 is as good as one that is tiny beside the spot.
  const unit = contract.struck ? strike || spot * 2 ** -200 : 1;
  const worth = (contract.scale ?? unit) / growth(rate, maturity);
  const [forward, deviation] = [(net * leverage) / unit, sigma * Math.sqrt(maturity)];
  const p = worth * payoffValue(contract.legs, forward);
  const delta = (worth * payoffSlope(contract, forward) * leverage) / unit;
  const reach = strike > 0 || !contract.struck ? REACH * deviation : 0;
  const near = contract.breaks.filter(({ at }) => Math.abs(Math.log(forward / at)) <= reach);
  return {
    p,
    delta,
    convexity: 0,
    rho: delta * (maturity * net + durationOf(dividends, rate - dividend)) - maturity * p,
    held: true,
    kink: worth * near.reduce((sum, { at, kink }) => sum + at * kink, 0),
    jump: worth * near.reduce((sum, { jump }) => sum + Math.abs(jump), 0),
    plain: near.length > 0 && deviation > 0 ? worth * blackPrice(contract.legs, forward, deviation) : p,
  };
}

function american(set: ParameterSet): Limit {
  const { spot, strike, rate, dividend } = set;
  const { time, paid, inner, value } = bestChoice(set, dividendsLeft(set.exdiv, set.maturity), spot);
  const sign = set.payoff === 'call' ? 1 : -1;
  // On the strike, a Greek is the mean of its two sides.
  const share = (1 + Math.sign(value)) / 2;
  const delta = share * sign * Math.exp(-dividend * time);
  const net = spot - worthOf(paid, rate - dividend);
  return {
    p: Math.max(value, 0),
    delta,
    convexity: inner ? (delta * dividend) / ((rate - dividend) * net) : 0,
    rho: share * sign * time * strike * Math.exp(-rate * time) + delta * durationOf(paid, rate - dividend),
    held: time > 0,
    kink: Math.abs(value) <= REACH * set.sigma * Math.sqrt(set.maturity) * strike && value >= -strike ? strike : 0,
    jump: 0,
    plain: Math.max(value, 0),
  };
}

/** The paper's R0 or R1. With no volatility, a drift is a free gain, and they do not exist. */
function certaintyEquivalent(set: ParameterSet, frozen: number, price: number): number {
  if (set.maturity === 0 || set.mu === 0) return price;
  const problem = problemOf(set);
  const log = mertonLogs({ ...problem, ...mertonOf(problem) }, 1)[frozen];
  return price - log / (growth(set.rate, set.maturity) * set.gamma * set.quantity * (set.side === 'buyer' ? 1 : -1));
}

function columnsOf(set: ParameterSet, limit: Limit, isAmerican: boolean): Partial<Record<Extra, number>> {
  const { p, delta, convexity, kink } = limit;
  const { rate, dividend, maturity } = set;
  const theta = limit.held ? rate * p - (rate - dividend) * set.spot * delta : 0;
  // At a kink the first of any volatility adds to the price, by how much only a mesh could say if there are shocks.
  const isPlain = set.nu01 === 0 && !isAmerican;
  const vega = kink === 0 || maturity === 0 ? 0 : isPlain ? kink * Math.sqrt(maturity / (2 * Math.PI)) : Number.NaN;
  const boundary = isAmerican ? risklessBoundary(set, dividendsLeft(set.exdiv, maturity)) : Number.NaN;
  return {
    ...{ delta, convexity, theta, delta_q: delta, convexity_q: convexity, theta_q: theta, rho: limit.rho },
    ...{ vega, dp_dsigma: vega, dq_dsigma: vega === 0 ? 0 : Number.NaN, implied_vol: Number.NaN },
    ...{ black_scholes: limit.plain, neutral: p, premium: isAmerican ? Math.max(p - european(set).p, 0) : 0 },
    ...{ boundary, boundary_q: boundary, r0: certaintyEquivalent(set, 0, p), r1: certaintyEquivalent(set, 1, p) },
  };
}

function whyUnsupported(set: ParameterSet, limit: Limit, isAmerican: boolean): string | undefined {
  const { spot, strike, rate, dividend, maturity, sigma } = set;
  const dividends = dividendsLeft(set.exdiv, maturity);
  if (!(spot > worthOf(dividends, rate - dividend))) return NO_FORWARD;
  if (
    limit.jump > 0 &&
    sigma * maturity > 0 &&
    !(limit.plain === limit.p || Math.abs(limit.plain - limit.p) < 1e-8 * limit.jump)
  ) {
    return 'the forward is within a hair of a jump of the payoff, and sigma is too small for a mesh but not 0';
  }
  if (isAmerican && strike === 0 && sigma > 0 && dividend < 0 && dividends.length > 0 && set.payoff === 'call') {
    return 'an American call with a strike of 0 cannot have both cash dividends and a dividend yield below 0';
  }
  return whyRatesFail(rate * maturity, dividend * maturity) ?? (Number.isFinite(limit.p) ? undefined : OVERFLOW);
}

export function priceLimits(sets: SetColumns, request: Request): Priced {
  const priced = unpriced(sets.count, request);
  for (let i = 0; i < sets.count; i++) {
    const set = setAt(sets, i);
    const dividends = dividendsLeft(set.exdiv, set.maturity);
    const isAmerican = set.exercise === 'american' && !isNeverExercised(set, dividends);
    const limit = isAmerican ? american(set) : european(set);
    const reason = whyUnsupported(set, limit, isAmerican);
    if (reason) {
      priced.state[i] = UNSUPPORTED;
      priced.reasons.add(reason);
      continue;
    }
    priced.p[i] = priced.q[i] = limit.p;
    priced.error[i] = 0.4 * Math.abs(limit.kink) * set.sigma * Math.sqrt(set.maturity);
    if (priced.error[i] > toleranceOf(request, i) * scaleOf(set)) priced.state[i] = INACCURATE;
    const columns = request.with.length > 0 ? columnsOf(set, limit, isAmerican) : {};
    for (const extra of request.with) {
      const value = columns[extra] ?? 0;
      // Adding zero turns −0 into 0.
      if (Number.isFinite(value)) (priced.extras[extra] as Float64Array)[i] = value + 0;
    }
  }
  return priced;
}
