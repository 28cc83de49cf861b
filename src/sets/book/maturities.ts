// Columns that give the time to expiry: as years, days or months, as terms such as 3m, or as dates.
import { remembering } from '../../groups.js';
import { statedDate } from '../../io/chain/remarks.js';
import { readContract } from '../../vocabulary/contracts.js';
import {
  type DateOrder,
  evidentOrder,
  isoDate,
  type Moment,
  type Readings,
  readDate,
  settle,
} from '../../vocabulary/dates.js';
import type { Role } from '../../vocabulary/names.js';
import { DAYS_A_YEAR, readTenor } from '../../vocabulary/values.js';
import { momentOf, valuationDate, yearsUntil } from '../expiries.js';
import { amountReader, largest } from './amounts.js';
import { type Book, type Candidate, choosing, fits, misfit, type Verdict, waysToChoose } from './candidate.js';
import { eachRow } from './cells.js';
import type { BookColumn } from './header.js';

/** Under a name that states no unit, numbers up to these are years. */
const MOST_YEARS = { whole: 5, fractional: 30 };

const PER_YEAR: Partial<Record<Role, number>> = { days: DAYS_A_YEAR, weeks: DAYS_A_YEAR / 7, months: 12 };

const exists = ({ dmy, mdy }: Readings) => (dmy ?? mdy) !== undefined;
const isDate = (text: string) => exists(readDate(text));
const holdsDates = ({ texts }: BookColumn) => texts.length > 0 && 2 * texts.filter(isDate).length >= texts.length;

/** The date that every row is valued on, or the column that gives each its own, or why there is neither. */
function valuation(book: Book, order?: DateOrder): { date: Moment; how: string } | { column: BookColumn } | string {
  const flag = valuationDate({ ...book.spec, dateOrder: order });
  if (flag) return { date: flag, how: `from ${isoDate(flag.day)}` };
  const dates = book.dates.filter(({ column, standing }) => standing === 'chosen' || holdsDates(column));
  // Trades done on different days are seldom each to be valued on its own.
  const found = dates.find(
    ({ column, standing }) => standing === 'chosen' || !/trad/i.test(column.name) || new Set(column.texts).size === 1,
  );
  if (found) return found;
  const title = statedDate(book.header.titles);
  const stated = title && /\b(?:as of|as at|valu)/i.test(title.text) ? settle(title.readings, order) : undefined;
  if (stated) return { date: stated, how: `from ${isoDate(stated.day)}, as line ${title?.line} says` };
  const other = dates.length > 0 ? `, or ${choosing('date', dates[0].column)} to value each row on that day` : '';
  return `but nothing gives the day to count from; give the valuation date with --date YYYY-MM-DD${other}`;
}

function judgeDates(book: Book, candidate: Candidate): Verdict {
  const { column, role } = candidate;
  const readingsOf = (text: string) => (role === 'contract' ? (readContract(text)?.expiry ?? {}) : readDate(text));
  const dated = book.header.columns.filter(
    (other) => other !== column && other.meanings.length > 0 && other.numbers.length === 0 && holdsDates(other),
  );
  const evidence = [...column.texts.map(readingsOf), ...dated.flatMap(({ texts }) => texts.map(readDate))];
  const order = book.spec.dateOrder ?? evidentOrder(evidence);
  const start = valuation(book, order);
  if (typeof start === 'string') return { doubt: `column "${column.name}" gives expiry dates, ${start}` };
  const expiryOf = remembering((text) => momentOf('the expiry', text, order, readingsOf(text)));
  const dateOf = remembering((text) => momentOf('the valuation date', text, order));
  return {
    column,
    how: `days/365 ${'date' in start ? start.how : `from ${start.column.name}`}`,
    read(block) {
      const years = new Float64Array(block.length);
      eachRow(book, candidate, block, (row) => {
        const date = 'date' in start ? start.date : dateOf(block.text(row, start.column.index));
        years[row] = yearsUntil(expiryOf(block.text(row, column.index)), date);
      });
      return years;
    },
  };
}

/** Why the unit of a column's numbers is in doubt, if it is. */
function unitDoubt({ column, role }: Candidate): string | undefined {
  const { name, numbers } = column;
  const isWhole = numbers.every(Number.isInteger);
  const most = largest(numbers);
  // Scripts also give the name `dte` to the days over 365.
  const isDoubtful =
    role === 'days'
      ? /dte/i.test(name) && !isWhole && most <= MOST_YEARS.whole
      : role !== 'years' && !PER_YEAR[role] && most > MOST_YEARS[isWhole ? 'whole' : 'fractional'];
  return isDoubtful
    ? `column "${name}" holds ${most}, which could be years, months or days; give ${waysToChoose('maturity', column)}`
    : undefined;
}

export function judgeMaturities(book: Book, candidate: Candidate): Verdict {
  const { column, role, standing } = candidate;
  if (role === 'contract') {
    return column.texts.some((text) => readContract(text)?.expiry) ? judgeDates(book, candidate) : { unfit: undefined };
  }
  // `time` is more often a clock's than an expiry.
  if (holdsDates(column))
    return standing === 'vague' && role === 'time' && !/^(?:exp|mat)/i.test(column.name)
      ? { unfit: undefined }
      : judgeDates(book, candidate);
  const terms = column.texts.filter((text) => !Number.isNaN(readTenor(text.replace(',', '.')))).length;
  if (!fits(candidate, column.numbers.length + terms)) {
    const verdict = misfit(candidate, (text) => /^[\d.,]+$/.test(text));
    // An expiry that cannot be read is still not the default of a year.
    const isExpiry = role === 'expiry' && standing === 'usual' && column.texts.length > 0 && 'unfit' in verdict;
    return isExpiry ? { doubt: `${verdict.unfit}; write dates as 2026-03-20, or give --maturity` } : verdict;
  }
  const doubt = standing === 'usual' || standing === 'vague' ? unitDoubt(candidate) : undefined;
  if (doubt) return standing === 'vague' ? { unfit: doubt } : { doubt };
  const divisor = PER_YEAR[role] ?? 1;
  const unit = divisor > 1 ? role : 'years';
  const how = standing === 'exact' || column.numbers.length === 0 ? undefined : `in ${unit}`;
  return { column, how, read: amountReader(book, { ...candidate, divisor }) };
}
