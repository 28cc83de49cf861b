import { groupBy } from '../../../groups.js';
import type { Quote } from '../../../io/chain/quote.js';
import { median } from '../statistics.js';
import { midOf } from './prices.js';

/** A call and a put at one strike. By put-call parity, gap = discount · (forward − strike). */
export interface Pair {
  readonly strike: number;
  /** The call's mid. */
  readonly call: number;
  /** The call's mid less the put's. */
  readonly gap: number;
  /** How far off the gap may be. */
  readonly doubt: number;
  /** NaN where the file has one price a row. */
  readonly callSpread: number;
  readonly putSpread: number;
}

/** With no spread to go by, trust the strikes near the money, where the two prices sum to least. */
function doubtOf(quote: Quote): number {
  return quote.price > 0 ? quote.price / 10 : Math.max(quote.ask - quote.bid, 1e-6 * quote.ask);
}

/** The strikes of one series at which both types are quoted, each with its tightest quotes. */
export function parityPairs(series: readonly Quote[]): Pair[] {
  const sound = series.filter((quote) => midOf(quote) > 0).sort((a, b) => doubtOf(a) - doubtOf(b));
  return groupBy(sound, (quote) => quote.strike).flatMap((quotes) => {
    const [call, put] = ['call', 'put'].map((payoff) => quotes.find((quote) => quote.payoff === payoff));
    if (!call || !put) return [];
    return {
      strike: call.strike,
      call: midOf(call),
      gap: midOf(call) - midOf(put),
      doubt: doubtOf(call) + doubtOf(put),
      callSpread: call.ask - call.bid,
      putSpread: put.ask - put.bid,
    };
  });
}

/** A median, so that stale quotes do not move it. NaN where there are no pairs. */
export function parityMedian(pairs: readonly Pair[], valueOfPair: (pair: Pair) => number): number {
  return median(
    pairs.map(valueOfPair),
    pairs.map((pair) => pair.doubt ** -2),
  );
}

export interface ParityLine {
  /** Minus the slope of the gap in the strike. */
  readonly discount: number;
  /** The discount's variance is the misfit, over the degrees of freedom, over this. */
  readonly leverage: number;
  readonly misfit: number;
  readonly freedom: number;
}

function fitLine(pairs: readonly Pair[]): ParityLine & { strayOf(pair: Pair): number } {
  const sum = (term: (pair: Pair) => number) => pairs.reduce((total, pair) => total + term(pair) / pair.doubt ** 2, 0);
  const strike = sum((pair) => pair.strike) / sum(() => 1);
  const gap = sum((pair) => pair.gap) / sum(() => 1);
  const leverage = sum((pair) => (pair.strike - strike) ** 2);
  const discount = sum((pair) => (strike - pair.strike) * (pair.gap - gap)) / leverage;
  const residual = (pair: Pair) => pair.gap - gap + discount * (pair.strike - strike);
  const misfit = sum((pair) => residual(pair) ** 2);
  return {
    discount,
    leverage,
    misfit,
    freedom: pairs.length - 2,
    strayOf: (pair) => Math.abs(residual(pair)) / pair.doubt,
  };
}

/** Regresses the gap on the strike, leaving out, worst first, pairs that miss the line by more than their spreads. */
export function parityLine(pairs: readonly Pair[]): ParityLine | undefined {
  if (pairs.length < 2) return undefined;
  const line = fitLine(pairs);
  const worst = pairs.reduce((stray, pair) => Math.max(stray, line.strayOf(pair)), 0);
  const kept = pairs.filter((pair) => line.strayOf(pair) <= Math.max(1, worst / 2));
  return kept.length === pairs.length || kept.length < 3 ? line : parityLine(kept);
}
