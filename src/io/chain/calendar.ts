// Each option's quote date and expiry, from the flags, its row, the headings and the file's name, in that order.
import { basename } from 'node:path';
import { InputError } from '../../errors.js';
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
import type { Row, UserTable } from '../user-table.js';
import type { Entry } from './entries.js';
import type { ChainOptions } from './quote.js';
import { expiryInName, type Stated, statedDate } from './remarks.js';

interface Sourced extends Moment {
  /** Where it was read, for the user. */
  readonly source: string;
}

export interface Dated extends Entry {
  readonly date?: Sourced;
  readonly expiry?: Sourced;
}

type Kind = 'date' | 'expiry';

function flagMoment(kind: Kind, { [kind]: text, dateOrder }: ChainOptions): Sourced | undefined {
  if (text === undefined) return undefined;
  const moment = settle(readDate(text), dateOrder);
  if (!moment) throw new InputError(`--${kind} must be a date such as 2026-03-14 or 2026-03-14T15:45Z, not "${text}"`);
  return { ...moment, source: `--${kind}` };
}

/** Drops one of two readings where a symbol or a flag gives the other. */
function narrowed(readings: Readings, known?: Moment): Readings {
  const [order, ...others] = DATE_ORDERS.filter((order) => known && readings[order]?.day === known.day);
  return order && others.length === 0 ? { [order]: readings[order] } : readings;
}

/** Reads a file's dates under the one order of day and month that all of them allow. */
class Calendar {
  private readonly known = new Map<string, Readings>();
  readonly flags: Partial<Record<Kind, Sourced>>;
  private readonly order?: DateOrder;

  constructor(
    private readonly table: UserTable,
    entries: readonly Entry[],
    title: Stated | undefined,
    options: ChainOptions,
  ) {
    this.flags = { date: flagMoment('date', options), expiry: flagMoment('expiry', options) };
    const evidence = new Set(title ? [title.readings, narrowed(title.readings, this.flags.date)] : []);
    for (const { cells, contract, section } of entries) {
      const [date, expiry, traded] = (['date', 'expiry', 'traded'] as const).map((role) =>
        this.readings(cells.texts(role)[0] ?? ''),
      );
      const inSymbol = contract?.expiry && settle(contract.expiry);
      const shown = [narrowed(date, this.flags.date), narrowed(expiry, inSymbol ?? this.flags.expiry)];
      for (const readings of [...shown, traded, contract?.expiry, section.expiry?.readings])
        if (readings) evidence.add(readings);
    }
    this.order = options.dateOrder ?? evidentOrder([...evidence]);
  }

  private readings(text: string): Readings {
    if (!this.known.has(text)) this.known.set(text, readDate(text));
    return this.known.get(text) as Readings;
  }

  settle({ readings, text, line }: Stated, kind: Kind, source: string): Sourced {
    const { dmy, mdy } = readings;
    const flag = this.flags[kind];
    // A date that a flag replaces under either reading need not be settled.
    const isMoot = flag && dmy && mdy && dmy.day !== flag.day && mdy.day !== flag.day;
    const found = settle(readings, this.order) ?? (isMoot && dmy);
    if (found) return { ...found, source };
    if (!dmy || !mdy)
      throw this.table.fault(
        line,
        `"${text}" is not a date${this.order && (dmy ?? mdy) ? ` in ${this.order} order` : ''}`,
      );
    const choice = `${isoDate(dmy.day)} or ${isoDate(mdy.day)}`;
    throw this.table.fault(
      line,
      `"${text}" is ambiguous: it could be ${choice}; give --date-order dmy or mdy, or --${kind}`,
    );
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
    const yearless = !dmy && !mdy && readYearless(text, 0);
    if (text && !yearless) return this.inColumns(entry, 'expiry');
    if (contract?.expiry) {
      const stated = { readings: contract.expiry, text: contract.symbol, line: cells.row.line };
      return this.settle(stated, 'expiry', `the symbols in column "${cells.name('contract')}"`);
    }
    const heading = section.expiry && this.settle(section.expiry, 'expiry', 'the headings above the rows');
    if (!yearless || (heading && readYearless(text, heading.day)?.day === heading.day)) return heading;
    const next = date && readYearless(text, date.day);
    return next && { ...next, source: `column "${cells.name('expiry')}", in the year that follows the quote date` };
  }
}

/** A flag overrides the file's one date, or chooses among several. */
function applyFlag(entries: Dated[], kind: Kind, options: ChainOptions): Dated[] {
  const flag = flagMoment(kind, options);
  if (!flag) return entries;
  const days = [...new Set(entries.flatMap((entry) => entry[kind]?.day ?? []))].sort((a, b) => a - b);
  if (days.length === 1 && days[0] !== flag.day) {
    options.onWarning?.(`--${kind} ${isoDate(flag.day)} overrides the file's ${isoDate(days[0])}`);
  }
  const chosen = days.length > 1 ? entries.filter((entry) => (entry[kind] ?? flag).day === flag.day) : entries;
  if (chosen.length === 0) {
    const range = `${isoDate(days[0])} to ${isoDate(days[days.length - 1])}`;
    throw new InputError(
      `--${kind} ${isoDate(flag.day)} is none of the file's ${days.length}, which run from ${range}`,
    );
  }
  if (days.length > 1) options.onNote?.(`--${kind} chooses ${chosen.length} of the ${entries.length} quotes`);
  return chosen.map((entry) => (entry[kind]?.day === flag.day && !flag.clock ? entry : { ...entry, [kind]: flag }));
}

export function withDates(
  table: UserTable,
  entries: readonly Entry[],
  remarks: readonly Row[],
  options: ChainOptions,
): Dated[] {
  const title = statedDate(remarks);
  const calendar = new Calendar(table, entries, title, options);
  const named = expiryInName(basename(table.path));
  const nameExpiry = named && settle(named);
  const flag = calendar.flags.date;
  const dated = entries.map((entry): Dated => {
    const { cells, section } = entry;
    const hasTerm = ['years', 'days', 'term'].some((role) => role in cells.side.columns) || section.days !== undefined;
    const fromTitle = () =>
      title && !hasTerm && !flag ? calendar.settle(title, 'date', `line ${title.line}`) : undefined;
    const date = calendar.inColumns(entry, 'date') ?? fromTitle();
    const expiry = calendar.expiryOf(entry, flag ?? date);
    return {
      ...entry,
      date,
      expiry: expiry ?? (nameExpiry && !hasTerm ? { ...nameExpiry, source: "the file's name" } : undefined),
    };
  });
  return applyFlag(applyFlag(dated, 'date', options), 'expiry', options);
}
