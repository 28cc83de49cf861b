// An option chain as it was downloaded, read into quotes. It tells what the file says, and infers nothing from prices.
import { InputError } from '../../errors.js';
import { remembering } from '../../groups.js';
import { checkParameter, type Exercise } from '../../model/parameters.js';
import { isoDate } from '../../vocabulary/dates.js';
import { readOptionWords } from '../../vocabulary/parameters.js';
import { readExercise, readTruth } from '../../vocabulary/values.js';
import { adviceFor, likelySpot, warnOfFlattening } from './advice.js';
import { withDates } from './calendar.js';
import { Carry, forwardRole } from './carry.js';
import type { Cells, RowFault } from './cells.js';
import { ChainFile } from './chain-file.js';
import { type Entry, entriesOf, type Pass, staged, typeColumn } from './entries.js';
import { type Timed, TimeNotes, withMaturities } from './maturities.js';
import { namedColumns, type Role } from './names.js';
import type { Chain, ChainOptions, Quote } from './quote.js';
import { QuoteStore } from './quote-store.js';

/** Unreadable rows whose causes are told one by one. */
const MOST_TOLD = 5;

const dateText = remembering(isoDate);
const rootOf = ({ cells, contract }: Entry) => cells.texts('root')[0] ?? contract?.root;

async function chooseUnderlying(entries: Pass<Entry>, { underlying, onNote }: ChainOptions): Promise<Pass<Entry>> {
  if (underlying === undefined) return entries;
  const namesOf = (entry: Entry) =>
    [entry.cells.texts('underlying')[0], rootOf(entry)].map((name) => name?.toUpperCase());
  const isChosen = (entry: Entry) => namesOf(entry).includes(underlying.toUpperCase());
  const names = new Set<string>();
  let [all, chosen] = [0, 0];
  await entries((entry) => {
    for (const name of namesOf(entry)) if (name && names.size < 10) names.add(name);
    all++;
    if (isChosen(entry)) chosen++;
  });
  if (all === 0) return entries;
  if (chosen === 0) {
    const found = [...names].join(', ') || 'no underlying';
    throw new InputError(`--underlying ${underlying} is not in the file, which names ${found}`);
  }
  onNote?.(`--underlying chooses ${chosen} of the ${all} quotes`);
  return staged(entries, (entry) => (isChosen(entry) ? entry : undefined));
}

/** The model's parameters that the row has columns for. */
function modelOf(cells: Cells): Partial<Quote> {
  const names = singlePrice(cells)
    ? (['nu01', 'nu10', 'mu', 'sigma', 'side'] as const)
    : (['nu01', 'nu10', 'mu'] as const);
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

function exerciseOf(cells: Cells): Exercise | undefined {
  const role = cells.name('exercise') ? 'exercise' : 'isAmerican';
  if (!cells.name(role)) {
    const [words = ''] = cells.texts('type');
    return words.length > 4 ? readExercise(readOptionWords(words).exercise ?? '') : undefined;
  }
  const [text = ''] = cells.texts(role);
  const truth = readTruth(text);
  const style =
    role === 'exercise' ? readExercise(text) : truth === undefined ? truth : truth ? 'american' : 'european';
  if (style) return style;
  const wanted = role === 'exercise' ? 'american or european' : 'true or false';
  throw cells.fault(`${cells.name(role)} must be ${wanted}, not "${text}"; --exercise overrides the column`);
}

/** The kind of column that has a row's one price, or undefined where the row has a bid and an ask. */
function singlePrice(cells: Cells): Role | undefined {
  return cells.name('bid') && cells.name('ask')
    ? undefined
    : (['bid', 'ask', 'price'] as const).find((role) => cells.name(role));
}

function quoteOf(entry: Timed, carry: Carry, options: ChainOptions): Partial<Quote> {
  const { cells, payoff, strike, maturity, date, expiry } = entry;
  const single = singlePrice(cells);
  // Interactive Brokers writes -1 for no price.
  const price = (role?: Role) => (role && cells.number(role) !== -1 ? cells.number(role) : Number.NaN);
  return {
    line: cells.row.line,
    contract: entry.contract?.symbol,
    underlying: cells.texts('underlying')[0]?.toUpperCase(),
    root: rootOf(entry),
    date: date && dateText(date.day),
    time: date?.clock?.time ?? Number.NaN,
    expiry: expiry && dateText(expiry.day),
    payoff,
    strike,
    maturity,
    bid: single ? Number.NaN : price('bid'),
    ask: single ? Number.NaN : price('ask'),
    price: price(single),
    exercise: options.exercise ?? exerciseOf(cells),
    ...carry.read(entry),
    ...modelOf(cells),
  };
}

function columnsUsed(cells: Cells, options: ChainOptions): Record<string, string> {
  const single = singlePrice(cells);
  const roles = {
    ...(single ? { price: single } : { bid: 'bid', ask: 'ask' }),
    type: (['type', 'isCall', 'isPut'] as const).find((role) => cells.name(role)),
    strike: 'strike',
    contract: 'contract',
    ...(!options.spot && { spot: cells.name('spot') ? 'spot' : 'level' }),
    forward: forwardRole(cells),
    ...(options.rate === undefined && { rate: 'rate', discount: 'discount' }),
    ...(options.dividend === undefined && { dividend: 'dividend' }),
    ...(!options.exercise && { exercise: cells.name('exercise') ? 'exercise' : 'isAmerican' }),
    ...(!options.exdiv && { exdiv: 'exdiv' }),
    ...Object.fromEntries(Object.keys(modelOf(cells)).map((name) => [name, name])),
  };
  const names = Object.entries(roles).map(([meaning, role]) => [meaning, cells.name(role as Role)]);
  return Object.fromEntries(names.filter(([, name]) => name !== undefined));
}

/** A column that is named like a yield, and whose size is more like that of a cash dividend. */
function warnOfUnusedYield(cells: Cells, { dividend, onWarning }: ChainOptions): void {
  const { header, samples } = cells.layout;
  const unused = namedColumns(header.cells).find(
    ({ role, rank, index }) => (role === 'dividend' || (role === 'yield' && rank > 0)) && samples[index],
  );
  if (!unused || dividend !== undefined || cells.name('dividend')) return;
  onWarning?.(
    `column "${unused.name}" is not used, since it holds ${samples[unused.index]?.[0]}; if that is the dividend yield in per cent give --columns "dividend=${unused.name}%", and if it is cash give --exdiv`,
  );
}

/** The rows that cannot be read. A few get a status, but where most cannot, the fault is the file's. */
class Faults {
  count = 0;
  private readonly first: RowFault[] = [];

  constructor(private readonly file: ChainFile) {}

  add(fault: RowFault): void {
    if (this.count++ < MOST_TOLD) this.first.push(fault);
  }

  async refusal(): Promise<InputError> {
    const { line, cause, lacks } = this.first.find(({ lacks }) => lacks.length > 0) ?? this.first[0];
    const advice = lacks.length > 0 ? `: ${await adviceFor(this.file, lacks)}` : '';
    return this.file.table.fault(line, cause + advice);
  }

  tell(): void {
    const { table, options } = this.file;
    for (const { line, cause } of this.first)
      options.onWarning?.(table.fault(line, `${cause}; the row is unreadable`).message);
    if (this.count > MOST_TOLD) options.onWarning?.(`${this.count - MOST_TOLD} more of the rows are unreadable`);
  }
}

/** `path` is `-` for standard input. */
export async function readChain(path: string, options: ChainOptions = {}): Promise<Chain> {
  const file = await ChainFile.open(path, options);
  const chosen = await chooseUnderlying(entriesOf(file), options);
  const entries = await withMaturities(file, await withDates(file, chosen, (kind) => warnOfFlattening(file, kind)));
  const carry = await Carry.of(file, entries);
  const [quotes, notes, faults] = [new QuoteStore(), new TimeNotes(), new Faults(file)];
  const others = { count: 0, line: 0 };
  const typed = { byPosition: true, byHeading: false, byFlag: false };
  let first: Cells | undefined;
  await entries(
    (entry) => {
      quotes.push(quoteOf(entry, carry, options));
      notes.add(entry);
      const { cells, contract, section } = entry;
      const isTypedInRow = contract?.type ?? typeColumn(cells);
      first ??= cells;
      typed.byPosition &&= cells.side.byPosition === true && !isTypedInRow;
      typed.byHeading ||= section.type !== undefined && !cells.side.type && !isTypedInRow;
      typed.byFlag ||= entry.isTypedByFlag;
    },
    {
      onFault(fault, entry) {
        faults.add(fault);
        const [payoff, strike] = [entry?.payoff ?? '', entry?.strike ?? Number.NaN] as const;
        quotes.push({ line: fault.line, isUnreadable: true, payoff, strike, contract: entry?.contract?.symbol });
      },
      onOther(line) {
        if (others.count++ === 0) others.line = line;
      },
    },
  );
  if (faults.count > quotes.length / 2) throw await faults.refusal();
  if (!first) throw file.noQuotes();

  faults.tell();
  if (others.count > 0) {
    options.onWarning?.(`rows that name no option are left out: ${others.count}, the first on line ${others.line}`);
  }
  notes.tell(options);
  carry.tell();
  if (typed.byHeading) options.onNote?.('calls and puts: from the headings above the rows');
  if (typed.byFlag) await warnOfFlattening(file, 'type');
  warnOfUnusedYield(first, options);
  const single = singlePrice(first);
  return {
    name: file.table.name,
    quotes,
    priceColumn: single && first.name(single),
    isTypedByPosition: typed.byPosition,
    columns: columnsUsed(first, options),
    likelySpot: likelySpot(first.layout),
  };
}
