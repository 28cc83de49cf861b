import { InputError } from '../../errors.js';
import { type Pair, parityLine, parityMedian, parityPairs } from '../../io/chain/parity.js';
import { type Chain, type ChainOptions, groupBy, median, type Quote } from '../../io/chain/quote.js';

export const FORWARD_SOURCES = ['parity', 'spot'] as const;
type ForwardSource = (typeof FORWARD_SOURCES)[number];

export interface ForwardOptions extends ChainOptions {
  /** Where forwards that the file does not state come from. `parity`, the default, falls back on `spot`. */
  readonly forwards?: ForwardSource;
}

type Note = (message: string) => void;

interface Series {
  readonly quotes: readonly Quote[];
  readonly maturity: number;
  readonly pairs: readonly Pair[];
}

const LARGEST_RATE_ERROR = 0.005;
/** Parity among American options tends to give a negative rate, far more often than a market has one. */
const PLAUSIBLE_RATES = [-0.001, 0.3];

/** One rate from the slopes of parity at every expiry, each weighted by how well it is known. */
function pooledRate(all: readonly Series[]): { rate: number; error: number } {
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

/** The rate for quotes that have neither a rate nor a discount factor. */
function fallbackRate(all: readonly Series[], inCoin: boolean, note: Note): number {
  const paired = inCoin ? [] : all.filter((series) => series.pairs.length > 1);
  const { rate, error } = pooledRate(paired);
  const isKnown = error < LARGEST_RATE_ERROR;
  const found = `${rate.toFixed(4)} ± ${error.toFixed(4)}`;
  if (isKnown && rate > PLAUSIBLE_RATES[0] && rate < PLAUSIBLE_RATES[1]) {
    note(`rate: ${found}, from European put-call parity pooled over ${paired.length} series; --rate overrides it`);
    return rate;
  }
  const parity = isKnown ? `gives ${found}, as early exercise or a wrong date can make it` : 'does not fix one';
  note(`rate: 0, since none is given${paired.length > 0 ? ` and put-call parity ${parity}` : ''}; --rate sets it`);
  return 0;
}

function parityForward({ pairs }: Series, discount: number, inCoin: boolean): number {
  // In coin, a call less a put is worth 1 − strike / forward.
  const forward = parityMedian(pairs, ({ strike, gap }) => (inCoin ? strike / (1 - gap) : strike + gap / discount));
  return forward > 0 ? forward : Number.NaN;
}

const SOURCE_NOTES = {
  file: 'from the file',
  parity: 'from put-call parity',
  spot: 'from spot, rate and dividend',
  none: 'with none, for want of a spot (--spot) or of a call and a put at one strike',
};

function settleSeries(series: Series, rate: number, inCoin: boolean, preferred: ForwardSource) {
  const discountOf = (quote: Quote) =>
    quote.discount || Math.exp(-(Number.isNaN(quote.rate) ? rate : quote.rate) * quote.maturity);
  const parity = preferred === 'parity' && parityForward(series, median(series.quotes.map(discountOf)), inCoin);
  const stated = median(series.quotes.map((quote) => quote.forward));
  const quotes = series.quotes.map((quote): Quote => {
    const discount = discountOf(quote);
    const carried = (quote.spot * Math.exp(-(quote.dividend || 0) * quote.maturity)) / discount;
    const forward = quote.forward || stated || parity || carried;
    const unit = inCoin ? forward * discount : 1;
    return { ...quote, forward, discount, bid: quote.bid * unit, ask: quote.ask * unit, price: quote.price * unit };
  });
  const carried = quotes.some((quote) => quote.forward > 0);
  const source: keyof typeof SOURCE_NOTES = stated ? 'file' : parity ? 'parity' : carried ? 'spot' : 'none';
  const [{ forward, discount }] = quotes;
  const misses = series.pairs.filter(({ strike, gap, doubt }) => Math.abs(gap - discount * (forward - strike)) > doubt);
  return { quotes, source, breaksParity: !inCoin && misses.length > series.pairs.length / 3 };
}

function warnOfOddForward(quotes: readonly Quote[], warn?: Note): void {
  const odd = quotes.find(({ forward, spot, maturity }) => Math.abs(Math.log(forward / spot)) > 0.05 + 0.2 * maturity);
  if (!odd) return;
  warn?.(
    `on line ${odd.line} the forward, ${odd.forward.toPrecision(6)}, is far from the spot, ${odd.spot}; the forward is used`,
  );
}

/** Gives every live quote its forward and discount factor, and its prices in money. The order is kept. */
export function withForwards({ quotes, inCoin }: Chain, options: ForwardOptions): Quote[] {
  const { forwards: preferred = 'parity', onNote: note = () => {} } = options;
  const live = quotes.filter((quote) => quote.maturity > 0);
  const all = groupBy(live, (quote) => quote.series).map((members) => ({
    quotes: members,
    maturity: members[0].maturity,
    pairs: parityPairs(members),
  }));
  const lacksRate = live.some((quote) => Number.isNaN(quote.rate) && Number.isNaN(quote.discount));
  const rate = lacksRate ? fallbackRate(all, inCoin, note) : 0;
  const settled = all.map((series) => settleSeries(series, rate, inCoin, preferred));
  if (settled.length > 0 && settled.every(({ source }) => source === 'none')) {
    const parity = preferred === 'parity' ? ', and no strike has both a call and a put quoted' : '';
    throw new InputError(`the file gives no spot or forward${parity}: give --spot`);
  }
  const sources = groupBy(settled, ({ source }) => source).map(
    (group) => `${group.length} series ${SOURCE_NOTES[group[0].source]}`,
  );
  if (sources.length > 0) note(`forwards: ${sources.join('; ')}`);
  const broken = settled.filter((series) => series.breaksParity);
  if (broken.length > 0) {
    options.onWarning?.(
      `calls and puts miss put-call parity by more than their spreads in ${broken.length} series, the first from line ${broken[0].quotes[0].line}; the rate or forward may be wrong, or the options American`,
    );
  }
  const changed = new Map(all.flatMap((series, s) => series.quotes.map((quote, i) => [quote, settled[s].quotes[i]])));
  const result = quotes.map((quote) => changed.get(quote) ?? (inCoin ? expiredInMoney(quote) : quote));
  warnOfOddForward(result, options.onWarning);
  return result;
}

function expiredInMoney(quote: Quote): Quote {
  const unit = quote.forward || quote.spot;
  return { ...quote, bid: quote.bid * unit, ask: quote.ask * unit, price: quote.price * unit };
}
