// The values that one parameter takes.
import { InputError } from '../errors.js';
import { plainNumber } from '../io/numbers.js';
import { checkParameter, isNumericParameter, type ParameterName } from '../model/parameters.js';
import type { Distribution } from '../sampling/distributions.js';
import { isRatio, readAmount, textParameter } from '../vocabulary/parameters.js';

export const MAX_SETS = 1e10;

/**
 * A value; a list, as an array or with commas; `lin:A:B:N` or `log:A:B:N`, alone or within a list; or a distribution:
 * `lin:A:B`, `log:A:B`, `normal:MEAN:SD` or `normal:MEAN:SD:LOW:HIGH`. `lin:` may be left out. A number may be
 * `20%` where it is a ratio, and `3m` where it is a time.
 */
export type AxisValue = number | string | readonly (number | string)[];

export interface Points<Value = number | string> {
  readonly kind: 'points';
  readonly count: number;
  at(position: number): Value;
  /** The positions of the least and greatest number, or of each text. */
  readonly extremes: readonly number[];
  readonly log: boolean;
  /** The axis as a spec would give it, the same however it was typed. */
  readonly written: AxisValue;
}

export interface Draws {
  readonly kind: 'draws';
  readonly distribution: Distribution;
  readonly log: boolean;
  readonly written: string;
}

export type Axis = Points | Draws;

type Check = (value: number) => void;

/** A value, or the evenly spaced values of a range. */
interface Run {
  readonly count: number;
  at(position: number): number;
  readonly written: number | string;
}

function formsOf(name: string): string {
  const units = isRatio(name) ? ' such as 0.2 or 20%' : name === 'maturity' ? ' of years or a term such as 30d' : '';
  return `a number${units}, a list such as 0.1,0.2, or a range such as lin:0.1:0.6:32 or log:0.01:10:32`;
}

export function itemsOf(name: string, value: AxisValue): (number | string)[] {
  const items = [value]
    .flat()
    .flatMap((item): (number | string)[] =>
      typeof item === 'string' ? item.replace(/^\s*\[(.*)\]\s*$/, '$1').split(',') : [item],
    );
  if (items.length === 0) throw new InputError(`${name} has no values`);
  return items.map((item) => (typeof item === 'string' ? item.trim() : item));
}

/** Splits `lin:0.1:0.6:32` into its word and the rest, of which the first `amounts` are values and not a count. */
function partsOf(item: number | string): { word: string; texts: string[]; amounts: number } {
  const texts = String(item).split(':');
  const word = /^\s*[a-z]+\s*$/i.test(texts[0]) ? texts.splice(0, 1)[0].trim().toLowerCase() : 'lin';
  return { word, texts, amounts: word === 'normal' ? texts.length : 2 };
}

function formOf(name: string, item: number | string): [string, number[]] {
  const { word, texts, amounts } = partsOf(item);
  return [word, texts.map((text, i) => (i < amounts ? readAmount(name, text) : plainNumber(text)))];
}

/** Writes a unit, such as `d`, after each plain number of an axis. */
export function withUnit(value: AxisValue, unit: string): AxisValue {
  if (unit === '') return value;
  return itemsOf('an axis', value).map((item) => {
    const { word, texts, amounts } = partsOf(item);
    const marked = texts.map((text, i) => (i < amounts && !Number.isNaN(plainNumber(text)) ? text + unit : text));
    return (texts.length === 1 ? marked : [word, ...marked]).join(':');
  });
}

function checkEnds(name: string, item: number | string, check: Check): void {
  const [word, [from, to]] = formOf(name, item);
  check(from);
  check(to);
  if (word === 'log' && !(from > 0 && to > 0)) throw new InputError(`${name}: both ends of ${item} must be above 0`);
}

/** Points are rounded to the digits that are sure, so that 0.3 is not 0.30000000000000004. */
function spacing(word: string, from: number, to: number, last: number): (position: number) => number {
  if (word === 'log') return (i) => Number((from ** (1 - i / last) * to ** (i / last)).toPrecision(14));
  const places = 14 - Math.floor(Math.log10(Math.max(Math.abs(from), Math.abs(to))));
  const cancels = from * to < 0 && places >= 0 && places <= 100;
  return (i) => {
    const x = from * ((last - i) / last) + to * (i / last);
    return Number(cancels ? x.toFixed(places) : x.toPrecision(15)) + 0;
  };
}

function parseRun(name: string, item: number | string, check: Check): Run {
  const [word, numbers] = formOf(name, item);
  const value = typeof item === 'number' ? item : readAmount(name, String(item));
  if (Number.isFinite(value)) {
    check(value);
    return { count: 1, at: () => value, written: value };
  }
  if ((word !== 'lin' && word !== 'log') || numbers.length !== 3 || numbers.some(Number.isNaN)) {
    throw new InputError(`${name} must be ${formsOf(name)}, not "${item}"`);
  }
  const [from, to, count] = numbers;
  if (count > MAX_SETS)
    throw new InputError(`${name}: ${item} has more points than the limit of ${MAX_SETS.toExponential()}`);
  if (!Number.isInteger(count) || count < (from === to ? 1 : 2)) {
    throw new InputError(
      `${name}: the last number of ${item} counts the points, both ends included, and is not a step, so it must be a whole number from 2`,
    );
  }
  checkEnds(name, item, check);
  const between = spacing(word, from, to, count - 1);
  return {
    count,
    at: (i) => (i === 0 ? from : i === count - 1 ? to : between(i)),
    written: [word, ...numbers].join(':'),
  };
}

/** Reads a list or range of numbers, such as the times of a surface. `check` throws on a value that is not allowed. */
export function parseNumbers(name: string, value: AxisValue, check: Check): Points<number> {
  const runs = itemsOf(name, value).map((item) => parseRun(name, item, check));
  const starts = [0];
  for (const run of runs) starts.push(starts[starts.length - 1] + run.count);
  const at = (position: number): number => {
    let low = 0;
    for (let high = runs.length - 1; low < high; ) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= position) low = middle;
      else high = middle - 1;
    }
    return runs[low].at(position - starts[low]);
  };
  const ends = runs.flatMap((_, i) => [starts[i], starts[i + 1] - 1]).sort((a, b) => at(a) - at(b));
  return {
    kind: 'points',
    count: starts[runs.length],
    at,
    extremes: [...new Set([ends[0], ends[ends.length - 1]])],
    log: runs.every(({ written }) => String(written).startsWith('log')),
    written: runs.length === 1 ? runs[0].written : runs.map(({ written }) => written),
  };
}

function accepts(check: Check, value: number): boolean {
  try {
    check(value);
    return true;
  } catch {
    return false;
  }
}

function parseDistribution(name: string, item: number | string, check: Check): Distribution | undefined {
  const [word, numbers] = formOf(name, item);
  if (numbers.some(Number.isNaN)) return undefined;
  if ((word === 'lin' || word === 'log') && numbers.length === 2) {
    checkEnds(name, item, check);
    if (numbers[0] >= numbers[1]) throw new InputError(`${name}: ${item} must go from a lower number to a higher one`);
    return { kind: word === 'lin' ? 'uniform' : 'log-uniform', low: numbers[0], high: numbers[1] };
  }
  if (word !== 'normal') return undefined;
  // A parameter that cannot be negative is drawn from the positive part of the distribution.
  const [mean, sd, low = accepts(check, -1) ? -Infinity : Number.MIN_VALUE, high = Infinity] = numbers;
  if ((numbers.length !== 2 && numbers.length !== 4) || !(sd > 0 && low <= mean && mean <= high && low < high)) {
    throw new InputError(
      `${name}: ${item} must be normal:MEAN:SD or normal:MEAN:SD:LOW:HIGH, with SD above 0 and a mean within the bounds`,
    );
  }
  for (const bound of numbers.slice(2)) check(bound);
  return { kind: 'normal', mean, sd, low, high };
}

/** Reads and checks the values of a parameter. */
export function parseAxis(name: ParameterName, value: AxisValue): Axis {
  const items = itemsOf(name, value);
  if (!isNumericParameter(name)) {
    const texts = items.map((item) => textParameter(name, item));
    const written = texts.length === 1 ? texts[0] : texts;
    const extremes = [...texts.keys()].slice(0, 4);
    return { kind: 'points', count: texts.length, at: (position) => texts[position], extremes, log: false, written };
  }
  const check = (x: number) => checkParameter(name, x);
  const distribution = items.length === 1 ? parseDistribution(name, items[0], check) : undefined;
  if (!distribution) return parseNumbers(name, value, check);
  return {
    kind: 'draws',
    distribution,
    log: distribution.kind === 'log-uniform',
    written: formOf(name, items[0]).flat().join(':'),
  };
}
