// Whether quotes that are taken as European look American.
import type { Quote } from '../../../io/chain/quote.js';
import { impliedDeviation } from '../../../model/black-scholes.js';
import { median, spreadOver } from '../statistics.js';
import { roughPremium } from './approximation.js';
import type { Expiry } from './expiry.js';

/** Evidence counts from this many standard errors. */
const SURE = 3;
/** A bend of between these shares of what early exercise would give is put down to it. */
const AMERICAN = { least: 0.35, most: 4 };
/** The rate that premiums are worked out at, where a lower one was only inferred: early exercise makes that too low. */
const LEAST_RATE = 0.02;
const MOST_PAIRS = 60;
const MOST_EXPIRIES = 200;

/** What is left of the values once the best line in `along` is taken off. */
function offLine(values: readonly number[], along: readonly number[], weights: readonly number[]): number[] {
  const mean = (term: (i: number) => number) =>
    weights.reduce((sum, weight, i) => sum + weight * term(i), 0) / weights.reduce((sum, weight) => sum + weight);
  const [centre, level] = [mean((i) => along[i]), mean((i) => values[i])];
  const slope = mean((i) => (along[i] - centre) * (values[i] - level)) / mean((i) => (along[i] - centre) ** 2);
  return values.map((value, i) => value - level - slope * (along[i] - centre));
}

/**
 * A European call less its put is a straight line in the strike, whatever the rate and the forward. Early exercise bends
 * it. This is the bend as a share of the one that American options would have, which is 0 or about 1.
 */
function bendOf({ pairs, spot, maturity, discount: stated }: Expiry, forward: number, inferred: number) {
  const discount = stated || Math.min(inferred, Math.exp(-LEAST_RATE * maturity));
  const outlook = { spot: spot || forward * discount, forward, discount };
  const points = spreadOver(
    pairs.toSorted((a, b) => a.strike - b.strike),
    MOST_PAIRS,
  ).flatMap(({ strike, call, gap, doubt }) => {
    const [payoff, price] = strike > forward ? (['call', call] as const) : (['put', call - gap] as const);
    const deviation = impliedDeviation(payoff, strike, forward, price / discount);
    if (!(deviation > 0)) return [];
    const premium = roughPremium('call', strike, outlook, deviation) - roughPremium('put', strike, outlook, deviation);
    return { strike, gap, premium, weight: doubt ** -2 };
  });
  if (points.length < 4) return undefined;
  const [strikes, weights] = [points.map(({ strike }) => strike), points.map(({ weight }) => weight)];
  const [gaps, premiums] = (['gap', 'premium'] as const).map((name) =>
    offLine(
      points.map((point) => point[name]),
      strikes,
      weights,
    ),
  );
  const sum = (term: (i: number) => number) => weights.reduce((total, weight, i) => total + weight * term(i), 0);
  const leverage = sum((i) => premiums[i] ** 2);
  const share = sum((i) => premiums[i] * gaps[i]) / leverage;
  const scatter = Math.sqrt(sum((i) => (gaps[i] - share * premiums[i]) ** 2) / (points.length - 3));
  return { share, error: Math.max(scatter, 0.05) / Math.sqrt(leverage) };
}

/** Puts that are quoted about the strike less the spot, and gain more with the strike than a European put can. */
function sitAtExerciseValue(members: readonly Quote[], { spot, discount }: Expiry): boolean {
  const deep = members
    .filter(({ payoff, strike, bid, ask }) => payoff === 'put' && bid > 0 && bid <= ask && strike > spot)
    .filter(({ strike, bid, ask }) => bid <= (1 + 1e-5) * (strike - spot) && ask >= (1 - 1e-5) * (strike - spot))
    .sort((a, b) => a.strike - b.strike);
  const [low, high] = [deep[0], deep[deep.length - 1]];
  return deep.length > 1 && high.bid - low.ask > discount * (high.strike - low.strike) + 1e-5 * spot;
}

/** Gathers each expiry's evidence. */
export class StyleJudge {
  private readonly bends: { share: number; error: number }[] = [];
  private pinned = 0;

  add(expiry: Expiry, members: readonly Quote[]): void {
    if (this.bends.length >= MOST_EXPIRIES) return;
    const bend = bendOf(expiry, members[0].forward, members[0].discount);
    if (bend && bend.error < 1) this.bends.push(bend);
    if (sitAtExerciseValue(members, expiry)) this.pinned++;
  }

  /** The warning, if the quotes look American. */
  get warning(): string | undefined {
    const { bends, pinned } = this;
    const weights = bends.map(({ error }) => 1 / error);
    const share = median(
      bends.map((bend) => bend.share),
      weights,
    );
    const error = 1 / Math.hypot(...weights);
    const isBent = share > Math.max(AMERICAN.least, SURE * error) && share < AMERICAN.most;
    const isStraight = share + SURE * error < 1 && !isBent;
    if (!isBent && (pinned === 0 || isStraight)) return undefined;
    const sign = isBent
      ? 'calls less puts bend away from put-call parity as early exercise makes them'
      : 'deep puts are quoted at their exercise value';
    return `the quotes look American: ${sign}. Taken as European they give too high a sigma in the money, and too low a rate; give --exercise american, or --exercise european if they are not`;
  }
}
