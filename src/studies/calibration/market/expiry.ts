import type { Quote } from '../../../io/chain/quote.js';
import { median } from '../statistics.js';
import { type Pair, parityLine, parityMedian, parityPairs } from './parity.js';

/** What a series' live quotes say together. NaN marks what the file and the options do not state. */
export interface Expiry {
  readonly first: Quote;
  readonly maturity: number;
  readonly pairs: readonly Pair[];
  readonly spot: number;
  readonly forward: number;
  readonly discount: number;
  readonly dividend: number;
}

export interface RateEstimate {
  readonly rate: number;
  readonly error: number;
}

export function statedDiscount({ discount, rate, maturity }: Quote): number {
  return discount || Math.exp(-rate * maturity);
}

export function expiryOf(live: readonly Quote[]): Expiry {
  const typical = (valueIn: (quote: Quote) => number) => median(live.map(valueIn));
  return {
    first: live[0],
    maturity: live[0].maturity,
    pairs: parityPairs(live),
    spot: typical(({ spot }) => spot),
    forward: typical(({ forward }) => forward),
    discount: typical(statedDiscount),
    dividend: typical(({ dividend }) => dividend),
  };
}

/** The discount factor that is stated, or else that of this rate. */
export function discountAt({ discount, maturity }: Expiry, rate: number): number {
  return discount || Math.exp(-rate * maturity);
}

export function parityForward(pairs: readonly Pair[], discount: number, inCoin = false): number {
  // In coin, a call less a put is worth 1 − strike / forward.
  const forward = parityMedian(pairs, ({ strike, gap }) => (inCoin ? strike / (1 - gap) : strike + gap / discount));
  return forward > 0 ? forward : Number.NaN;
}

/** Whether more than a third of the pairs miss parity by more than their spreads. */
export function breaksParity(pairs: readonly Pair[], forward: number, discount: number): boolean {
  const misses = pairs.filter(({ strike, gap, doubt }) => Math.abs(gap - discount * (forward - strike)) > doubt);
  return misses.length > pairs.length / 3;
}

/** One rate from the slopes of parity at every expiry, each weighted by how well it is known. */
export function pooledRate(all: readonly Pick<Expiry, 'maturity' | 'pairs'>[]): RateEstimate {
  let [weights, rates, misfit, freedom] = [0, 0, 0, 0];
  for (const { maturity, pairs } of all) {
    const line = parityLine(pairs);
    if (!line || !(line.discount > 0)) continue;
    const weight = line.leverage * (line.discount * maturity) ** 2;
    weights += weight;
    rates += (weight * -Math.log(line.discount)) / maturity;
    misfit += line.misfit;
    freedom += line.freedom;
  }
  // With too few pairs to measure their scatter, a mid may lie anywhere in its spread. Rounding to ticks can hide it.
  const variance = freedom >= 3 ? Math.max(misfit / freedom, 0.05 ** 2) : 1 / 12;
  return { rate: rates / weights, error: Math.sqrt(variance / weights) };
}
