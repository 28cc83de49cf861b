// Each option's time to expiry: calendar days over 365.
import type { InputError } from '../../errors.js';
import { daysBetween, isoDate, readDate, settle } from '../../vocabulary/dates.js';
import type { Dated } from './calendar.js';
import { type ChainOptions, groupBy } from './quote.js';

export interface Timed extends Dated {
  /** In years. */
  readonly maturity: number;
}

type Unit = NonNullable<ChainOptions['maturityUnit']>;

const DAYS_A_YEAR = 365;
const EITHER_UNIT = 'could be years or days; give --maturity-unit years or days';

/** The unit that the file's dates show a column such as `timetoMaturity` to have, if they show one. */
function unitByDates(entries: readonly Dated[], role: 'term' | 'days'): Unit | 'neither' | undefined {
  const points = entries.flatMap(({ cells, date, expiry }) => {
    const value = cells.number(role);
    return expiry && value > 0 ? { value, days: expiry.day - (date?.day ?? 0), dated: date !== undefined } : [];
  });
  if (points.length === 0) return undefined;
  const far = points.reduce((best, point) => (point.days > best.days ? point : best));
  const near = far.dated
    ? { value: 0, days: 0 }
    : points.reduce((best, point) => (point.days < best.days ? point : best));
  if (far.days - near.days < 2) return undefined;
  const daysPerUnit = (far.days - near.days) / (far.value - near.value);
  if (daysPerUnit > 100 && daysPerUnit < 1000) return 'years';
  return Math.abs(daysPerUnit - 1) * (far.days - near.days) <= 1.5 ||
    (far.dated && daysPerUnit > 0.3 && daysPerUnit < 3)
    ? 'days'
    : 'neither';
}

/** `maturity` is in years by definition. Other names leave it to the size of the numbers, where that is clear. */
function unitBySize(name: string, values: readonly number[]): Unit | undefined {
  const longest = values.reduce((most, value) => Math.max(most, value), 0);
  const whole = values.every(Number.isInteger);
  if (/^maturity$/i.test(name)) return longest > (whole ? 20 : 50) ? undefined : 'years';
  if (whole) return longest > 24 ? 'days' : undefined;
  return longest <= 10 ? 'years' : longest > 50 ? 'days' : undefined;
}

function termUnit(entries: readonly Dated[], options: ChainOptions): Unit {
  const termed = entries.filter(({ cells }) => cells.number('term') > 0);
  if (options.maturityUnit || termed.length === 0) return options.maturityUnit ?? 'years';
  const name = termed[0].cells.name('term') ?? '';
  const values = termed.map(({ cells }) => cells.number('term'));
  const unit = unitByDates(termed, 'term') ?? unitBySize(name, values);
  if (unit && unit !== 'neither') return unit;
  const { cells } = termed[values.indexOf(values.reduce((most, value) => Math.max(most, value)))];
  const doubt = unit ? 'is in neither years nor calendar days; give --date' : EITHER_UNIT;
  throw cells.fault(`${name} ${cells.texts('term')[0]} ${doubt}`);
}

/** `dte` is in days, but scripts also give that name to the days over 365. Only fractions raise the doubt. */
function daysUnit(entries: readonly Dated[], options: ChainOptions): Unit {
  const counted = entries.filter(({ cells }) => cells.number('days') > 0 && /dte/i.test(cells.name('days') ?? ''));
  const fraction = counted.find(({ cells }) => !Number.isInteger(cells.number('days')));
  if (!fraction || counted.some(({ cells }) => cells.number('days') > 10)) return 'days';
  const unit = options.maturityUnit ?? unitByDates(counted, 'days');
  if (unit && unit !== 'neither') return unit;
  const { cells } = fraction;
  throw cells.fault(`${cells.name('days')} ${cells.texts('days')[0]} ${EITHER_UNIT}`);
}

function missing({ cells, date, expiry }: Dated): InputError {
  const blank = (['years', 'days', 'term', 'expiry', 'date'] as const).find(
    (role) => cells.name(role) && cells.texts(role).length === 0,
  );
  if (blank) return cells.fault(`${cells.name(blank)} is empty`);
  const needs = [...(date ? [] : ['quote date']), ...(expiry || cells.name('expiry') ? [] : ['expiry'])];
  const flags = needs.map((need) => `--${need.replace('quote ', '')} YYYY-MM-DD`).join(' and ');
  const known =
    expiry?.source === "the file's name"
      ? `; its name gives the expiry ${isoDate(expiry.day)}, which --expiry overrides`
      : '';
  return cells.fault(`the file gives no ${needs.join(' and no ')} that can be read: give ${flags}${known}`);
}

/** A stated time is used unless dates are better: given by flag, or both in the file where the time is only in days. */
function timeOf(entry: Dated, unitOf: (role: 'term' | 'days') => Unit): { maturity: number; source?: string } {
  const { cells, section, date, expiry } = entry;
  const dated = date && expiry && { maturity: daysBetween(date, expiry) / DAYS_A_YEAR };
  if (dated && [date, expiry].some(({ source }) => source.startsWith('--'))) return dated;
  for (const role of ['years', 'term', 'days'] as const) {
    const value = cells.number(role);
    if (Number.isNaN(value)) continue;
    const found = role === 'years' || (role === 'days' && dated) ? role : unitOf(role);
    if (dated && found === 'days') return dated;
    return {
      maturity: found === 'years' ? value : value / DAYS_A_YEAR,
      source: `column "${cells.name(role)}", in ${found}`,
    };
  }
  if (dated) return dated;
  if (section.days === undefined) throw missing(entry);
  return { maturity: section.days / DAYS_A_YEAR, source: 'the days in the headings above the rows' };
}

function noteDates(entries: readonly Dated[], kind: 'date' | 'expiry', options: ChainOptions): void {
  for (const group of groupBy(
    entries.flatMap((entry) => entry[kind] ?? []),
    ({ source }) => source,
  )) {
    const days = [...new Set(group.map(({ day }) => day))].sort((a, b) => a - b).map(isoDate);
    const range = days.length > 1 ? `${days.length} from ${days[0]} to ${days.at(-1)}` : days[0];
    options.onNote?.(`${kind === 'date' ? 'quote date' : kind}: ${range}, from ${group[0].source}`);
  }
}

/** A stated time and an expiry imply the quote date, which no trade can follow. */
function warnOfLaterTrades(entries: readonly Timed[], options: ChainOptions): void {
  for (const { cells, expiry, maturity } of entries) {
    const [text] = cells.texts('traded');
    const traded = text && settle(readDate(text));
    const quoted = expiry && Math.round(expiry.day - maturity * DAYS_A_YEAR);
    if (!traded || !quoted || traded.day <= quoted + 1) continue;
    options.onWarning?.(
      `line ${cells.row.line} has a trade on ${isoDate(traded.day)}, but its maturity counts from ${isoDate(quoted)}; if that is wrong, give --date`,
    );
    return;
  }
}

export function withMaturities(entries: readonly Dated[], options: ChainOptions): Timed[] {
  const units: Partial<Record<'term' | 'days', Unit>> = {};
  const times = entries.map((entry) =>
    timeOf(entry, (role) => (units[role] ??= (role === 'term' ? termUnit : daysUnit)(entries, options))),
  );
  noteDates(
    entries.filter((_, i) => !times[i].source),
    'date',
    options,
  );
  noteDates(entries, 'expiry', options);
  for (const source of new Set(times.map((time) => time.source))) {
    options.onNote?.(`maturity: ${source ? `from ${source}` : 'calendar days to expiry over 365'}`);
  }
  const timed = entries.map((entry, i) => ({ ...entry, maturity: times[i].maturity }));
  warnOfLaterTrades(timed, options);
  return timed;
}
