// Each quote's forward and discount factor.
import { InputError } from '../../../errors.js';
import type { Quote } from '../../../io/chain/quote.js';
import { conflictIn, type ParameterSet } from '../../../model/parameters.js';
import type { Search } from '../search.js';
import { spreadOver } from '../statistics.js';
import { findRate } from './american-rate.js';
import { forwardOf, yieldFor } from './carry.js';
import type { ConventionOptions } from './conventions.js';
import {
  breaksParity,
  discountAt,
  type Expiry,
  expiryOf,
  parityForward,
  pooledRate,
  type RateEstimate,
  statedDiscount,
} from './expiry.js';
import { Findings, type Settled, type Source } from './findings.js';
import type { LoadedChain } from './load.js';
import { AmericanExpiry, findForwards, marketsOf } from './premiums.js';
import { eachSeries } from './series.js';

export const FORWARD_SOURCES = ['parity', 'spot'] as const;

export interface ForwardOptions extends ConventionOptions {
  /** Where forwards that the file does not state come from. `parity`, the default, falls back on `spot`. */
  readonly forwards?: (typeof FORWARD_SOURCES)[number];
}

/** What American quotes need: the premiums of early exercise are the model's. */
export interface Pricing {
  modelOf(quote: Quote): ParameterSet;
  run<Result>(search: Search<Result>): Promise<Result>;
}

const LARGEST_RATE_ERROR = 0.005;
/** Parity among American options that are taken as European tends to give a negative rate, and markets seldom have one. */
const PLAUSIBLE_RATES = { european: -0.001, american: -0.02, highest: 0.3 };
/** The American expiries that are iterated together, and that the rate is found from. */
const TOGETHER = 64;

const isLive = ({ maturity }: Quote) => maturity > 0;

/** The rate for quotes that have neither a rate nor a discount factor. */
function acceptRate(
  { rate, error }: RateEstimate,
  paired: number,
  isAmerican: boolean,
  options: ForwardOptions,
): number {
  const isKnown = error < LARGEST_RATE_ERROR;
  const found = `${rate.toFixed(4)} ± ${error.toFixed(4)}`;
  if (isKnown && rate > PLAUSIBLE_RATES[isAmerican ? 'american' : 'european'] && rate < PLAUSIBLE_RATES.highest) {
    const source = isAmerican ? 'put-call parity with the exercise premiums taken off,' : 'European put-call parity';
    options.onNote?.(`rate: ${found}, from ${source} pooled over ${paired} series; --rate overrides it`);
    return rate;
  }
  const cause = isAmerican ? 'a wrong date' : 'early exercise or a wrong date';
  const parity = isKnown ? `gives ${found}, as ${cause} can make it` : 'does not fix one';
  const message = `rate: 0, since none is given${paired > 0 ? ` and put-call parity ${parity}` : ''}; --rate sets it`;
  if (isAmerican) options.onWarning?.(`${message}, and early exercise depends on it`);
  else options.onNote?.(message);
  return 0;
}

/** A yield that the file states, beside a spot and a rate, gives the forward unless the quotes deny it. */
function statesYield({ spot, discount, dividend }: Expiry, options: ForwardOptions): boolean {
  return spot > 0 && discount > 0 && !Number.isNaN(dividend) && options.dividend === undefined && !options.forwards;
}

function sourceOf(expiry: Expiry, options: ForwardOptions): Source {
  if (expiry.forward > 0) return 'file';
  if (expiry.pairs.length > 0 && options.forwards !== 'spot' && !statesYield(expiry, options)) return 'parity';
  return expiry.spot > 0 ? 'spot' : 'none';
}

function carried({ spot, dividend, maturity, exdiv }: Quote, discount: number): number {
  return forwardOf({ spot, rate: -Math.log(discount) / maturity, dividend: dividend || 0, maturity, exdiv });
}

function settleEuropean(expiry: Expiry, rate: number, inCoin: boolean, options: ForwardOptions): Settled {
  const { pairs, spot, first } = expiry;
  const discount = discountAt(expiry, rate);
  const source = sourceOf(expiry, options);
  const parity = parityForward(pairs, discount, inCoin);
  const isOverruled =
    source === 'spot' &&
    statesYield(expiry, options) &&
    parity > 0 &&
    (inCoin || breaksParity(pairs, carried(first, discount), discount));
  if (parity > 0 && (source === 'parity' || isOverruled))
    return { pairs, spot, forward: parity, source: 'parity', isOverruled };
  return { pairs, spot, forward: expiry.forward, source: source === 'parity' ? (spot > 0 ? 'spot' : 'none') : source };
}

async function settleAmerican(all: readonly AmericanExpiry[], rate: number, pricing: Pricing, options: ForwardOptions) {
  const settled = new Map<Expiry, Settled>();
  const markets = marketsOf(all);
  while (markets.length > 0) {
    const some = markets.splice(-1);
    while (markets.length > 0 && some.flat().length < TOGETHER) some.push(...markets.splice(-1));
    await pricing.run(findForwards(some, rate));
    const overruled = some.flat().filter((member) => {
      const { fixed, expiry, pairs, forward, discount } = member;
      return fixed === 'spot' && statesYield(expiry, options) && breaksParity(pairs, forward, discount);
    });
    for (const member of overruled) member.fixed = undefined;
    if (overruled.length > 0) await pricing.run(findForwards(some, rate));
    for (const member of some.flat()) {
      const { expiry, pairs, spot, forward, fixed = 'parity' } = member;
      const source = forward > 0 ? fixed : 'none';
      const isOverruled = overruled.includes(member);
      settled.set(expiry, { pairs, spot, source, isOverruled, forward: source === 'spot' ? Number.NaN : forward });
    }
  }
  return settled;
}

function refuseDividends({ name }: LoadedChain, quote: Quote, spot: number, rate: number): void {
  const conflict = spot > 0 && conflictIn({ ...quote, payoff: 'call', spot, rate, dividend: quote.dividend || 0 });
  if (conflict) throw new InputError(`${name}, line ${quote.line}: ${conflict}`);
}

/** The quote's forward and discount factor, its prices in money and, if it is American, its spot and yield. */
function completed(chain: LoadedChain, quote: Quote, settled: Settled, fallback: number): Partial<Quote> {
  const { maturity, exdiv } = quote;
  const discount = statedDiscount(quote) || Math.exp(-fallback * maturity);
  const rate = quote.discount > 0 ? -Math.log(discount) / maturity : Number.isNaN(quote.rate) ? fallback : quote.rate;
  const spot = quote.spot || settled.spot;
  if (exdiv) refuseDividends(chain, quote, spot, rate);
  const forward = quote.forward || settled.forward || carried(quote, discount);
  const unit = chain.inCoin ? forward * discount : 1;
  const prices = { forward, discount, bid: quote.bid * unit, ask: quote.ask * unit, price: quote.price * unit };
  if (!quote.exercise && !exdiv) return prices;
  // Rounding must not leave a yield of 1e-16, which would make a call American.
  const dividend = Math.round(1e12 * yieldFor(forward, { spot, rate, maturity, exdiv })) / 1e12 + 0;
  return Object.assign(prices, { spot, rate, dividend });
}

function expiredInMoney(quote: Quote): Partial<Quote> {
  const unit = quote.forward || quote.spot;
  return { bid: quote.bid * unit, ask: quote.ask * unit, price: quote.price * unit };
}

/** Gives every live quote its forward and discount factor, and its prices in money. */
export async function settleForwards(chain: LoadedChain, options: ForwardOptions, pricing: Pricing): Promise<void> {
  const { quotes, inCoin } = chain;
  const expiries = new Map<readonly number[], Expiry>();
  let lacksRate = false;
  const summarize = (members: Quote[], indexes: readonly number[]) => {
    const live = members.filter(isLive);
    if (live.length > 0) expiries.set(indexes, expiryOf(live));
    lacksRate ||= live.some((quote) => Number.isNaN(statedDiscount(quote)));
    if (live[0]?.exdiv) refuseDividends(chain, live[0], live[0].spot, live[0].rate || 0);
  };
  await eachSeries(chain, summarize, options.signal);
  const all = [...expiries.values()];
  const isAmerican = ({ first }: Expiry) => first.exercise === 'american';
  if (inCoin && all.some(isAmerican)) {
    throw new InputError(
      'prices in the coin are read only as European: give --exercise european, or --prices-in money',
    );
  }
  const american = all.filter(isAmerican).map((expiry) => {
    const source = sourceOf(expiry, options);
    return new AmericanExpiry(
      expiry,
      pricing.modelOf(expiry.first),
      source === 'parity' ? undefined : source === 'file' ? source : 'spot',
    );
  });

  const paired = inCoin ? [] : all.filter(({ pairs }) => pairs.length > 1);
  const european = paired.filter((expiry) => !isAmerican(expiry));
  let rate = 0;
  if (lacksRate && paired.length > european.length) {
    const markets = marketsOf(american).filter((market) => market.some(({ expiry }) => expiry.pairs.length > 1));
    const some = spreadOver(markets, Math.ceil((TOGETHER * markets.length) / markets.flat().length));
    const count = european.length + some.flat().filter(({ expiry }) => expiry.pairs.length > 1).length;
    rate = acceptRate(await pricing.run(findRate(some, european)), count, true, options);
  } else if (lacksRate) rate = acceptRate(pooledRate(european), european.length, american.length > 0, options);

  const found = await settleAmerican(american, rate, pricing, options);
  const findings = new Findings(chain, options);
  const complete = (members: Quote[], indexes: readonly number[]) => {
    const expiry = expiries.get(indexes);
    const settled = expiry && (found.get(expiry) ?? settleEuropean(expiry, rate, inCoin, options));
    const changed = members.map((quote) =>
      settled && isLive(quote) ? completed(chain, quote, settled, rate) : inCoin ? expiredInMoney(quote) : {},
    );
    for (const [i, index] of indexes.entries()) quotes.update(index, changed[i]);
    if (expiry && settled) findings.add(expiry, settled, indexes.map((index) => quotes.at(index)).filter(isLive));
  };
  await eachSeries(chain, complete, options.signal);
  findings.tell();
}
