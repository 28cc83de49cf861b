// Columns of numbers, and the doubts that their sizes raise.
import { InputError } from '../../errors.js';
import { remembering } from '../../groups.js';
import type { Block } from '../../io/tables/block.js';
import { checkParameter, DEFAULT_SET } from '../../model/parameters.js';
import { bareName } from '../../vocabulary/names.js';
import { isRatio, readAmount } from '../../vocabulary/parameters.js';
import { isUnlikely } from '../slips.js';
import {
  type Book,
  type Candidate,
  choosing,
  fits,
  misfit,
  type Source,
  type Verdict,
  waysToChoose,
} from './candidate.js';
import { eachRow } from './cells.js';

/** A yield is seldom above this, and the price q of the paper's example is. */
const LARGEST_YIELD = 0.15;
/** Under a header that says per cent, numbers all below this may be shares already. */
const SMALLEST_PERCENTAGE = { sigma: 2, other: 0.2 };

/** Divides by a power of ten as if moving the decimal point, so that 4.1 per cent is 0.041. */
function divided(value: number, divisor: number): number {
  const digits = Math.round(value * 1e8);
  return digits / 1e8 === value ? digits / (1e8 * divisor) : value / divisor;
}

function allAbove(bound: number, numbers: Float64Array): boolean {
  for (let row = 0; row < numbers.length; row++) if (!(numbers[row] > bound && numbers[row] < Infinity)) return false;
  return true;
}

/** Reads a column of numbers. A blank spot gives NaN, and a quantity keeps its sign. */
export function amountReader(book: Book, candidate: Candidate): Source['read'] {
  const { name, column, divisor } = candidate;
  const numbersIn = book.numbers(column);
  const payoffs = book.given.get('payoff')?.column.index;
  const withUnit = remembering((text) => readAmount(name, text.replace(/,(?=\d\d?\D)/, '.')));
  const settle = (block: Block, row: number, number: number): number => {
    const text = block.text(row, column.index);
    if (text === '' && name === 'spot') return Number.NaN;
    // Legs bring their own strikes.
    if (text === '' && name === 'strike' && payoffs !== undefined && block.text(row, payoffs).includes('@'))
      return DEFAULT_SET.strike;
    if (text === '') throw new InputError(`${name} is empty`);
    const value = Number.isNaN(number) ? withUnit(text) : number;
    checkParameter(name, Number.isNaN(value) ? text : name === 'quantity' ? Math.abs(value) : value);
    return value;
  };
  const mayBeAnySize = name === 'rate' || name === 'dividend' || name === 'mu';
  return (block) => {
    const numbers = numbersIn(block);
    if (
      divisor === 1 &&
      allAbove(mayBeAnySize || name === 'quantity' ? -Infinity : 0, numbers) &&
      !(name === 'quantity' && numbers.includes(0))
    )
      return numbers;
    eachRow(book, candidate, block, (row) => {
      let value = numbers[row];
      if (divisor !== 1 && !block.text(row, column.index).includes('%'))
        value = isRatio(name) ? divided(value, divisor) : value / divisor;
      const isSound = Number.isFinite(value) && (value > 0 || mayBeAnySize || (value < 0 && name === 'quantity'));
      numbers[row] = isSound ? value : settle(block, row, value);
    });
    return numbers;
  };
}

export function largest(numbers: readonly number[]): number {
  return numbers.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}

const hasColumn = ({ header }: Book, names: RegExp) => header.columns.some(({ name }) => names.test(bareName(name)));

/** Beside other Greeks `gamma` is a broker's, unless the table is one of ours or was written for us. */
function judgeGamma(book: Book, { column }: Candidate, source: Source): Verdict {
  const hasGreeks = hasColumn(book, /^(?:delta|vega|theta|rho)$/);
  const isOurs = [...book.given].every(([name, other]) => !other || other.column.exact === name);
  if (hasColumn(book, /^(?:nu01|nu10)$/) || (isOurs && !hasGreeks)) return source;
  if (!hasGreeks || (isOurs && !book.given.has('gamma') && column.exact)) {
    const warning = `column "${column.name}" is read as risk aversion; if it is the Greek, set it aside with ${choosing('gamma', undefined)}`;
    return { ...source, warning };
  }
  return {
    unfit: `column "${column.name}" stands beside other Greeks, so it is not read as risk aversion; give that with --gamma, or ${choosing('gamma', column)}`,
  };
}

/** Whole numbers under a name such as `vol`, which may count contracts. */
function mayBeVolume({ name, column: { name: own, numbers, texts } }: Candidate): boolean {
  const isWhole = numbers.every(Number.isInteger) && !texts.some((text) => text.includes('%'));
  return name === 'sigma' && /^.{0,3}vol$/.test(bareName(own)) && isWhole;
}

/** Why a column of numbers with a usual name is likelier to be something else, if it is. */
function otherMeaning(book: Book, candidate: Candidate): string | undefined {
  const { name, numbers, texts } = candidate.column;
  const bare = bareName(name);
  if (bare === 'size') return 'the size of a contract';
  if (bare === 'x' && numbers[0] <= 1 && numbers.every((value, i) => value === numbers[0] + i)) return "a row's number";
  const inPercent = texts.some((text) => text.includes('%')) || candidate.divisor > 1;
  if (bare === 'v' && !inPercent && largest(numbers) > 1) return 'a value';
  if (bare === 'q' && !inPercent && (hasColumn(book, /^p$/) || largest(numbers) > LARGEST_YIELD)) return 'a price';
  return mayBeVolume(candidate) && (largest(numbers) > 100 || numbers.includes(0)) ? 'a volume' : undefined;
}

/** What a column may still be, when it is read as the parameter. */
function lesserMeaning({ name, column, divisor }: Candidate): string | undefined {
  const bare = bareName(column.name);
  if (divisor > 1 || column.texts.some((text) => text.includes('%'))) return undefined;
  if (bare === 'q' || bare === 'v') return 'a price';
  const isCash = name === 'dividend' && /^div(?:idend)?s?$/.test(bare) && largest(column.numbers) > LARGEST_YIELD;
  return isCash ? 'a cash amount, which belongs in exdiv' : undefined;
}

function judgeSize(candidate: Candidate, source: Source): Verdict {
  const { name, column, divisor } = candidate;
  if (!isRatio(name) || column.texts.some((text) => /%|bp/i.test(text))) return source;
  const sizes = column.numbers.map(Math.abs).sort((a, b) => a - b);
  // A few volatilities of a real book may be wild.
  const size = name === 'sigma' && divisor === 1 ? sizes[sizes.length >> 1] : sizes[sizes.length - 1];
  const isDoubtful =
    divisor === 1
      ? isUnlikely(name, size) || (mayBeVolume(candidate) && size > 1)
      : size > 0 && size < SMALLEST_PERCENTAGE[name === 'sigma' ? name : 'other'];
  if (!isDoubtful)
    return divisor === 1 ? source : { ...source, how: divisor === 100 ? 'in per cent' : 'in basis points' };
  const other =
    name === 'dividend'
      ? 'a cash amount, which belongs in exdiv'
      : bareName(column.name) === 'vol'
        ? 'a volume'
        : 'something else';
  return {
    doubt: `column "${column.name}" holds ${size}, which as ${name} could be ${size}% or ${divided(size, 0.01)}%; give ${choosing(name, column, '%')} for the first, ${choosing(name, column)} for the second, or ${choosing(name, undefined)} if it is ${other}`,
  };
}

export function judgeAmounts(book: Book, candidate: Candidate): Verdict {
  const { name, column, role, standing, divisor } = candidate;
  const source = { column, read: amountReader(book, candidate) };
  if (standing === 'chosen') return { ...source, how: divisor === 100 ? 'in per cent' : undefined };
  if (role === 'gamma') return judgeGamma(book, candidate, source);
  const lesser = lesserMeaning(candidate);
  const warning = `column "${column.name}" is read as ${name === 'dividend' ? 'the dividend yield' : name}; if it is ${lesser}, give ${choosing(name, undefined)}`;
  const warned = lesser ? { ...source, warning } : source;
  if (standing === 'exact') return warned;
  const isFit = (text: string) => /^[^a-z]*\d[^a-z]*(?:e[+-]?\d+|bps?)?$/i.test(text);
  const count = Math.max(
    column.numbers.length,
    column.texts.filter((text) => !Number.isNaN(readAmount(name, text))).length,
  );
  // `underlying` and `position` more often hold words, which are no numbers gone wrong.
  if (count === 0 && column.meanings.length > 1) return { unfit: undefined };
  if (!fits(candidate, count)) return misfit(candidate, isFit);
  if (standing === 'vague' && name === 'quantity' && column.numbers.includes(0))
    return misfit(candidate, (text) => Number(text) !== 0);
  const other = otherMeaning(book, candidate);
  if (other)
    return {
      unfit: `column "${column.name}" may be ${other}, so it is not read as ${name}; if it is ${name}, give ${waysToChoose(name, column)}`,
    };
  return judgeSize(candidate, warned);
}
