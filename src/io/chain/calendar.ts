// Each option's quote date and expiry, from the flags, its row, the headings and the file's name, in that order.
import { basename } from 'node:path';
import { InputError } from '../../errors.js';
import { remembering } from '../../groups.js';
import {
  DATE_ORDERS,
  type DateOrder,
  evidentOrder,
  isoDate,
  type Moment,
  type Readings,
  readDate,
  readYearless,
  settle,
} from '../../vocabulary/dates.js';
import { RowFault } from './cells.js';
import type { ChainFile } from './chain-file.js';
import { type Entry, type Pass, staged } from './entries.js';
import type { ChainOptions } from './quote.js';
import { expiryInName, type Stated, statedDate } from './remarks.js';

export interface Sourced extends Moment {
  /** Where it was read, for the user. */
  readonly source: string;
}

export interface Dated extends Entry {
  readonly date?: Sourced;
  readonly expiry?: Sourced;
}

type Kind = 'date' | 'expiry';

/** The kinds of column that state a time to expiry, best first. */
export const TERMS = ['years', 'term', 'days', 'months'] as const;

function flagMoment(kind: Kind, { [kind]: text, dateOrder }: ChainOptions): Sourced | undefined {
  if (text === undefined) return undefined;
  const moment = settle(readDate(text), dateOrder);
  if (!moment) throw new InputError(`--${kind} must be a date such as 2026-03-14 or 2026-03-14T15:45Z, not "${text}"`);
  return { ...moment, source: `--${kind}` };
}

/** Drops one of two readings where a symbol, a heading or a flag gives the other. */
function narrowed(readings: Readings, known?: Moment): Readings {
  const [order, ...others] = DATE_ORDERS.filter((order) => known && readings[order]?.day === known.day);
  return order && others.length === 0 ? { [order]: readings[order] } : readings;
}

/** Reads a file's dates under the one order of day and month that all of them allow. */
class Calendar {
  private readonly readings = remembering(readDate);
  readonly flags: Partial<Record<Kind, Sourced>>;
  /** A date of each sort: those that only one order can read, and those that both can. */
  private readonly evidence = new Map<string, Readings>();
  private order?: DateOrder;
  /** The numbers in expiries such as `Mar 20`. */
  private readonly yearless = new Set<number>();

  constructor(private readonly file: ChainFile) {
    this.flags = { date: flagMoment('date', file.options), expiry: flagMoment('expiry', file.options) };
    this.order = file.options.dateOrder;
  }

  weigh(readings: Readings | undefined): void {
    const sort = `${!readings?.dmy} ${!readings?.mdy}`;
    if (!readings || this.evidence.has(sort)) return;
    this.evidence.set(sort, readings);
    this.order = this.file.options.dateOrder ?? evidentOrder([...this.evidence.values()]);
  }

  weighEntry({ cells, contract, section }: Entry): void {
    const [date, expiry, traded] = (['date', 'expiry', 'traded'] as const).map((role) =>
      this.readings(cells.texts(role)[0] ?? ''),
    );
    const [text = ''] = cells.texts('expiry');
    if (!expiry.dmy && !expiry.mdy && readYearless(text, 0)) this.yearless.add(Number(/\d+/.exec(text)));
    const inSymbol = contract?.expiry && settle(contract.expiry);
    const heading = section.expiry?.readings;
    const shown = [narrowed(date, this.flags.date), narrowed(expiry, inSymbol ?? this.flags.expiry)];
    const symbol = contract?.expiry && narrowed(contract.expiry, heading && settle(heading));
    for (const readings of [...shown, traded, symbol, heading]) this.weigh(readings);
  }

  settle({ readings, text, line }: Stated, kind: Kind, source: string): Sourced {
    const { dmy, mdy } = readings;
    const flag = this.flags[kind];
    // A date that a flag replaces under either reading need not be settled.
    const isMoot = flag && dmy && mdy && dmy.day !== flag.day && mdy.day !== flag.day;
    const found = settle(readings, this.order) ?? (isMoot && dmy);
    if (found) return { day: found.day, clock: found.clock, source };
    if (!dmy || !mdy) {
      throw new RowFault(line, `"${text}" is not a date${this.order && (dmy ?? mdy) ? ` in ${this.order} order` : ''}`);
    }
    const choice = `${isoDate(dmy.day)} or ${isoDate(mdy.day)}`;
    throw this.file.table.fault(line, `"${text}" is ambiguous: it could be ${choice}; give --date-order dmy or mdy`);
  }

  /** The date of the best-named column, with the time of day of any column that has one. */
  inColumns({ cells }: Entry, kind: Kind): Sourced | undefined {
    // Unix time 0 stands for none.
    const [text, ...others] = cells.texts(kind).filter((cell) => cell !== '0');
    if (text === undefined) return undefined;
    const found = this.settle(
      { readings: this.readings(text), text, line: cells.row.line },
      kind,
      `column "${cells.name(kind)}"`,
    );
    if (others.length === 0) return found;
    const clocks = [found, ...others.map((other) => settle(this.readings(other), this.order))].map(
      (moment) => moment?.clock,
    );
    const near = clocks.filter((clock) => clock && Math.abs(clock.time - found.day - 0.5) < 1.1);
    return { ...found, clock: near.find((clock) => clock?.zoned) ?? near[0] };
  }

  expiryOf(entry: Entry, date: Moment | undefined): Sourced | undefined {
    const { cells, contract, section } = entry;
    const [text = ''] = cells.texts('expiry');
    const { dmy, mdy } = this.readings(text);
    const yearless = text && !dmy && !mdy && readYearless(text, 0);
    if (text && !yearless) return this.inColumns(entry, 'expiry');
    if (contract?.expiry) {
      const stated = { readings: contract.expiry, text: contract.symbol, line: cells.row.line };
      return this.settle(stated, 'expiry', `the symbols in column "${cells.name('contract')}"`);
    }
    const heading = section.expiry && this.settle(section.expiry, 'expiry', 'the headings above the rows');
    if (!yearless || (heading && readYearless(text, heading.day)?.day === heading.day)) return heading;
    const year = date ? Number(isoDate(date.day).slice(2, 4)) : Number.NaN;
    if (!this.flags.expiry && [...this.yearless].every((number) => number >= year && number <= year + 2)) {
      throw cells.refusal(
        `"${text}" could be a month and a day, or a month and a year; write whole dates in column "${cells.name('expiry')}"`,
      );
    }
    const next = date && readYearless(text, date.day);
    return next && { ...next, source: `column "${cells.name('expiry')}", in the year that follows the quote date` };
  }
}

/** A flag overrides the file's one date, or chooses among several. `onSole` is told if the file has none. */
async function withFlag(entries: Pass<Dated>, kind: Kind, options: ChainOptions, onSole: OnSole): Promise<Pass<Dated>> {
  const flag = flagMoment(kind, options);
  if (!flag) return entries;
  const found = new Set<number>();
  let [all, chosen] = [0, 0];
  await entries((entry) => {
    if (entry[kind]) found.add(entry[kind].day);
    all++;
    if ((entry[kind] ?? flag).day === flag.day) chosen++;
  });
  const days = [...found].sort((a, b) => a - b);
  if (days.length === 0) await onSole(kind);
  if (days.length === 1 && days[0] !== flag.day) {
    options.onWarning?.(`--${kind} ${isoDate(flag.day)} overrides the file's ${isoDate(days[0])}`);
  }
  if (days.length > 1 && chosen === 0) {
    const range = `${isoDate(days[0])} to ${isoDate(days[days.length - 1])}`;
    throw new InputError(
      `--${kind} ${isoDate(flag.day)} is none of the file's ${days.length}, which run from ${range}`,
    );
  }
  if (days.length > 1) options.onNote?.(`--${kind} chooses ${chosen} of the ${all} quotes`);
  return staged(entries, (entry) => {
    if (days.length > 1 && (entry[kind] ?? flag).day !== flag.day) return undefined;
    return entry[kind]?.day === flag.day && !flag.clock ? entry : { ...entry, [kind]: flag };
  });
}

type OnSole = (kind: Kind) => Promise<void>;

export async function withDates(file: ChainFile, entries: Pass<Entry>, onSole: OnSole): Promise<Pass<Dated>> {
  const calendar = new Calendar(file);
  const titles = new Set<string | undefined>();
  await entries((entry) => {
    calendar.weighEntry(entry);
    titles.add(entry.section.date?.text);
  });
  // Downloads that were joined end to end each have a title, among which the flag chooses.
  const isJoined = titles.size > 1 && !titles.has(undefined);
  const flag = calendar.flags.date;
  const title = statedDate(file.remarks);
  calendar.weigh(title && narrowed(title.readings, flag));
  const named = expiryInName(basename(file.table.name));
  const nameExpiry = named && settle(named);
  const dated = staged(entries, (entry): Dated => {
    const { cells, section } = entry;
    const hasTerm = TERMS.some((role) => role in cells.side.columns) || section.days !== undefined;
    const heading = hasTerm || (flag && !isJoined) ? undefined : (isJoined && section.date) || title;
    const date =
      calendar.inColumns(entry, 'date') ?? (heading && calendar.settle(heading, 'date', `line ${heading.line}`));
    const expiry = calendar.expiryOf(entry, flag ?? date);
    const inName = nameExpiry && !hasTerm ? { ...nameExpiry, source: "the file's name" } : undefined;
    return Object.assign(entry, { date, expiry: expiry ?? inName });
  });
  return withFlag(await withFlag(dated, 'date', file.options, onSole), 'expiry', file.options, onSole);
}
