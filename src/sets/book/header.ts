// A book's header, and enough of each column's cells to tell what it holds.
import { InputError } from '../../errors.js';
import { localNumber } from '../../io/numbers.js';
import { nearestName } from '../../io/suggest.js';
import type { Cell, Row } from '../../io/tables/block.js';
import type { Table } from '../../io/tables/table.js';
import { isOptionalParameter, PARAMETER_NAMES, type ParameterName } from '../../model/parameters.js';
import { readContract } from '../../vocabulary/contracts.js';
import { bareName, type Meaning, meaningsOf, type Role } from '../../vocabulary/names.js';
import { parameterNamed, readOptionWords } from '../../vocabulary/parameters.js';
import { readOptionType } from '../../vocabulary/values.js';
import { setBlocks } from './rows.js';

/** The header is looked for among this many rows. */
const HEADER_ROWS = 50;
/** How many cells tell what a column holds, if its name means something and if not. */
const SAMPLE_CELLS = 1000;
const GLIMPSE_CELLS = 100;
/** Words that are one letter from a parameter without being a misspelling of it. */
const ORDINARY_WORDS =
  /^(date|late|rated|size|site|sid|slide|wide|slot|spx|sport|spy|m|u|m\d|payout|quality|quantile)$/i;

export interface BookColumn {
  readonly index: number;
  readonly name: string;
  /** The parameter whose very name it has. */
  readonly exact?: ParameterName;
  readonly meanings: readonly Meaning[];
  /** Its first cells that are not blank. */
  readonly texts: readonly string[];
  /** Those of them that are numbers. */
  readonly numbers: readonly number[];
  readonly hasBlanks: boolean;
}

export interface Header {
  readonly row: Row;
  /** The titles and notes above it. */
  readonly titles: readonly Row[];
  readonly columns: readonly BookColumn[];
}

function exactParameter(cell: string): ParameterName | undefined {
  return PARAMETER_NAMES.find((name) => name === cell.toLowerCase());
}

const isNumber = (text: string) =>
  !Number.isNaN(localNumber(text, 'point')) || !Number.isNaN(localNumber(text, 'comma'));

/** A row of data may hold words that are also names, as `call` and the ticker `T` are, but it also holds numbers. */
function headerScore({ cells }: Row, chosen: readonly string[]): number {
  const weight = cells.some(isNumber) ? 0.01 : 1;
  let score = 0;
  for (const cell of cells.filter((text) => text !== '')) {
    if (exactParameter(cell) || chosen.includes(cell.toLowerCase())) score += 3 + weight;
    else if (readOptionType(cell)) continue;
    else if (parameterNamed(cell)) score += 3 * weight;
    else if (meaningsOf(cell).length > 0 || nearestName(cell, PARAMETER_NAMES)) score += weight;
  }
  return score;
}

/** Reads on until every wanted column has shown a cell, since one may be blank for thousands of rows. */
function sampleCells(table: Table, header: Row, wanted: readonly number[]) {
  const samples = header.cells.map(() => ({ cells: [] as Cell[], hasBlanks: false }));
  let rows = 0;
  for (const block of setBlocks(table, header)) {
    for (const column of rows === 0 ? samples.keys() : wanted) {
      const [sample, most] = [samples[column], wanted.includes(column) ? SAMPLE_CELLS : GLIMPSE_CELLS];
      for (let row = 0; row < block.length && sample.cells.length < most; row++) {
        const cell = block.cell(row, column);
        if (cell === '') sample.hasBlanks = true;
        else sample.cells.push(cell);
      }
    }
    rows += block.length;
    if (rows >= SAMPLE_CELLS && wanted.every((column) => samples[column].cells.length > 0)) break;
  }
  if (rows === 0) throw table.fault(header.line, 'there are no rows below the header');
  return samples;
}

/**
 * What the other names make of a name. Beside `rd`, `rf` is the foreign rate and not the riskless one. Beside a spot,
 * `X` is the strike and `v` the volatility, as in Haug's formulas.
 */
function meaningsAmong(names: readonly string[]): Meaning[][] {
  const meanings = names.map(meaningsOf);
  const has = (role: Role) => meanings.some((some) => some.some((meaning) => meaning.role === role));
  const roles = new Map<string, Role | false>([
    ['rf', has('domestic') && 'dividend'],
    ['x', has('spot') && 'strike'],
    ['v', has('spot') && 'volatility'],
  ]);
  return names.map((name, i) => {
    const role = roles.get(bareName(name));
    return role ? [{ role, rank: Infinity, divisor: meanings[i][0]?.divisor ?? 1 }] : meanings[i];
  });
}

/** Whatever its name, a column of calls and puts gives the payoff, and one of contracts' symbols what they say. */
function meaningsInCells(texts: readonly string[]): Meaning[] {
  const payoffs = texts.map((text) => readOptionWords(text).payoff);
  const isPayoff = payoffs.every(Boolean) && (texts.some((text) => text.length > 2) || new Set(payoffs).size > 1);
  const isSymbol = texts.length > 0 && texts.every((text) => readContract(text)?.strike);
  return isPayoff || isSymbol ? [{ role: isPayoff ? 'type' : 'contract', rank: Infinity, divisor: 1 }] : [];
}

/** Finds the first of the rows that name the most parameters. `chosen` are the columns that the user named. */
export function readHeader(table: Table, chosen: readonly string[]): Header {
  const head = table.head(table.grid.names ? 1 : HEADER_ROWS);
  if (head.length === 0) throw new InputError(`${table.name} is empty`);
  const names = chosen.flatMap((name) => [name, name.replace(/\s*%$/, '')]).map((name) => name.toLowerCase());
  const scores = head.map((row) => headerScore(row, names));
  const row = head[scores.indexOf(Math.max(...scores))];
  const meanings = meaningsAmong(row.cells);
  const wanted = [...row.cells.keys()].filter(
    (i) => meanings[i].length > 0 || names.includes(row.cells[i].toLowerCase()),
  );
  const samples = sampleCells(table, row, wanted);
  const read = table.numberReader(row, wanted);
  const numberOf = (cell: Cell) => {
    try {
      return typeof cell === 'number' ? cell : read({ line: 0, cells: [cell] }, 0);
    } catch {
      // It is a number under either decimal mark. If the column is used, reading it says so, with the line.
      return Math.min(localNumber(`${cell}`, 'point'), localNumber(`${cell}`, 'comma'));
    }
  };
  const columns = row.cells.map((name, index) => {
    const { cells, hasBlanks } = samples[index];
    const texts = cells.map(String);
    const exact = exactParameter(name);
    // C and P are also tickers.
    const isTicker =
      meanings[index].some(({ role }) => role === 'underlying') && texts.every((text) => text.length < 3);
    const shown = exact || isTicker ? [] : meaningsInCells(texts);
    const added = shown.filter(({ role }) => !meanings[index].some((meaning) => meaning.role === role));
    const numbers = cells.map(numberOf).filter(Number.isFinite);
    return { index, name, exact, meanings: [...meanings[index], ...added], texts, numbers, hasBlanks };
  });
  return { row, titles: head.slice(0, head.indexOf(row)), columns };
}

/**
 * The parameter that a column such as `sigam` or `sigma_20d` may have been meant to be. The table gives none of the
 * `absent` ones, and nothing gives the `unset` ones.
 */
export function meantParameter(cell: string, absent: readonly ParameterName[], unset: readonly ParameterName[]) {
  if (ORDINARY_WORDS.test(cell)) return undefined;
  const names = absent.filter((name) => !isOptionalParameter(name));
  const firstWord = cell.toLowerCase().split(/[\s_([]/)[0];
  return nearestName(cell, names) ?? names.find((name) => name === firstWord && unset.includes(name));
}
