// From dates to years: calendar days over 365.
import { InputError } from '../errors.js';
import type { ParameterName } from '../model/parameters.js';
import { type DateOrder, daysBetween, findDate, isoDate, type Moment, readDate, settle } from '../vocabulary/dates.js';
import { readAmount } from '../vocabulary/parameters.js';
import { DAYS_A_YEAR } from '../vocabulary/values.js';
import { type AxisValue, itemsOf } from './axis.js';
import type { Spec } from './spec.js';

/** Reads a date, or says why it cannot be read. `label` is what the message calls it. */
export function momentOf(label: string, text: string, order?: DateOrder, { dmy, mdy } = readDate(text)): Moment {
  const moment = settle({ dmy, mdy }, order);
  if (moment) return moment;
  if (dmy && mdy) {
    const choice = `${isoDate(dmy.day)} or ${isoDate(mdy.day)}`;
    throw new InputError(`${label} "${text}" could be ${choice}; give --date-order dmy or mdy`);
  }
  if (dmy || mdy) throw new InputError(`${label} "${text}" is not a date in ${order} order`);
  throw new InputError(text === '' ? `${label} is empty` : `${label} must be a date such as 2026-03-20, not "${text}"`);
}

export function valuationDate({ date, dateOrder }: Spec): Moment | undefined {
  return date === undefined ? undefined : momentOf('--date', `${date}`, dateOrder);
}

export function yearsUntil(expiry: Moment, date: Moment): number {
  const days = daysBetween(date, expiry);
  if (days < 0 && expiry.day !== date.day) {
    throw new InputError(`the expiry ${isoDate(expiry.day)} is before the valuation date ${isoDate(date.day)}`);
  }
  return Math.max(days, 0) / DAYS_A_YEAR;
}

/** An axis of maturities with its dates turned into years. */
function inYears(value: AxisValue, spec: Spec): AxisValue {
  const date = valuationDate(spec);
  return itemsOf('maturity', value).map((item) => {
    const text = `${item}`;
    const isCompact = /^(?:19|20)\d{6}$/.test(text);
    const found = (isCompact || Number.isNaN(readAmount('maturity', text))) && findDate(text);
    if (!found || found.before.includes(':')) return item;
    if (!date)
      throw new InputError(`maturity ${text} is a date, so it needs the valuation date: give --date YYYY-MM-DD`);
    return yearsUntil(momentOf('maturity', text, spec.dateOrder), date);
  });
}

/** Cash dividends with the dates among their times turned into years: `1.2@2026-03-20`. Those already paid are left out. */
export function withYears(exdiv: string, spec: Spec): string {
  const dividends = exdiv.split(/(?<!\de)\+/i).flatMap((dividend) => {
    const [amount, time = '', ...rest] = dividend.split('@');
    if (rest.length > 0 || !findDate(time)) return dividend;
    const date = valuationDate(spec);
    if (!date)
      throw new InputError(`exdiv ${dividend} has a date, so it needs the valuation date: give --date YYYY-MM-DD`);
    const days = momentOf('exdiv', time.trim(), spec.dateOrder).day - date.day;
    return days > 0 ? `${amount}@${days / DAYS_A_YEAR}` : [];
  });
  return dividends.length > 0 ? dividends.join('+') : 'none';
}

/** An axis with every date in it counted in years from the valuation date. */
export function withoutDates(name: ParameterName, value: AxisValue, spec: Spec): AxisValue {
  if (name === 'exdiv') return itemsOf(name, value).map((item) => withYears(`${item}`, spec));
  return name === 'maturity' ? inYears(value, spec) : value;
}
