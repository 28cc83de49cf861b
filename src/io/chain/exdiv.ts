import { InputError } from '../../errors.js';
import { parseDividends } from '../../model/dividends.js';
import { findDate, settle } from '../../vocabulary/dates.js';
import { textParameter } from '../../vocabulary/parameters.js';
import { DAYS_A_YEAR } from '../../vocabulary/values.js';

/** Cash dividends with their times in years from the quote date. Those whose dates are past are dropped. */
export function dividendsFrom(text: string, today: number | undefined): string {
  const parts = text.split('+').flatMap((part) => {
    const [amount, when = ''] = part.split('@');
    const date = /^\s*\d{4}-\d\d-\d\d\s*$/.test(when) ? findDate(when) : undefined;
    const day = date && settle(date.readings)?.day;
    if (day === undefined) return part;
    if (today === undefined) throw new InputError(`exdiv has a date, ${when}, and the file no quote date: give --date`);
    return day > today ? `${amount}@${(day - today) / DAYS_A_YEAR}` : [];
  });
  const dividends = textParameter('exdiv', parts.join('+'));
  return parseDividends(dividends).length > 0 ? dividends : 'none';
}
