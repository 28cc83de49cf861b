import type { Quote } from '../../../io/chain/quote.js';

/** The mid of a sound two-sided quote or a row's one price, else NaN. */
export function midOf({ bid, ask, price }: Quote): number {
  if (price > 0) return price;
  return bid > 0 && ask >= bid ? (bid + ask) / 2 : Number.NaN;
}

export function intrinsicValue(payoff: string, strike: number, forward: number): number {
  return Math.max(payoff === 'call' ? forward - strike : strike - forward, 0);
}
