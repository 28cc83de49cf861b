// Dates and times as people and programs write them.

export const DATE_ORDERS = ['dmy', 'mdy'] as const;
/** Whether 03/04/2026 is 3 April or 4 March. */
export type DateOrder = (typeof DATE_ORDERS)[number];

export interface Moment {
  /** The calendar date as written, in days since 1970. */
  readonly day: number;
  /** Present where a time of day is written: in days since 1970, in UTC if `zoned` and else on the writer's clock. */
  readonly clock?: { readonly time: number; readonly zoned: boolean };
}

/** What a text means under each order. It is ambiguous when both readings exist and differ. */
export type Readings = Partial<Record<DateOrder, Moment>>;

const DAY = 86_400_000;
const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const SPREADSHEET_1970 = 25_569;

const MONTH = `(?<m>${MONTHS.join('|')})(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?(?![a-z])\\.?`;
const DATE = String.raw`(?<d>\d{1,2})(?:st|nd|rd|th)?`;
const YEAR = String.raw`(?<y>\d{4}|\d\d)(?!\d|:\d)`;
const FORMS = [
  String.raw`(?<y>\d{4})([-/._])(?<m>\d{1,2})\2(?<d>\d{1,2})(?!\d)`,
  String.raw`(?<y>\d{4})[-/ ]${MONTH}[-/ ]${DATE}(?!\d)`,
  String.raw`(?<d>\d{1,2})\. ?(?<m>\d{1,2})\. ?${YEAR}`,
  String.raw`(?<first>\d{1,2})([-/])(?<second>\d{1,2})\2${YEAR}`,
  `${DATE}[-/. ]*${MONTH}[-/,' ]*${YEAR}`,
  `(?<![a-z])${MONTH}[-/ ]*${DATE}[-/,' ]+${YEAR}`,
  String.raw`(?<y>(?:19|20)\d\d)(?<m>\d\d)(?<d>\d\d)(?!\d|\.\d)`,
].map((form) => new RegExp(String.raw`(?<!\d\.?)${form}`, 'i'));

const TIME = /^[\sT,@-]*(?:at\s+)?(\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))?\s*([ap]m)?\s*(.*)/i;
const OFFSET = /^(?:(?:GMT|UTC)?\s*([+-])(\d\d?):?(\d\d)?|Z|GMT|UTC)(?![a-z\d])/i;
const AMERICAN_ZONE = /\d\s*(?:[ap]m)?\s+[ECMP][SD]?T\b/i;

/** Days since 1970, or undefined where there is no such date. The month is a number from 1 or an English name. */
export function calendarDay(year: number, month: number | string, date: number): number | undefined {
  const index = Number.isNaN(Number(month)) ? MONTHS.indexOf(`${month}`.slice(0, 3).toLowerCase()) : Number(month) - 1;
  const fullYear = year >= 100 ? year : year + (year < 70 ? 2000 : 1900);
  const found = new Date(Date.UTC(fullYear, index, date));
  return found.getUTCMonth() === index && found.getUTCDate() === date ? found.getTime() / DAY : undefined;
}

export function isoDate(day: number): string {
  return new Date(day * DAY).toISOString().slice(0, 10);
}

/** Adds the time of day that `rest` starts with. Midnight is how programs write a bare date, so it adds nothing. */
function withClock(day: number | undefined, rest: string): Moment | undefined {
  if (day === undefined) return undefined;
  const time = TIME.exec(rest);
  if (!time) return { day };
  const hours = time[4] ? (Number(time[1]) % 12) + (/p/i.test(time[4]) ? 12 : 0) : Number(time[1]);
  const minutes = hours * 60 + Number(time[2]) + Number(time[3] ?? 0) / 60;
  if (minutes === 0) return { day };
  const zone = OFFSET.exec(time[5]);
  const offset = zone?.[1] ? Number(`${zone[1]}1`) * (Number(zone[2]) * 60 + Number(zone[3] ?? 0)) : 0;
  return { day, clock: { time: day + (minutes - offset) / 1440, zoned: zone !== null } };
}

/** Finds the date in a text such as a title, a file name or a contract's description. */
export function findDate(text: string): { readings: Readings; before: string; after: string } | undefined {
  for (const form of FORMS) {
    const match = form.exec(text);
    if (!match?.groups) continue;
    const { y, m, d, first, second } = match.groups;
    const after = text.slice(match.index + match[0].length);
    const read = (month: string, date: string) => withClock(calendarDay(Number(y), month, Number(date)), after);
    const mdy = read(m ?? first, d ?? second);
    const dmy = mdy && AMERICAN_ZONE.test(after) && first ? undefined : read(m ?? second, d ?? first);
    if (mdy || dmy) return { readings: { mdy, dmy }, before: text.slice(0, match.index), after };
  }
  return undefined;
}

/** A spreadsheet's serial date, or Unix time in seconds, milliseconds, microseconds or nanoseconds. */
function numberedMoment(value: number): Moment | undefined {
  if (value > 30_000 && value < 80_000) {
    const time = value - SPREADSHEET_1970;
    return Number.isInteger(time) ? { day: time } : { day: Math.floor(time), clock: { time, zoned: false } };
  }
  const time = [1e3, 1, 1e-3, 1e-6].map((unit) => (value * unit) / DAY).find((days) => days > 5000 && days < 50_000);
  if (time === undefined) return undefined;
  return Number.isInteger(time) ? { day: time } : { day: Math.floor(time), clock: { time, zoned: true } };
}

/** Reads a cell that holds a date. There is no reading where it holds anything else. */
export function readDate(cell: string): Readings {
  const text = cell.trim().replace(/^(\d+)\.0+$/, '$1');
  const found = findDate(text);
  if (found) return found.readings;
  const moment = /^\d+(\.\d+)?$/.test(text) ? numberedMoment(Number(text)) : undefined;
  return { mdy: moment, dmy: moment };
}

/** Reads `Mar 20` or `20-Mar` as the first such date on or after the day `from`. */
export function readYearless(cell: string, from: number): Moment | undefined {
  const parts = (
    new RegExp(`^${MONTH}[- ]*${DATE}$`, 'i').exec(cell) ?? new RegExp(`^${DATE}[- ]*${MONTH}$`, 'i').exec(cell)
  )?.groups;
  if (!parts) return undefined;
  const year = new Date(from * DAY).getUTCFullYear();
  const day = [year, year + 1]
    .map((y) => calendarDay(y, parts.m, Number(parts.d)))
    .find((d) => d !== undefined && d >= from);
  return day === undefined ? undefined : { day };
}

/** The only order under which every one of the dates exists, if there is just one. */
export function evidentOrder(dates: readonly Readings[]): DateOrder | undefined {
  const possible = DATE_ORDERS.filter((order) => dates.every((date) => date[order] || !(date.dmy ?? date.mdy)));
  return possible.length === 1 ? possible[0] : undefined;
}

/** The date under the order given. With no order, the reading that needs none; undefined where it is ambiguous. */
export function settle({ dmy, mdy }: Readings, order?: DateOrder): Moment | undefined {
  if (order) return order === 'dmy' ? dmy : mdy;
  return dmy && mdy && dmy.day !== mdy.day ? undefined : (dmy ?? mdy);
}

/** Whole calendar days, unless both moments have a time of day on the same clock. */
export function daysBetween(from: Moment, to: Moment): number {
  return from.clock && to.clock && from.clock.zoned === to.clock.zoned
    ? to.clock.time - from.clock.time
    : to.day - from.day;
}
