// Each option's time to expiry: calendar days over 365.
import { DATE_ORDERS, daysBetween, isoDate, readDate, settle } from '../../vocabulary/dates.js';
import { DAYS_A_YEAR, readTenor } from '../../vocabulary/values.js';
import { type Dated, TERMS } from './calendar.js';
import type { Cells, Lack, RowFault } from './cells.js';
import type { ChainFile } from './chain-file.js';
import { type Pass, staged } from './entries.js';
import { isTenor } from './layout.js';
import type { ChainOptions } from './quote.js';

export interface Timed extends Dated {
  /** In years. */
  readonly maturity: number;
  /** Where a time that the dates did not give was read. */
  readonly source?: string;
}

type Unit = NonNullable<ChainOptions['maturityUnit']>;
type Doubtful = 'term' | 'days';
type Point = { value: number; days: number; dated: boolean };

const EITHER_UNIT = 'could be years or days; give --maturity-unit years or days';

/** What the numbers of a column such as `timetoMaturity` show of their unit. */
class UnitEvidence {
  private near?: Point;
  private far?: Point;
  private longest?: { value: number; cells: Cells };
  private fraction?: Cells;

  constructor(private readonly role: Doubtful) {}

  add({ cells, date, expiry }: Dated): void {
    const value = isTenor(cells.texts(this.role)[0] ?? '') ? 0 : cells.number(this.role);
    if (!(value > 0)) return;
    if (value > (this.longest?.value ?? 0)) this.longest = { value, cells };
    if (!Number.isInteger(value)) this.fraction ??= cells;
    if (!expiry) return;
    const point = { value, days: expiry.day - (date?.day ?? 0), dated: date !== undefined };
    if (!this.far || point.days > this.far.days) this.far = point;
    if (!this.near || point.days < this.near.days) this.near = point;
  }

  unit(given?: Unit): Unit {
    return this.role === 'term' ? (given ?? this.termUnit()) : this.daysUnit(given);
  }

  private byDates(): Unit | 'neither' | undefined {
    const { far } = this;
    const near = far?.dated ? { value: 0, days: 0 } : this.near;
    if (!far || !near || far.days - near.days < 2) return undefined;
    const daysPerUnit = (far.days - near.days) / (far.value - near.value);
    if (daysPerUnit > 100 && daysPerUnit < 1000) return 'years';
    return Math.abs(daysPerUnit - 1) * (far.days - near.days) <= 1.5 ||
      (far.dated && daysPerUnit > 0.3 && daysPerUnit < 3)
      ? 'days'
      : 'neither';
  }

  /** `maturity` is in years by definition. Other names leave it to the size of the numbers, where that is clear. */
  private bySize(name: string, longest: number): Unit | undefined {
    if (/^maturity$/i.test(name)) return longest > (this.fraction ? 50 : 20) ? undefined : 'years';
    if (!this.fraction) return longest > 24 ? 'days' : undefined;
    return longest <= 10 ? 'years' : longest > 50 ? 'days' : undefined;
  }

  private termUnit(): Unit {
    if (!this.longest) return 'years';
    const { value, cells } = this.longest;
    const name = cells.name('term') ?? '';
    const unit = this.byDates() ?? this.bySize(name, value);
    if (unit && unit !== 'neither') return unit;
    const doubt = unit ? 'is in neither years nor calendar days; give --date' : EITHER_UNIT;
    throw cells.refusal(`${name} ${cells.texts('term')[0]} ${doubt}`);
  }

  /** `dte` is in days, but scripts also give that name to the days over 365. Only fractions raise the doubt. */
  private daysUnit(given?: Unit): Unit {
    const cells = this.fraction;
    if (!cells || !/dte/i.test(cells.name('days') ?? '') || (this.longest?.value ?? 0) > 10) return 'days';
    const unit = given ?? this.byDates();
    if (unit && unit !== 'neither') return unit;
    throw cells.refusal(`${cells.name('days')} ${cells.texts('days')[0]} ${EITHER_UNIT}`);
  }
}

function missing({ cells, date, expiry }: Dated): RowFault {
  const blank = ([...TERMS, 'expiry', 'date'] as const).find(
    (role) => cells.name(role) && cells.texts(role).length === 0,
  );
  if (blank) return cells.fault(`${cells.name(blank)} is empty`);
  const lacks: Lack[] = [
    ...(date ? [] : ['date' as const]),
    ...(expiry || cells.name('expiry') ? [] : ['expiry' as const]),
  ];
  const known =
    expiry?.source === "the file's name"
      ? ` (its name gives the expiry ${isoDate(expiry.day)}, which --expiry overrides)`
      : '';
  const needs = lacks.join(' and no ').replace('date', 'quote date');
  return cells.fault(`the file gives no ${needs} that can be read${known}`, lacks);
}

/** A stated time is used unless dates are better: given by flag, or both in the file where the time is only in days. */
function timeOf(entry: Dated, unitOf: (role: Doubtful) => Unit): Pick<Timed, 'maturity' | 'source'> {
  const { cells, section, date, expiry } = entry;
  const dated = date && expiry && { maturity: daysBetween(date, expiry) / DAYS_A_YEAR };
  if (dated && [date, expiry].some(({ source }) => source.startsWith('--'))) return dated;
  for (const role of TERMS) {
    const tenor = readTenor(cells.texts(role)[0] ?? '');
    if (!Number.isNaN(tenor)) return dated ?? { maturity: tenor, source: `column "${cells.name(role)}"` };
    const value = cells.number(role);
    if (Number.isNaN(value)) continue;
    const unit = role === 'term' || (role === 'days' && !dated) ? unitOf(role) : role;
    if (dated && unit !== 'years') return dated;
    const maturity = value / { years: 1, months: 12, days: DAYS_A_YEAR }[unit];
    return { maturity, source: `column "${cells.name(role)}", in ${unit}` };
  }
  if (dated) return dated;
  if (section.days === undefined) throw missing(entry);
  // A row whose own expiry is not its heading's counts from the same day.
  const headed = DATE_ORDERS.flatMap((order) => section.expiry?.readings[order]?.day ?? []);
  const later = expiry && headed.length > 0 && !headed.includes(expiry.day) ? expiry.day - headed[0] : 0;
  if (later && headed[0] !== headed.at(-1)) throw cells.fault('its expiry is not that of the heading above it');
  return { maturity: (section.days + later) / DAYS_A_YEAR, source: 'the days in the headings above the rows' };
}

export async function withMaturities(file: ChainFile, entries: Pass<Dated>): Promise<Pass<Timed>> {
  const evidence = { term: new UnitEvidence('term'), days: new UnitEvidence('days') };
  if ([...file.layouts.values()].some(({ sides }) => sides.some(({ columns }) => columns.term ?? columns.days))) {
    await entries((entry) => {
      evidence.term.add(entry);
      evidence.days.add(entry);
    });
  }
  const units: Partial<Record<Doubtful, Unit>> = {};
  const unitOf = (role: Doubtful) => (units[role] ??= evidence[role].unit(file.options.maturityUnit));
  return staged(entries, (entry) => Object.assign(entry, timeOf(entry, unitOf)));
}

/** Gathers where the dates and the times came from, to tell the user once. */
export class TimeNotes {
  private readonly days = { date: new Map<string, Set<number>>(), expiry: new Map<string, Set<number>>() };
  private readonly sources = new Set<string | undefined>();
  private laterTrade?: string;

  add(entry: Timed): void {
    const { cells, expiry, maturity, source } = entry;
    this.sources.add(source);
    for (const kind of source ? (['expiry'] as const) : (['date', 'expiry'] as const)) {
      const moment = entry[kind];
      if (moment) this.days[kind].set(moment.source, (this.days[kind].get(moment.source) ?? new Set()).add(moment.day));
    }
    // A stated time and an expiry imply the quote date, which no trade can follow.
    const [text] = this.laterTrade ? [] : cells.texts('traded');
    const traded = text && settle(readDate(text));
    const quoted = expiry && Math.round(expiry.day - maturity * DAYS_A_YEAR);
    if (!traded || !quoted || traded.day <= quoted + 1 || quoted < 0) return;
    this.laterTrade = `line ${cells.row.line} has a trade on ${isoDate(traded.day)}, but its maturity counts from ${isoDate(quoted)}; if that is wrong, give --date`;
  }

  tell({ onNote, onWarning }: ChainOptions): void {
    for (const [kind, sources] of Object.entries(this.days)) {
      for (const [source, found] of sources) {
        const days = [...found].sort((a, b) => a - b).map(isoDate);
        const range = days.length > 1 ? `${days.length} from ${days[0]} to ${days.at(-1)}` : days[0];
        onNote?.(`${kind === 'date' ? 'quote date' : kind}: ${range}, from ${source}`);
      }
    }
    for (const source of this.sources) {
      onNote?.(`maturity: ${source ? `from ${source}` : 'calendar days to expiry over 365'}`);
    }
    if (this.laterTrade) onWarning?.(this.laterTrade);
  }
}
