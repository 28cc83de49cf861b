// The parameters that one quote implies, by Newton's method inside a bracket.
//
// Prices are compared as logarithms of Black volatilities, and the unknowns are x = ln σ√T and z = ln Γ. There the
// problem is nearly linear and nearly triangular: the ask, which hardly moves with γ, fixes x with a slope of about 1,
// and the width between bid and ask then rises with z. Of an American price it is the time value that is so compared.

import type { Status } from '../../engine/types.js';
import { blackPrice } from '../../model/black-scholes.js';
import type { ParameterSet } from '../../model/parameters.js';
import { parsePayoff } from '../../model/payoff.js';
import type { Run, Search } from './search.js';
import {
  bothSides,
  liquidShare,
  logDeviation,
  MAX_AVERSION,
  roughAversion,
  roughLevel,
  type Target,
} from './target.js';

/** The sets to price for the last time and the spread to judge them against, or why there are none. */
export type Solution = { readonly run: Run; readonly spread: number } | Status | 'unreachable' | 'unconverged';

const MAX_ITERATIONS = 30;
const TOP = Math.log(MAX_AVERSION);
const LONGEST_STEP = 2;
const BUMP = { x: 0.01, z: -0.2 };
/** The solver's error and the residual are each held to this share of the spread. */
const ACCURACY = 0.01;
/** The first iterations allow this many times as much, which keeps them in single precision. */
const SLACK = 8;

/** Encloses the root in z of a rising function. */
class Bracket {
  private low = Number.NEGATIVE_INFINITY;
  private high = Number.POSITIVE_INFINITY;

  narrow(z: number, value: number): void {
    if (value < 0) this.low = z;
    else this.high = z;
  }

  /** Newton's step if it stays inside, else bisection or, while one end is open, a stride towards it. */
  next(z: number, value: number, slope: number): number {
    const step = slope > 0 && Number.isFinite(value) ? -value / slope : -Math.sign(value) * LONGEST_STEP;
    const newton = z + Math.max(-LONGEST_STEP, Math.min(step, LONGEST_STEP));
    const middle = (this.low + this.high) / 2;
    return Math.min((newton > this.low && newton < this.high) || !Number.isFinite(middle) ? newton : middle, TOP);
  }
}

function setAt(set: ParameterSet, x: number, z: number): ParameterSet {
  return { ...set, sigma: Math.exp(x) / Math.sqrt(set.maturity), gamma: Math.exp(z - x) / (set.quantity * set.strike) };
}

function startingZ(set: ParameterSet, width: number): number {
  return Math.log(Math.min(roughAversion(set, width), 100));
}

/** ln of a gap that rounding may have left at or below 0. */
function logGap(gap: number): number {
  return Math.log(Math.max(gap, 0) || 0);
}

/** An American price costs seconds at a tighter share of the strike than this, and no market's ticks ask for one. */
const TIGHTEST = { american: 1e-7, european: 0 };

export function attainable({ exercise = 'european', strike }: ParameterSet, tolerance: number): number {
  return Math.max(tolerance, TIGHTEST[exercise] * strike);
}

/** The error allowed in a quote's prices. `tol` is the engine's, a share of the strike. */
export function toleranceFor({ set, floor, bid, ask }: Target, tol: number): number {
  const timeValue = bid - floor;
  return Math.min(attainable(set, Math.min(ACCURACY * (ask - bid), 10 * ACCURACY * timeValue)), tol * set.strike);
}

/** The σ and γ at which the buyer's price is the bid and the writer's is the ask. */
export function* solveQuote(target: Target, tol: number): Search<Solution> {
  const { set, bid, ask } = target;
  const spread = ask - bid;
  const tight = toleranceFor(target, tol);
  const [bidLevel, askLevel] = [logDeviation(target, bid), logDeviation(target, ask)];
  const residuals = (p: ArrayLike<number>, at: number) => {
    const level = logDeviation(target, p[at + 1]);
    return [level - askLevel, logGap(level - logDeviation(target, p[at])) - Math.log(askLevel - bidLevel)];
  };
  const [roughBid, roughAsk] = set.exercise ? [roughLevel(target, bid), roughLevel(target, ask)] : [bidLevel, askLevel];
  let x = roughAsk - Math.log(liquidShare(set)) / 2;
  let z = startingZ(set, roughAsk > roughBid ? roughAsk - roughBid : askLevel - bidLevel);
  let [levelX, levelZ, widthX, widthZ] = [1, 0, 0, 1];
  let bracket = new Bracket();
  let [close, fresh] = [false, true];

  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const here = bothSides(setAt(set, x, z));
    const bumped = fresh ? [setAt(set, x + BUMP.x, z), setAt(set, x, z + BUMP.z)].flatMap(bothSides) : [];
    const [{ p, status }] = yield [{ sets: [...here, ...bumped], tolerance: close ? tight : SLACK * tight }];
    if (Number.isNaN(p[0] + p[1])) return status;
    const miss = Math.max(Math.abs(p[0] - bid), Math.abs(p[1] - ask));
    const spreadMiss = Math.abs(p[1] - p[0] - spread);
    if (close && Math.max(miss, spreadMiss) <= tight * (iteration < 10 ? 0.5 : 2)) {
      return { run: { sets: here, tolerance: tight }, spread };
    }

    const [level, width] = residuals(p, 0);
    if (fresh) {
      const [alongX, alongZ] = [residuals(p, 2), residuals(p, 4)];
      const slopes = [
        (alongX[0] - level) / BUMP.x,
        (alongZ[0] - level) / BUMP.z,
        (alongX[1] - width) / BUMP.x,
        (alongZ[1] - width) / BUMP.z,
      ];
      if (slopes.every(Number.isFinite) && slopes[0] > 0) [levelX, levelZ, widthX, widthZ] = slopes;
    }
    if (!Number.isFinite(level)) {
      x += 0.2;
      continue;
    }
    // The width's residual once x is corrected. Its sign is sure only if the correction is the smaller part.
    const correction = (widthX * level) / levelX;
    const value = width - correction;
    if (Math.abs(value) > Math.abs(correction) + 0.02 && Math.abs(level) < 0.05) {
      if (z === TOP && value < 0) return 'unreachable';
      bracket.narrow(z, value);
    }
    const step = bracket.next(z, value, widthZ - (widthX * levelZ) / levelX) - z;
    x -= Math.max(-0.5, Math.min((level + levelZ * step) / levelX, 0.5));
    z = Math.min(z + step, TOP);
    const near = Math.abs(step) < 0.15 && Math.abs(level) < 0.01;
    if (!close && (near || iteration >= 8)) [close, bracket] = [true, new Bracket()];
    fresh = !near;
  }
  return z === TOP ? 'unreachable' : 'unconverged';
}

function* priceWithNoShocks({ set, forward, floor, ask }: Target, tol: number): Search<number> {
  if (!set.exercise)
    return blackPrice(parsePayoff(set.payoff, set.strike), forward, set.sigma * Math.sqrt(set.maturity));
  const tolerance = Math.min(tol * set.strike, attainable(set, (ACCURACY * (ask - floor)) / 10));
  const [{ p }] = yield [{ sets: [{ ...set, nu01: 0 }], tolerance }];
  return p[0];
}

/** The γ at which the price for the set's own σ and side is `price`. Its premium over γ = 0 stands in for the spread. */
export function* solvePrice(target: Target, tol: number): Search<Solution> {
  const { set, bid, ask } = target;
  const [sign, price] = set.side === 'writer' ? [1, ask] : [-1, bid];
  const x = Math.log(set.sigma * Math.sqrt(set.maturity));
  // However averse, a writer asks no more than in a market that never freezes, and a buyer bids the intrinsic value.
  const limit = sign > 0 ? yield* priceWithNoShocks(target, tol) : target.floor;
  const room = sign * (limit - price);
  if (!(room > 0)) return 'unreachable';

  let premium = 0;
  let tolerance = tol * set.strike;
  for (let wanted = tolerance; ; tolerance = wanted) {
    const [{ p, status }] = yield [{ sets: [{ ...set, gamma: 0 }], tolerance }];
    if (Number.isNaN(p[0])) return status;
    premium = sign * (price - p[0]);
    wanted = Math.max(
      (ACCURACY * Math.min(Math.abs(premium), room)) / 2,
      tolerance / 100,
      attainable(set, 1e-10 * set.strike),
    );
    if (!(wanted < tolerance / 2)) break;
  }
  if (!(premium > 0)) return 'unreachable';

  const neutralLevel = logDeviation(target, price - sign * premium);
  const widthOf = (value: number) => logGap(sign * (logDeviation(target, value) - neutralLevel));
  const bracket = new Bracket();
  let z = startingZ(set, 2 * Math.exp(widthOf(price)));
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const here = { ...setAt(set, x, z), sigma: set.sigma };
    const [{ p, status }] = yield [{ sets: [here, setAt(set, x, z + BUMP.z)], tolerance }];
    if (Number.isNaN(p[0])) return status;
    if (Math.abs(p[0] - price) <= tolerance * (iteration < 10 ? 0.25 : 1)) {
      return { run: { sets: [here], tolerance }, spread: premium };
    }
    const value = widthOf(p[0]) - widthOf(price);
    if (z === TOP && value < 0) return 'unreachable';
    bracket.narrow(z, value);
    z = bracket.next(z, value, (widthOf(p[1]) - widthOf(p[0])) / BUMP.z);
  }
  return 'unconverged';
}
