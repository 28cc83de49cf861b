// A column that might give a parameter, and what its cells say of that.
import type { Cells } from '../../io/table.js';
import type { Block } from '../../io/tables/block.js';
import type { Table } from '../../io/tables/table.js';
import type { ParameterName } from '../../model/parameters.js';
import type { Role } from '../../vocabulary/names.js';
import { isRatio } from '../../vocabulary/parameters.js';
import { readTruth } from '../../vocabulary/values.js';
import type { ResolvedSpec } from '../spec.js';
import type { BookColumn, Header } from './header.js';

export interface Candidate {
  readonly name: ParameterName;
  readonly column: BookColumn;
  readonly role: Role;
  /** 100 where the header or the user says that its numbers are in per cent. */
  readonly divisor: number;
  /**
   * - `chosen`: by `--columns`, so it is read whatever it holds.
   * - `exact`: it has the parameter's own name.
   * - `usual`: it is read if most of its cells fit, and a row that does not is refused.
   * - `vague`: its name has other uses, so it is read only if all of its cells fit.
   */
  readonly standing: 'chosen' | 'exact' | 'usual' | 'vague';
}

/** A column that gives a parameter. */
export interface Source {
  readonly column: BookColumn;
  /** How it is read, where that is worth saying: `in days`. */
  readonly how?: string;
  readonly warning?: string;
  /** Throws an InputError that names the line of a bad cell. */
  read(block: Block): Cells;
}

/** `unfit` leaves the parameter to its default, and says why if that is worth saying. A `doubt` stops the run. */
export type Verdict = Source | { readonly unfit: string | undefined } | { readonly doubt: string };

/** What judging a candidate may look at. */
export interface Book {
  readonly table: Table;
  readonly header: Header;
  readonly spec: ResolvedSpec;
  /** The candidates for the valuation date that `--columns` leaves, best first. */
  readonly dates: readonly Pick<Candidate, 'column' | 'standing'>[];
  /** The parameters that other columns, flags or keys have given so far. */
  readonly given: ReadonlyMap<ParameterName, Source | undefined>;
  /** Makes a reader that gives NaN for a cell that is not a number. */
  numbers(column: BookColumn): (block: Block) => Float64Array;
}

/** Whether enough of the column's cells fit, if `count` of them do. */
export function fits({ column, standing }: Candidate, count: number): boolean {
  if (standing === 'chosen' || standing === 'exact') return true;
  const { length } = column.texts;
  return count > 0 && (standing === 'vague' ? count === length && !column.hasBlanks : 2 * count >= length);
}

/** What a column of these names would have had to hold. */
const WANTED: Partial<Record<ParameterName, string>> = {
  exercise: ' and not european or american',
  exdiv: ' and not amount@years',
};

/** The verdict on a column of which too few cells fit. A vague name over cells that never fit is not worth a word. */
export function misfit({ name, column, standing }: Candidate, isFit: (text: string) => boolean): Verdict {
  const odd = column.texts.find((text) => !isFit(text));
  if (standing === 'vague' && !column.texts.some(isFit)) return { unfit: undefined };
  return {
    unfit: `column "${column.name}" is ${column.exact === name ? 'only carried through' : `not read as ${name}`}, since it holds ${odd === undefined ? 'blanks' : `"${odd.slice(0, 40)}"`}${WANTED[name] ?? ''}`,
  };
}

/** The flag that makes `column` give `name`, as it would be typed in a shell. */
export function choosing(name: string, column: BookColumn | undefined, unit = ''): string {
  const pair = `${name}=${column?.name ?? ''}${unit}`;
  return `--columns ${/^[\w=%./-]*$/.test(pair) ? pair : `"${pair}"`}`;
}

/** The flags of which one makes `column` give `name`, where its cells leave a unit or a coding open. */
export function waysToChoose(name: ParameterName, column: BookColumn): string {
  const { texts, numbers } = column;
  const isNumeric = numbers.length === texts.length;
  const isTruth = texts.every((text) => readTruth(text) !== undefined);
  const keys =
    name === 'maturity' && isNumeric
      ? ['years', 'months', 'days']
      : name === 'payoff' && isTruth
        ? ['is_call', 'is_put']
        : [name];
  const flags = keys.map((key) => choosing(key, column));
  if (isRatio(name) && numbers.some((value) => Math.abs(value) >= 1))
    flags.push(`${choosing(name, column, '%')} for per cent`);
  return flags.join(', ').replace(/, (?=--[^,]*$)/, ' or ');
}
