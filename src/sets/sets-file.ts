// A user's table with a set in each row.
import { createHash } from 'node:crypto';
import { InputError } from '../errors.js';
import { unguardFormula } from '../io/formats/csv.js';
import { nearestName } from '../io/suggest.js';
import type { Cells, Column } from '../io/table.js';
import { type Row, type TableOptions, UserTable } from '../io/user-table.js';
import {
  checkParameter,
  DEFAULT_SET,
  isNumericParameter,
  isOptionalParameter,
  PARAMETER_NAMES,
  type ParameterName,
} from '../model/parameters.js';
import { textParameter } from './axis.js';

/** The header is looked for among this many rows. */
const HEADER_ROWS = 50;
/** Words that are one letter from a parameter without being a misspelling of it. */
const ORDINARY_WORDS =
  /^(date|late|rated|size|site|sid|slide|wide|slot|spx|sport|spy|m|u|m\d|payout|quality|quantile)$/i;

export interface SetsFile {
  readonly count: number;
  /** In `spot`, NaN stands for the strike. */
  readonly parameters: ReadonlyMap<ParameterName, Cells>;
  /** The columns that are not parameters. */
  readonly carried: readonly (Column & { readonly cells: Cells })[];
  /** Changes with the values in the file, but not with how it was saved. */
  readonly digest: string;
}

function parameterOf(cell: string): ParameterName | undefined {
  return PARAMETER_NAMES.find((name) => name === cell.toLowerCase() && !isOptionalParameter(name));
}

/** The parameter, out of the `absent` ones, that a column such as `sigam` or `Strike price` was meant to be. */
function meantParameter(cell: string, absent: readonly ParameterName[], unset: readonly ParameterName[]) {
  if (ORDINARY_WORDS.test(cell)) return undefined;
  const firstWord = cell.toLowerCase().split(/[\s_([]/)[0];
  return nearestName(cell, absent) ?? unset.find((name) => name === firstWord && absent.includes(name));
}

/** The first of the rows that name the most parameters. Titles and notes may stand above it. */
function findHeader(table: UserTable): Row {
  const rows: Row[] = [];
  table.eachRow((row) => rows.push(row) < HEADER_ROWS);
  if (rows.length === 0) throw new InputError(`${table.path} is empty`);
  const score = ({ cells }: Row) =>
    cells.reduce((sum, cell) => sum + (parameterOf(cell) ? 1000 : nearestName(cell, PARAMETER_NAMES) ? 1 : 0), 0);
  return rows.reduce((best, row) => (score(row) > score(best) ? row : best));
}

function checkHeader(table: UserTable, { line, cells }: Row, unset: readonly ParameterName[]): void {
  const present = cells.map(parameterOf);
  const absent = PARAMETER_NAMES.filter((name) => !present.includes(name) && !isOptionalParameter(name));
  cells.forEach((cell, column) => {
    const name = present[column];
    if (name && present.indexOf(name) < column) throw table.fault(line, `there are two columns for ${name}`);
    const meant = name ? undefined : meantParameter(cell, absent, unset);
    if (meant) {
      throw table.fault(
        line,
        `column "${cell}" looks like the parameter ${meant}; name it ${meant}, or something unlike it to carry it through`,
      );
    }
  });
  if (!present.some(Boolean)) {
    throw table.fault(
      line,
      `no column is named after a parameter; the header needs some of ${PARAMETER_NAMES.join(', ')}`,
    );
  }
}

/** Makes the function that reads and checks one column's cell of a row. */
function cellReader(
  header: Row,
  column: number,
  readNumber: (row: Row, column: number) => number,
): (row: Row) => number | string {
  const name = parameterOf(header.cells[column]);
  if (!name) return ({ cells }) => unguardFormula(cells[column] ?? '');
  if (!isNumericParameter(name)) {
    const known = new Map<string, string>();
    return ({ cells: { [column]: text = '' } }) => {
      const value = known.get(text) ?? textParameter(name, unguardFormula(text));
      known.set(text, value);
      return value;
    };
  }
  const payoffColumn = header.cells.findIndex((cell) => parameterOf(cell) === 'payoff');
  return (row) => {
    const text = row.cells[column] ?? '';
    if (text === '' && name === 'spot') return Number.NaN;
    // Legs bring their own strikes.
    if (text === '' && name === 'strike' && row.cells[payoffColumn]?.includes('@')) return DEFAULT_SET.strike;
    if (text === '') throw new InputError(`${name} is empty`);
    const value = readNumber(row, column);
    checkParameter(name, Number.isNaN(value) ? text : value);
    return value;
  };
}

/** A carried column is numeric only if no cell would be written differently, so that an id such as 007 stays text. */
function carriedColumn(name: string, texts: string[]): Column & { cells: Cells } {
  const isNumeric = texts.every(
    (text) => text === '' || (String(Number(text)) === text && Number.isFinite(Number(text))),
  );
  if (!isNumeric || texts.every((text) => text === '')) return { name, type: 'text', cells: texts };
  return { name, type: 'exact', cells: Float64Array.from(texts, (text) => (text === '' ? Number.NaN : Number(text))) };
}

function readColumns(table: UserTable, header: Row): (number | string)[][] {
  const numeric = [...header.cells.keys()].filter((column) => isNumericParameter(header.cells[column].toLowerCase()));
  const readNumber = table.numberReader(header, numeric);
  const readers = header.cells.map((_, column) => cellReader(header, column, readNumber));
  const columns = header.cells.map((): (number | string)[] => []);
  table.eachRow((row) => {
    const { line, cells } = row;
    // Files that were joined end to end repeat their header.
    if (line <= header.line || header.cells.every((name, column) => name === cells[column])) return;
    if (cells.slice(columns.length).some((cell) => cell !== '')) {
      throw table.fault(
        line,
        `there are ${cells.length} cells but the header has ${columns.length}; a value that holds the delimiter needs quotation marks`,
      );
    }
    try {
      for (let column = 0; column < columns.length; column++) columns[column].push(readers[column](row));
    } catch (error) {
      const { message } = error as Error;
      throw message.startsWith(`${table.path}, line`) ? error : table.fault(line, message);
    }
  });
  if (columns[0].length === 0) throw table.fault(header.line, 'there are no rows below the header');
  return columns;
}

/** Reads and checks a table of sets. `unset` are the parameters that nothing else gives a value. */
export function readSetsFile(path: string, options: TableOptions, unset: readonly ParameterName[]): SetsFile {
  const table = new UserTable(path, options, (cell) => parameterOf(cell) !== undefined);
  const header = findHeader(table);
  checkHeader(table, header, unset);
  const columns = readColumns(table, header);
  const parameters = new Map<ParameterName, Cells>();
  const carried: (Column & { cells: Cells })[] = [];
  const hash = createHash('sha256');
  header.cells.forEach((cell, column) => {
    const name = parameterOf(cell);
    const values = columns[column];
    if (cell === '' && values.every((value) => value === '')) return;
    const numbers = name && isNumericParameter(name) ? new Float64Array(values as number[]) : undefined;
    if (name) parameters.set(name, numbers ?? (values as string[]));
    else carried.push(carriedColumn(unguardFormula(cell) || `column_${column + 1}`, values as string[]));
    hash.update(JSON.stringify(name ?? cell)).update(numbers ?? JSON.stringify(values));
  });
  return { count: columns[0].length, parameters, carried, digest: hash.digest('hex') };
}
