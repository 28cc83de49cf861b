// Parity among American options. It holds once the exercise premiums are taken off, and they depend on the forward and
// the rate that it is to give. So those are iterated to a fixed point on approximate premiums, which cost little; the
// engine then prices the premiums at that point, its corrections are added, and the iteration is repeated.
import { groupBy } from '../../../groups.js';
import { impliedDeviation } from '../../../model/black-scholes.js';
import type { ParameterSet } from '../../../model/parameters.js';
import { type PricedRun, type Run, type Search, together } from '../search.js';
import { spreadOver } from '../statistics.js';
import { bothSides, liquidShare, roughAversion } from '../target.js';
import { europeanPrice, type Outlook, roughPremium } from './approximation.js';
import { type Carry, forwardOf, spotFor, yieldFor } from './carry.js';
import { discountAt, type Expiry, parityForward } from './expiry.js';
import type { Pair } from './parity.js';

const TYPES = ['call', 'put'] as const;
/** The pairs of an expiry that are used: those within two deviations of the forward, but at least and at most so many. */
const PAIRS = { least: 5, most: 12 };
const PREMIUM_DOUBT = 0.2;
const MOST_AVERSION = 200;
const MOST_ROUNDS = 6;
const MOST_SWEEPS = 40;
/** As shares of the forward. */
const SETTLED = { sweep: 2e-7, round: 2e-5 };

/** A call and a put at one strike, with the volatility of the one that is out of the money. */
class Strike {
  /** Black's σ√T. */
  deviation = Number.NaN;
  /** The model's σ√T over Black's, at the same European price. */
  private stretch: number;
  /** Γ = γ·N·K·σ√T, at which the model has the spread of the one that is out of the money. */
  private aversion?: number;
  private side = 0;
  private readonly premiums = [0, 0];
  private readonly corrections = [0, 0];

  constructor(
    readonly pair: Pair,
    private readonly model: ParameterSet,
  ) {
    this.stretch = liquidShare(model) ** -0.5;
  }

  /** The pair as it would be if it were European. */
  get european(): Pair {
    return { ...this.pair, gap: this.pair.gap - this.premiums[0] + this.premiums[1] };
  }

  /** As `european`, but trusted the less the more is taken off, since that part of a price says little of the forward. */
  get witness(): Pair {
    return { ...this.european, doubt: this.pair.doubt + PREMIUM_DOUBT * Math.abs(this.premiums[0] + this.premiums[1]) };
  }

  update(outlook: Outlook): void {
    const { strike, call, gap } = this.pair;
    const side = strike > outlook.forward ? 0 : 1;
    this.side = side;
    const price = (call - side * gap - this.premiums[side]) / outlook.discount;
    this.deviation = impliedDeviation(TYPES[side], strike, outlook.forward, price) || this.deviation;
    if (!(this.deviation > 0)) return;
    TYPES.forEach((payoff, i) => {
      this.premiums[i] = roughPremium(payoff, strike, outlook, this.deviation) + this.corrections[i];
    });
  }

  /** The bid and ask of the American call and put, then of the European ones. */
  runs(carry: Carry, outlook: Outlook): Run[] {
    const { model, deviation } = this;
    const { strike, doubt } = this.pair;
    const priceAt = (share: number) => europeanPrice(TYPES[this.side], strike, outlook, share * deviation);
    const width = (this.spread * 0.01) / (priceAt(1.01) - priceAt(1));
    this.aversion ??= Math.min(roughAversion(model, width) || 0, MOST_AVERSION);
    const sigma = (this.stretch * deviation) / Math.sqrt(carry.maturity);
    const gamma = this.aversion / (model.quantity * strike * this.stretch * deviation);
    const tolerance = Math.max(Math.min(doubt / 50, 1e-4 * strike), 5e-6 * strike);
    return (['american', 'european'] as const).flatMap((exercise) =>
      TYPES.map((payoff) => ({
        sets: bothSides({ ...model, ...carry, payoff, strike, sigma, gamma, exercise }),
        tolerance,
      })),
    );
  }

  /** Takes the prices of `runs`. */
  correct(priced: readonly PricedRun[], { forward, discount }: Outlook): void {
    const mids = priced.map(({ p }) => (p[0] + p[1]) / 2);
    TYPES.forEach((_, i) => {
      const change = discount * (mids[i] - mids[2 + i]) - this.premiums[i] || 0;
      this.corrections[i] += change;
      this.premiums[i] += change;
    });
    const { side } = this;
    const stretch = this.deviation / impliedDeviation(TYPES[side], this.pair.strike, forward, mids[2 + side]);
    if (Math.abs(stretch - 1) < 0.3) this.stretch *= stretch;
    const widening = this.spread / (discount * (priced[side].p[1] - priced[side].p[0]));
    if (this.aversion && widening > 0) this.aversion = Math.min(this.aversion * Math.min(widening, 4), MOST_AVERSION);
  }

  private get spread(): number {
    return this.side === 0 ? this.pair.callSpread : this.pair.putSpread;
  }
}

/**
 * An option at its exercise value has the same price at any forward, so its pair is left out. The model's spread vanishes
 * on the way there, so no pair is trusted more than the one at the money.
 */
function pairsNearTheMoney({ pairs, spot }: Expiry): Pair[] {
  if (pairs.length === 0) return [];
  const centre = pairs.reduce((best, pair) => (Math.abs(pair.gap) < Math.abs(best.gap) ? pair : best));
  const forward = centre.strike + centre.gap;
  // A straddle at the money is worth 0.8 of the deviation.
  const deviation = (2 * centre.call - centre.gap) / (0.8 * forward);
  const distance = ({ strike }: Pair) => Math.abs(Math.log(strike / forward));
  const isPinned = ({ strike, call, gap, doubt }: Pair) =>
    Math.abs((strike < spot ? call : call - gap) - Math.abs(spot - strike)) < Math.min(doubt, centre.doubt) / 2;
  const near = pairs
    .filter((pair) => pair === centre || !isPinned(pair))
    .sort((a, b) => distance(a) - distance(b))
    .filter((pair, i) => i < PAIRS.least || distance(pair) < 2 * deviation)
    .sort((a, b) => a.strike - b.strike);
  return spreadOver(near, PAIRS.most).map((pair) => ({ ...pair, doubt: Math.max(pair.doubt, centre.doubt) }));
}

/** An American expiry, as its forward is being found. */
export class AmericanExpiry implements Outlook {
  spot = Number.NaN;
  forward = Number.NaN;
  discount = 1;
  private strikes: Strike[] = [];

  /** `fixed` says whether the forward is the stated one, the spot's, or for parity to find. */
  constructor(
    readonly expiry: Expiry,
    model: ParameterSet,
    public fixed: 'file' | 'spot' | undefined,
  ) {
    const pairs = pairsNearTheMoney(expiry);
    this.forward = expiry.forward || parityForward(pairs, discountAt(expiry, 0));
    this.strikes = pairs.map((pair) => new Strike(pair, { ...model, maturity: expiry.maturity }));
  }

  get maturity(): number {
    return this.expiry.maturity;
  }

  /** The pairs near the money, with their premiums taken off. */
  get pairs(): Pair[] {
    return this.strikes.map(({ european }) => european);
  }

  /** The forward that they give. */
  get parity(): number {
    return parityForward(
      this.strikes.map(({ witness }) => witness),
      this.discount,
    );
  }

  /** The market with the yield that is stated, or with none. */
  get stated(): Carry {
    const { maturity, dividend, first } = this.expiry;
    const rate = -Math.log(this.discount) / maturity;
    return { spot: this.spot, rate, dividend: dividend || 0, maturity, exdiv: first.exdiv };
  }

  /** One step of the iteration. Gives the share by which the forward moved. */
  sweep(): number {
    const before = this.forward;
    if (this.fixed === 'spot') this.forward = forwardOf(this.stated);
    for (const strike of this.strikes) strike.update(this);
    if (!this.fixed) this.forward = this.parity || this.forward;
    return Math.abs(this.forward / before - 1) || 0;
  }

  *correct(): Search<void> {
    const carry = { ...this.stated, dividend: yieldFor(this.forward, this.stated) };
    const strikes = this.strikes.filter(({ deviation }) => deviation > 0 && Number.isFinite(carry.dividend));
    const priced = yield strikes.flatMap((strike) => strike.runs(carry, this));
    strikes.forEach((strike, i) => {
      strike.correct(priced.slice(4 * i, 4 * i + 4), this);
    });
  }
}

/** The expiries of one underlying at one time, nearest first. */
export type Market = readonly AmericanExpiry[];

export function marketsOf(expiries: readonly AmericanExpiry[]): Market[] {
  const sorted = expiries.toSorted((a, b) => a.maturity - b.maturity);
  return groupBy(sorted, ({ expiry: { first } }) => `${first.underlying} ${first.root} ${first.date}`);
}

/** Where no spot is given, a stated yield gives each expiry's from its forward, and otherwise the nearest expiry gives it. */
function placeSpots(market: Market): void {
  const nearest = market.find(({ forward }) => forward > 0);
  for (const member of market) {
    const source = Number.isNaN(member.expiry.dividend) ? nearest : member;
    member.spot = member.expiry.spot || (source ? spotFor(source.forward, source.stated) : Number.NaN);
  }
}

/** Iterates the forwards at this rate, which applies where none is stated. */
export function settle(market: Market, rate: number): void {
  for (const member of market) member.discount = discountAt(member.expiry, rate);
  const nearest = market.find(({ forward }) => forward > 0);
  for (const member of market) {
    for (let sweeps = 0; sweeps < MOST_SWEEPS; sweeps++) {
      if (sweeps === 0 || member === nearest || !Number.isNaN(member.expiry.dividend)) placeSpots(market);
      if (member.sweep() < SETTLED.sweep && sweeps > 0) break;
    }
  }
}

/** Repeats `iterate`, which says whether the rate is steady, and the engine's corrections until the forwards stay put. */
export function* corrected(markets: readonly Market[], iterate: () => boolean): Search<void> {
  const members = markets.flat();
  let moving = members;
  iterate();
  for (let round = 0; round < MOST_ROUNDS && moving.length > 0; round++) {
    const before = members.map(({ forward }) => forward);
    yield* together(moving.map((member) => member.correct()));
    const isSteady = iterate();
    moving = members.filter(({ forward }, i) => !isSteady || Math.abs(forward / before[i] - 1) > SETTLED.round);
  }
}

/** Finds the forwards at a given rate. */
export function findForwards(markets: readonly Market[], rate: number): Search<void> {
  return corrected(markets, () => {
    for (const market of markets) settle(market, rate);
    return true;
  });
}
