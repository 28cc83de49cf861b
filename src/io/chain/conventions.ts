// Conventions that a header does not state, and that only the prices can show.
import { InputError } from '../../errors.js';
import { parityLine, parityPairs } from './parity.js';
import { type ChainOptions, groupBy, intrinsicValue, median, midOf, type Quote } from './quote.js';

const COINS = /^(?:BTC|XBT|ETH)(?![A-Z])/;

const levelOf = (quote: Quote) => quote.forward || quote.spot;

/** How fast a call less a put falls with the strike: about 1, in money and with strikes at their true size. */
function paritySlope(quotes: readonly Quote[]): number {
  const series = groupBy(quotes, (quote) => quote.series);
  return median(series.map((members) => parityLine(parityPairs(members))?.discount ?? Number.NaN));
}

/** Side by side, calls are on the left unless the prices say otherwise. */
export function withSidesChecked(quotes: readonly Quote[], { onNote }: ChainOptions): readonly Quote[] {
  const swapped = paritySlope(quotes) < 0;
  onNote?.(
    `calls and puts: side by side, with ${swapped ? 'puts on the left, as their prices show' : 'calls on the left'}`,
  );
  return swapped ? quotes.map((quote) => ({ ...quote, payoff: quote.payoff === 'call' ? 'put' : 'call' })) : quotes;
}

/** Prices in coin are below 1, and far below the intrinsic value in money until they are multiplied by the forward. */
export function isInCoin(quotes: readonly Quote[], { pricesIn, onNote }: ChainOptions): boolean {
  if (pricesIn) return pricesIn === 'coin';
  const priced = quotes.filter((quote) => midOf(quote) > 0);
  const shares = priced.flatMap((quote) => {
    const intrinsic = intrinsicValue(quote.payoff, quote.strike, levelOf(quote));
    return intrinsic > 0.02 * quote.strike
      ? { money: midOf(quote) / intrinsic, coin: (midOf(quote) * levelOf(quote)) / intrinsic }
      : [];
  });
  const isNamedCoin = priced.every(({ underlying, strike }) => COINS.test(underlying ?? '') && strike >= 100);
  const isTooCheap = median(shares.map(({ money }) => money)) < 0.2 && median(shares.map(({ coin }) => coin)) > 0.8;
  const inCoin = median(priced.map(midOf)) < 1 && (shares.length > 0 ? isTooCheap : isNamedCoin);
  if (inCoin)
    onNote?.(
      'prices: in the coin, as their size shows, and turned into money at the forward; --prices-in overrides it',
    );
  return inCoin;
}

/** OptionMetrics writes strikes in thousandths. Any other mismatch of units is refused. */
export function withTrueStrikes(quotes: readonly Quote[], { onNote }: ChainOptions): readonly Quote[] {
  const ratio = median(quotes.map((quote) => quote.strike / levelOf(quote)));
  const hasTrueSize = (quote: Quote) => COINS.test(quote.underlying ?? '') || quote.strike < 500;
  if (
    Number.isNaN(ratio)
      ? !quotes.some(hasTrueSize) && Math.abs(paritySlope(quotes) * 1000 - 0.9) < 0.3
      : ratio > 300 && ratio < 3000
  ) {
    onNote?.(
      `strikes: divided by 1000, as ${Number.isNaN(ratio) ? 'put-call parity' : "the underlying's price"} shows they must be`,
    );
    return quotes.map((quote) => ({ ...quote, strike: quote.strike / 1000 }));
  }
  if (ratio > 20 || ratio < 1 / 20) {
    const [{ line, strike }, level] = [quotes[0], levelOf(quotes[0])];
    throw new InputError(
      `the strikes and the underlying's price are not in one unit (line ${line} has ${strike} and ${level}); check them, or give --spot`,
    );
  }
  return quotes;
}

/** A call cannot be bid above the ask of one with a lower strike, nor a put above that of one with a higher. */
export function warnOfStaleQuotes(quotes: readonly Quote[], { onWarning }: ChainOptions): void {
  const live = quotes.filter(({ maturity, bid, ask }) => maturity > 0 && bid > 0 && ask >= bid);
  const lines = groupBy(live, ({ series, payoff }) => `${series} ${payoff}`).flatMap((group) => {
    group.sort((a, b) => (a.payoff === 'call' ? a.strike - b.strike : b.strike - a.strike));
    return group
      .slice(1)
      .flatMap((quote, i) =>
        quote.bid > group[i].ask && quote.strike !== group[i].strike ? [[group[i].line, quote.line]] : [],
      );
  });
  if (lines.length === 0) return;
  onWarning?.(
    `some quotes look stale: neighbouring strikes allow an arbitrage (pairs: ${lines.length}, the first on lines ${lines[0].join(' and ')})`,
  );
}
