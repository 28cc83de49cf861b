// What a book seems to say and is not read as saying. Each draws a warning, since a table may carry any column.
import type { ParameterName } from '../../model/parameters.js';
import { bareName } from '../../vocabulary/names.js';
import { parameterNamed, readAmount } from '../../vocabulary/parameters.js';
import { readExercise, readSide } from '../../vocabulary/values.js';
import { type Book, choosing, waysToChoose } from './candidate.js';
import type { BookColumn } from './header.js';

const isNumeric = ({ texts, numbers }: BookColumn) => 2 * numbers.length > texts.length;
const named = (pattern: RegExp) => (column: BookColumn) => pattern.test(bareName(column.name));
const numbersNamed = (pattern: RegExp) => (column: BookColumn) => named(pattern)(column) && isNumeric(column);
const holding =
  (read: (text: string) => unknown) =>
  ({ texts }: BookColumn) =>
    texts.every((text) => text.length > 2 && read(text));

/** Tells the underlying's price from the option's. */
function isNearStrikes({ numbers }: BookColumn, { given }: Book): boolean {
  const strikes = given.get('strike')?.column.numbers ?? [];
  return 2 * numbers.filter((price, i) => price < strikes[i] / 3).length < numbers.length;
}

/** Whether a column that is not read might give the parameter. */
const RESEMBLANCES: Partial<Record<ParameterName, (column: BookColumn, book: Book) => boolean>> = {
  sigma: numbersNamed(/^(?!d[pq]|.*volum).*(?:vol|sigma|stdev|stddev)|^iv|^v$/),
  strike: numbersNamed(/strike|strk|^(?:ex|exer|exercise)(?:price|px)$/),
  maturity: (column) =>
    named(/expir|matur|tenor|^(?:exp|ttm|tte|dte)|(?:days|weeks|months|years)$/)(column) && /\d/.test(column.texts[0]),
  spot: (column, book) =>
    numbersNamed(/spot|underl|stock|^(?:price|last|close|px|st|s\d|kurs)$|^(?:last|close|closing)(?:price|px)$/)(
      column,
    ) && isNearStrikes(column, book),
  payoff: (column) =>
    holding((text) => /call|put/i.test(text))(column) ||
    (column.meanings.length === 0 && column.texts.every((text) => /^[cp]$/i.test(text))) ||
    (named(/call|put|^(?:corp|porc|phi|omega)$/)(column) && column.texts.every((text) => /^(?:-?1|0|\D+)$/.test(text))),
  side: holding(readSide),
  quantity: numbersNamed(/qty|quantit|notional|nominal/),
  rate: numbersNamed(/^(?!.*(?:div|fx|exchange|hazard|shock|recovery)).*(?:rate|riskfree)|^(?:sofr|libor|euribor)/),
  dividend: numbersNamed(/^(?!.*(?:date|am(?:oun)?t|cash)).*(?:divid|yield)/),
  exercise: (column) => holding(readExercise)(column) && column.texts.some((text) => /^am/i.test(text)),
};

/** Columns of numbers or dates that would change a price, by their names, with what to do instead. */
const UNREAD: readonly [name: RegExp, meaning: string, unless?: ParameterName][] = [
  [/barrier|knock|rebate/, 'describes a barrier, which is not priced'],
  [
    /exdiv|^div.*(?:date|am(?:oun)?t|time)/,
    'may describe cash dividends, which are read only from exdiv, as 1.2@0.25+1.2@0.75',
    'exdiv',
  ],
  [
    /^(?:b|(?:costof)?carry)$/,
    'may be a cost of carry, which is not read; the dividend is the rate less it',
    'dividend',
  ],
  [/^(?:borrow|repo)(?:rate|cost|fee)?$/, 'is a cost of borrowing, which is not read; add it to the dividend'],
  [/^var(?:iance)?$/, 'may be a variance, which is not read; sigma is its square root', 'sigma'],
  [/moneyness/, 'is a moneyness, which is not read; give the strike in money', 'strike'],
  [
    /^(?:f|f0|(?:forward|fwd|futures?)(?:price|px|rate)?)$/,
    'may be a forward, which is not read; to price on it, name it spot and make the dividend equal to the rate',
    'spot',
  ],
];
const KIND = /type|style|kind|product|exotic|instrument|payoff|structure|strategy/;
const EXOTIC = /asian|barrier|bermud|lookback|digital|binary|knock|(?:up|down).?and.?(?:in|out)|touch|cliquet|quanto/i;

function unreadMeaning({ given }: Book, column: BookColumn): string | undefined {
  const name = bareName(column.name);
  const exotic = KIND.test(name) && column.texts.find((text) => EXOTIC.test(text));
  if (exotic) return `holds "${exotic.slice(0, 40)}", which is not read: the payoff alone says what is priced`;
  const otherYear = /^days?(?:per|in|a)year$|^daycount$/.test(name) && column.numbers.find((days) => days !== 365);
  if (otherYear) return `has ${otherYear} days a year, but a day is taken to be 1/365 of one`;
  if (column.numbers.some((size) => size !== 1 && size !== 0)) {
    if (/^(?:contract)?mult(?:iplier)?$|^(?:contract|lot)size$/.test(name))
      return 'is not read: a contract is on one unit of the underlying, so multiply the quantity by it';
    const hasDigitals = given.get('payoff')?.column.texts.some((text) => /digital|binary|nothing/i.test(text));
    if (hasDigitals && /^(?:cash|payout)/.test(name)) return 'is not read: a digital pays 1';
  }
  if (!column.texts.some((text) => /[1-9]/.test(text))) return undefined;
  return UNREAD.find(([pattern, , unless]) => pattern.test(name) && !(unless && given.has(unless)))?.[1];
}

/** A line above the header such as `Spot: 100`, or a name in one cell and its value in the next. */
function statedAbove({ header, given }: Book): string[] {
  return header.titles.flatMap(({ line, cells }) => {
    const parts = cells.flatMap((cell) => cell.replace(/^#\s*/, '').split(/\s*[:=;]\s*|,\s+/)).filter(Boolean);
    return parts.slice(1).flatMap((value, i) => {
      const { name, unit } = parameterNamed(parts[i]) ?? {};
      if (!name || given.has(name) || Number.isNaN(readAmount(name, value.replace(',', '.')))) return [];
      const flag = value.includes(',') ? '' : ` ${value.replace(/\s/g, '')}${/\d$/.test(value) ? unit : ''}`;
      return `line ${line} seems to state the ${name}, but only columns are read; give --${name}${flag}`;
    });
  });
}

/** `idle` are the columns that give nothing and of which nothing has been said. `unset` parameters take their default. */
export function hintsOn(book: Book, idle: readonly BookColumn[], unset: readonly ParameterName[]): string[] {
  const hints = statedAbove(book);
  const hinted = new Set<ParameterName>();
  for (const column of idle.filter(({ texts }) => texts.length > 0)) {
    const meaning = unreadMeaning(book, column);
    const name = meaning ? undefined : unset.find((other) => !hinted.has(other) && RESEMBLANCES[other]?.(column, book));
    if (meaning && !hints.some((hint) => hint.endsWith(meaning))) hints.push(`column "${column.name}" ${meaning}`);
    if (!name) continue;
    hinted.add(name);
    const remedy = `if it is, give ${waysToChoose(name, column)}, and if not, ${choosing(name, undefined)}`;
    hints.push(`${name} takes its default, although column "${column.name}" may be it; ${remedy}`);
  }
  return hints;
}
