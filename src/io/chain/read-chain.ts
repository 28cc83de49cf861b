// An option chain as it was downloaded, read into quotes. Importing this module loads the CSV parser.
import { InputError } from '../../errors.js';
import { checkParameter } from '../../model/parameters.js';
import { isoDate } from '../../vocabulary/dates.js';
import { type Row, UserTable } from '../user-table.js';
import { withDates } from './calendar.js';
import { isInCoin, warnOfStaleQuotes, withSidesChecked, withTrueStrikes } from './conventions.js';
import { type Cells, type Entry, readEntries } from './entries.js';
import { type Timed, withMaturities } from './maturities.js';
import { namedColumns, type Role } from './names.js';
import { type Chain, type ChainOptions, groupBy, type Quote } from './quote.js';
import { statedSpot } from './remarks.js';

const PLAUSIBLE_RATE = 1;

const rootOf = ({ cells, contract }: Entry) => cells.texts('root')[0] ?? contract?.root;
const underlyingOf = (entry: Entry) => (entry.cells.texts('underlying')[0] ?? rootOf(entry))?.toUpperCase();

function chooseUnderlying(entries: Entry[], { underlying, onNote }: ChainOptions): Entry[] {
  if (underlying === undefined) return entries;
  const namesOf = (entry: Entry) => [underlyingOf(entry), rootOf(entry)?.toUpperCase()];
  const chosen = entries.filter((entry) => namesOf(entry).includes(underlying.toUpperCase()));
  if (chosen.length === 0) {
    const names = [...new Set(entries.flatMap(namesOf))].filter(Boolean).slice(0, 10).join(', ');
    throw new InputError(`--underlying ${underlying} is not in the file, which names ${names || 'no underlying'}`);
  }
  onNote?.(`--underlying chooses ${chosen.length} of the ${entries.length} quotes`);
  return chosen;
}

function rateOf(cells: Cells, role: 'rate' | 'dividend', flag?: number): number {
  const value = flag ?? cells.number(role);
  if (!(Math.abs(value) >= PLAUSIBLE_RATE)) return value;
  const fault = `must be a share a year, such as 0.04 for 4%, not ${value}`;
  throw flag === undefined
    ? cells.fault(`${cells.name(role)} ${fault}; --${role} overrides the column`)
    : new InputError(`--${role} ${fault}`);
}

/** A price of the underlying. Some exporters write 0 for none. */
function positive(cells: Cells, role: Role): number {
  const value = cells.number(role);
  if (value < 0) throw cells.fault(`${cells.name(role)} must be above 0, not ${value}`);
  return value || Number.NaN;
}

function modelOf(cells: Cells, twoSided: boolean): Quote['model'] {
  const names = twoSided ? (['nu01', 'nu10', 'mu'] as const) : (['nu01', 'nu10', 'mu', 'sigma', 'side'] as const);
  const given = names.filter((name) => cells.texts(name).length > 0);
  const values = given.map(
    (name) => [name, name === 'side' ? cells.texts(name)[0].toLowerCase() : cells.number(name)] as const,
  );
  try {
    for (const [name, value] of values) checkParameter(name, value);
  } catch (error) {
    throw cells.fault((error as Error).message);
  }
  return Object.fromEntries(values);
}

/** The kind of column that has a row's one price, or undefined where the row has a bid and an ask. */
function singlePrice(cells: Cells): Role | undefined {
  return cells.name('bid') && cells.name('ask')
    ? undefined
    : (['bid', 'ask', 'price'] as const).find((role) => cells.name(role));
}

/** Beside a spot that differs from it, the "underlying" of each contract is its forward. */
function levelRoles(cells: Cells): { spot: Role; forward: Role } {
  if (!cells.name('spot')) return { spot: 'level', forward: 'forward' };
  const isForward = !cells.name('forward') && cells.number('level') !== cells.number('spot');
  return { spot: 'spot', forward: isForward ? 'level' : 'forward' };
}

function quoteOf(entry: Timed, titleSpot: number, options: ChainOptions): Quote {
  const { cells, payoff, strike, maturity, date, expiry } = entry;
  const single = singlePrice(cells);
  // Interactive Brokers writes -1 for no price.
  const price = (role?: Role) => (role && cells.number(role) !== -1 ? cells.number(role) : Number.NaN);
  const roles = levelRoles(cells);
  const mid = (positive(cells, 'levelBid') + positive(cells, 'levelAsk')) / 2;
  return {
    line: cells.row.line,
    contract: entry.contract?.symbol,
    underlying: underlyingOf(entry),
    series: [underlyingOf(entry), rootOf(entry), date?.day, expiry?.day ?? maturity].join(' '),
    date: date && isoDate(date.day),
    expiry: expiry && isoDate(expiry.day),
    payoff,
    strike,
    maturity,
    bid: single ? Number.NaN : price('bid'),
    ask: single ? Number.NaN : price('ask'),
    price: price(single),
    spot: options.spot ?? (positive(cells, roles.spot) || mid || titleSpot),
    forward: positive(cells, roles.forward),
    discount: options.rate === undefined ? positive(cells, 'discount') : Number.NaN,
    rate: rateOf(cells, 'rate', options.rate),
    dividend: rateOf(cells, 'dividend', options.dividend),
    model: modelOf(cells, !single),
  };
}

/** Where a series quotes a contract twice, or its spot moves by 1%, each time and spot makes a series of its own. */
function withSnapshots(quotes: readonly Quote[], entries: readonly Timed[]): Quote[] {
  const isMixed = (group: Quote[]) =>
    new Set(group.map(({ payoff, strike }) => `${payoff} ${strike}`)).size < group.length ||
    group.some(({ spot }) => Math.abs(spot / group[0].spot - 1) > 0.01);
  const mixed = new Set(
    groupBy(quotes, ({ series }) => series)
      .filter(isMixed)
      .map(([{ series }]) => series),
  );
  return quotes.map((quote, i) =>
    mixed.has(quote.series)
      ? { ...quote, series: `${quote.series} ${entries[i].date?.clock?.time} ${quote.spot}` }
      : quote,
  );
}

function noteColumns(cells: Cells, inCoin: boolean, options: ChainOptions): void {
  const single = singlePrice(cells);
  const { spot, forward } = levelRoles(cells);
  const meanings = {
    ...(single ? { price: single } : { bid: 'bid', ask: 'ask' }),
    type: 'type',
    strike: 'strike',
    contract: 'contract',
    ...(inCoin && spot === 'level' ? { forward: spot } : { spot: options.spot ? '' : spot, forward }),
    ...(options.rate === undefined && { rate: 'rate', discount: 'discount' }),
    ...(options.dividend === undefined && { dividend: 'dividend' }),
    ...Object.fromEntries(Object.keys(modelOf(cells, !single)).map((name) => [name, name])),
  };
  const used = Object.entries(meanings).flatMap(([meaning, role]) => {
    const name = cells.name(role as Role);
    return name === undefined ? [] : name.toLowerCase() === meaning ? meaning : `${meaning} from "${name}"`;
  });
  options.onNote?.(`columns: ${used.join(', ')}`);
}

function titleSpotOf(entries: readonly Entry[], remarks: readonly Row[], options: ChainOptions): number {
  const [{ cells }] = entries;
  const found = options.spot || cells.name('spot') || cells.name('level') ? undefined : statedSpot(remarks, cells.read);
  if (found) options.onNote?.(`spot: ${found.spot}, from line ${found.line}`);
  return found?.spot ?? Number.NaN;
}

export function readChain(path: string, options: ChainOptions = {}): Chain {
  if (/\.jsonl?$/i.test(path)) throw new InputError(`${path} is JSON, and a chain must be a table; save it as CSV`);
  const table = new UserTable(path, options, (cell) => namedColumns([cell]).some(({ name }) => !/[,;\t|]/.test(name)));
  const { entries, remarks } = readEntries(table, options);
  const timed = withMaturities(withDates(table, chooseUnderlying(entries, options), remarks, options), options);
  const titleSpot = titleSpotOf(timed, remarks, options);
  let quotes: readonly Quote[] = withSnapshots(
    timed.map((entry) => quoteOf(entry, titleSpot, options)),
    timed,
  );
  const isGuessed = ({ cells, contract }: Entry) => cells.side.byPosition && !contract?.type && !cells.name('type');
  if (timed.every(isGuessed)) quotes = withSidesChecked(quotes, options);
  if (
    timed.some(({ cells, contract, section }) => section.type && !cells.side.type && !contract && !cells.name('type'))
  ) {
    options.onNote?.('calls and puts: from the headings above the rows');
  }
  quotes = withTrueStrikes(quotes, options);
  const inCoin = isInCoin(quotes, options);
  const [{ cells }] = timed;
  // Exchanges that quote in coin give each expiry's future as its underlying.
  if (inCoin && levelRoles(cells).spot === 'level') {
    quotes = quotes.map((quote, i) => ({ ...quote, forward: quote.forward || positive(timed[i].cells, 'level') }));
  }
  noteColumns(cells, inCoin, options);
  warnOfStaleQuotes(quotes, options);
  const single = singlePrice(cells);
  return { quotes, inCoin, priceColumn: single && cells.name(single) };
}
