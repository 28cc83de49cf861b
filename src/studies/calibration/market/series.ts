// Which quotes share a forward: those of one root, one time and one expiry.
import { groupBy } from '../../../groups.js';
import type { Chain, ChainOptions, Quote } from '../../../io/chain/quote.js';
import { paced } from '../../../io/pause.js';
import { parityPairs } from './parity.js';

/** A chain with the indexes of each series' quotes. */
export interface GroupedChain extends Chain {
  readonly series: readonly (readonly number[])[];
}

/** Names are judged on this many quotes from the start, since a call and its put stand near each other. */
const SAMPLE = 5000;
/** Times to expiry that were worked out row by row, as a download went on, differ by less than this many years. */
const SAME_MATURITY = 5e-5;

const termOf = ({ expiry, maturity }: Quote) => expiry ?? maturity;

export function eachSeries(
  { quotes, series }: GroupedChain,
  visit: (members: Quote[], indexes: readonly number[]) => void,
  signal?: AbortSignal,
): Promise<void> {
  return paced(
    series,
    (indexes) =>
      visit(
        indexes.map((index) => quotes.at(index)),
        indexes,
      ),
    signal,
  );
}

export function eachQuote(
  { quotes }: Chain,
  visit: (quote: Quote, index: number) => void,
  signal?: AbortSignal,
): Promise<void> {
  function* indexes() {
    for (let index = 0; index < quotes.length; index++) yield index;
  }
  return paced(indexes(), (index) => visit(quotes.at(index), index), signal);
}

function hasPairs(quotes: readonly Quote[]): boolean {
  return groupBy(quotes, termOf).some((group) => parityPairs(group).length > 0);
}

/**
 * Whether a column that is named like a root or an underlying holds a code for each contract. A screener's list, with
 * an option for each of many stocks, differs in its spots or, where it has none, in its names and strikes.
 */
function namesContracts(sample: readonly Quote[], field: 'root' | 'underlying', isSpotGiven: boolean): boolean {
  const named = sample.filter((quote) => quote[field]);
  const groups = groupBy(named, (quote) => quote[field]);
  const isOneContract = ([first, ...others]: Quote[]) =>
    others.every((quote) => quote.strike === first.strike && (!first.expiry || quote.expiry === first.expiry));
  if (groups.length < 2 || !groups.every(isOneContract)) return false;
  if (field === 'root' && named.every(({ underlying }) => underlying)) return true;
  if (!isSpotGiven && named.every(({ spot }) => spot > 0)) {
    const days = groupBy(named, ({ date }) => date);
    return days.every((day) => day.every(({ spot }) => Math.abs(spot / day[0].spot - 1) < 0.01));
  }
  const strikes = groupBy(named, (quote) => `${termOf(quote)} ${quote.strike}`);
  const paired = strikes.filter((group) => new Set(group.map(({ payoff }) => payoff)).size === 2);
  return (
    (groups.length >= 4 && paired.length > strikes.length / 2) ||
    groups.every(([quote]) => /\d{3}/.test(quote[field] ?? ''))
  );
}

/** Gives the times that differ only by the moments of a download one of them as their key. */
function maturityKeys(maturities: ReadonlySet<number>): Map<number, number> {
  const keys = new Map<number, number>();
  let key = Number.NEGATIVE_INFINITY;
  for (const maturity of [...maturities].sort((a, b) => a - b)) {
    if (maturity - key > Math.min(SAME_MATURITY, maturity / 100)) key = maturity;
    keys.set(maturity, key);
  }
  return keys;
}

/** Where a series quotes a contract twice, or its spot moves by 1%, each time and spot makes a series of its own. */
function snapshotsOf(members: readonly Quote[], indexes: readonly number[]): number[][] {
  const isMixed =
    new Set(members.map(({ payoff, strike }) => `${payoff} ${strike}`)).size < members.length ||
    members.some(({ spot }) => Math.abs(spot / members[0].spot - 1) > 0.01);
  const groups = groupBy([...members.keys()], (i) => isMixed && `${members[i].time} ${members[i].spot}`);
  return groups.map((group) => group.map((i) => indexes[i]));
}

export async function withSeries(chain: Chain, options: ChainOptions): Promise<GroupedChain> {
  const { signal, onNote, onWarning } = options;
  const { quotes } = chain;
  const sample = Array.from({ length: Math.min(quotes.length, SAMPLE) }, (_, i) => quotes.at(i)).filter(
    (quote) => !quote.isUnreadable,
  );
  const coded = (['root', 'underlying'] as const).filter((field) =>
    namesContracts(sample, field, options.spot !== undefined),
  );
  for (const field of coded) onNote?.(`the ${field} column names single contracts, so it does not divide the chain`);
  const maturities = new Set<number>();
  const rename = (quote: Quote, index: number) => {
    const [root, underlying] = (['root', 'underlying'] as const).map((field) =>
      coded.includes(field) ? undefined : quote[field],
    );
    const contract = quote.contract ?? (coded.length > 0 ? quote[coded[0]] : undefined);
    quotes.update(index, { root, underlying: underlying ?? root?.toUpperCase(), contract });
    if (!quote.expiry && !quote.isUnreadable) maturities.add(quote.maturity);
  };
  await eachQuote(chain, rename, signal);

  const keys = maturityKeys(maturities);
  const groups = new Map<string, number[]>();
  const place = ({ underlying, root, date, expiry, maturity, exercise, isUnreadable }: Quote, index: number) => {
    const key = [underlying, root, date, exercise, expiry ?? keys.get(maturity)].join(' ');
    if (!isUnreadable && !groups.get(key)?.push(index)) groups.set(key, [index]);
  };
  await eachQuote(chain, place, signal);
  const series: number[][] = [];
  let isPaired = false;
  const split = (members: Quote[], indexes: readonly number[]) => {
    for (const snapshot of snapshotsOf(members, indexes)) {
      series.push(snapshot);
      isPaired ||= parityPairs(snapshot.map((index) => quotes.at(index))).length > 0;
    }
  };
  await eachSeries({ ...chain, series: [...groups.values()] }, split, signal);
  if (!isPaired && groupBy(sample, ({ underlying }) => !coded.includes('underlying') && underlying).some(hasPairs)) {
    onWarning?.(
      'put-call parity is not used, since the calls and puts of one strike and expiry differ in root, time or spot; if they belong together, set that column aside, as with --columns root=',
    );
  }
  return { ...chain, series };
}
