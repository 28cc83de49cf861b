// Conventions that a header does not state, and that only the prices can show.
import { InputError } from '../../../errors.js';
import type { ChainOptions, Quote } from '../../../io/chain/quote.js';
import { median, spreadIndexes, spreadOver } from '../statistics.js';
import { parityLine, parityPairs } from './parity.js';
import { intrinsicValue, midOf } from './prices.js';
import { eachQuote, eachSeries, type GroupedChain } from './series.js';

export const PRICE_UNITS = ['money', 'coin'] as const;

export interface ConventionOptions extends ChainOptions {
  /** `coin` where a price is a share of the underlying, as on Deribit. */
  readonly pricesIn?: (typeof PRICE_UNITS)[number];
}

const COINS = /^(?:BTC|XBT|ETH)(?![A-Z])/;
/** Conventions are judged on at most this many quotes and series. */
const SAMPLE = { quotes: 4000, series: 100 };

const levelOf = (quote: Quote) => quote.forward || quote.spot;

function someQuotes({ quotes }: GroupedChain): Quote[] {
  return spreadIndexes(quotes.length, SAMPLE.quotes)
    .map((index) => quotes.at(index))
    .filter((quote) => !quote.isUnreadable);
}

/** How fast a call less a put falls with the strike: about 1, in money and with strikes at their true size. */
function paritySlope({ quotes, series }: GroupedChain): number {
  const slopeOf = (indexes: readonly number[]) => parityLine(parityPairs(indexes.map((index) => quotes.at(index))));
  return median(spreadOver(series, SAMPLE.series).map((indexes) => slopeOf(indexes)?.discount ?? Number.NaN));
}

/** Side by side, calls are on the left unless the prices say otherwise. */
export async function settleSides(chain: GroupedChain, { onNote, signal }: ChainOptions): Promise<void> {
  const swapped = paritySlope(chain) < 0;
  onNote?.(
    `calls and puts: side by side, with ${swapped ? 'puts on the left, as their prices show' : 'calls on the left'}`,
  );
  const swap = ({ payoff }: Quote, index: number) =>
    chain.quotes.update(index, { payoff: payoff && (payoff === 'call' ? 'put' : 'call') });
  if (swapped) await eachQuote(chain, swap, signal);
}

/** Prices in coin are below 1, and far below the intrinsic value in money until they are multiplied by the forward. */
export function isInCoin(chain: GroupedChain, { pricesIn, onNote }: ConventionOptions): boolean {
  if (pricesIn) return pricesIn === 'coin';
  const priced = someQuotes(chain).filter((quote) => midOf(quote) > 0);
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
export async function settleStrikes(chain: GroupedChain, { onNote, signal }: ChainOptions): Promise<void> {
  const quotes = someQuotes(chain);
  const ratio = median(quotes.map((quote) => quote.strike / levelOf(quote)));
  const hasTrueSize = (quote: Quote) => COINS.test(quote.underlying ?? '') || quote.strike < 500;
  if (
    Number.isNaN(ratio)
      ? !quotes.some(hasTrueSize) && Math.abs(paritySlope(chain) * 1000 - 0.9) < 0.3
      : ratio > 300 && ratio < 3000
  ) {
    onNote?.(
      `strikes: divided by 1000, as ${Number.isNaN(ratio) ? 'put-call parity' : "the underlying's price"} shows they must be`,
    );
    await eachQuote(chain, ({ strike }, index) => chain.quotes.update(index, { strike: strike / 1000 }), signal);
  } else if (ratio > 20 || ratio < 1 / 20) {
    const odd = quotes.find((quote) => quote.strike / levelOf(quote) === ratio) as Quote;
    throw new InputError(
      `the strikes and the underlying's price are not in one unit (line ${odd.line} has ${odd.strike} and ${levelOf(odd)}); check them, or give --spot`,
    );
  }
}

/**
 * A call cannot be bid above the ask of one with a lower strike, nor a put above that of one with a higher. Where a few
 * are, they are stale; where prices go the wrong way as a rule, the types are wrong.
 */
export async function warnOfDisorder(chain: GroupedChain, { onWarning, signal }: ChainOptions): Promise<void> {
  let [wrong, right] = [0, 0];
  let first: string | undefined;
  const compare = (members: Quote[]) => {
    for (const [payoff, sign] of [
      ['call', 1],
      ['put', -1],
    ] as const) {
      const live = members
        .filter((quote) => quote.payoff === payoff && quote.maturity > 0 && quote.bid > 0 && quote.ask >= quote.bid)
        .sort((a, b) => sign * (a.strike - b.strike));
      live.slice(1).forEach((quote, i) => {
        if (quote.strike === live[i].strike) return;
        if (quote.ask < live[i].bid) right++;
        if (!(quote.bid > live[i].ask)) return;
        wrong++;
        first ??= `${live[i].line} and ${quote.line}`;
      });
    }
  };
  await eachSeries(chain, compare, signal);
  if (wrong === 0) return;
  const where = `(pairs: ${wrong}, the first on lines ${first})`;
  onWarning?.(
    wrong > 1 && wrong > right / 2
      ? `calls and puts may be mislabelled: calls' prices rise with the strike, or puts' fall ${where}`
      : `some quotes look stale: neighbouring strikes allow an arbitrage ${where}`,
  );
}
