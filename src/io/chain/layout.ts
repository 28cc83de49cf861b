// Which column holds what, judged by the header's names and then by the cells beneath.
import { groupBy } from '../../groups.js';
import { readContract } from '../../vocabulary/contracts.js';
import { readDate, readYearless, settle } from '../../vocabulary/dates.js';
import { bareName } from '../../vocabulary/names.js';
import { readOptionWords } from '../../vocabulary/parameters.js';
import { type OptionType, readExercise, readOptionType, readTenor, readTruth } from '../../vocabulary/values.js';
import { localNumber } from '../numbers.js';
import type { Row } from '../tables/block.js';
import type { Table } from '../tables/table.js';
import { type Column, namedColumns, type Role } from './names.js';

/** The columns of one option in a row: all of a stacked table's, or half of a side-by-side table's. Best name first. */
export interface Side {
  readonly columns: Partial<Record<Role, readonly Column[]>>;
  readonly type?: OptionType;
  /** True where only its place, left or right, suggests the type. */
  readonly byPosition?: boolean;
}

/** For each column, some of its filled cells. */
export type Samples = readonly (readonly string[] | undefined)[];

/** A yield is seldom above this, and a cash dividend or a percentage often is. */
export const LARGEST_YIELD = 0.2;

/** The ways in which exporters write that there is no value. */
export function isBlank(cell: string): boolean {
  return /^(?:[-–—−.?]*|#?n\/?a|#n\/a n\/a|nan|nat|null|none|nil|<empty>|<na>|\\n)$/i.test(cell);
}

export function isNumber(cell: string): boolean {
  return !Number.isNaN(localNumber(cell, 'point')) || !Number.isNaN(localNumber(cell, 'comma'));
}

export const isDate = (cell: string) => settle(readDate(cell), 'mdy') !== undefined || readDate(cell).dmy !== undefined;
export const isTenor = (cell: string) => !Number.isNaN(readTenor(cell));
const isName = (cell: string) => readContract(cell) === undefined;

/** The size of a number under the decimal mark that makes it least. */
export function sizeOf(cell: string): number {
  const readings = [localNumber(cell, 'point'), localNumber(cell, 'comma')].filter((value) => !Number.isNaN(value));
  return readings.length > 0 ? Math.min(...readings.map(Math.abs)) : Number.NaN;
}

/** `C` and `Put`, and the type in `American Call`. */
export function typeIn(cell: string): OptionType | undefined {
  return readOptionType(cell) ?? readOptionType((cell.length < 40 && readOptionWords(cell).payoff) || '');
}

/** A truth value, or the sign of a payoff. */
export function truthIn(cell: string): boolean | undefined {
  return /^-1(?:[.,]0+)?$/.test(cell) ? false : readTruth(cell);
}

type Test = (sample: readonly string[], column: Column) => boolean;

const some =
  (fits: (cell: string) => unknown): Test =>
  (sample) =>
    sample.some(fits);
const most =
  (fits: (cell: string) => unknown): Test =>
  (sample) =>
    sample.filter(fits).length > sample.length / 2;
const isTruth = most((cell) => truthIn(cell) !== undefined);
/** `Call` alone more often heads the calls' prices. */
const isMark: Test = (sample, column) =>
  column.rank < 2 ? isTruth(sample, column) : sample.every((cell) => truthIn(cell) !== undefined);
const isYield: Test = (sample, column) =>
  most((cell) => cell.includes('%') || sizeOf(cell) / column.divisor < LARGEST_YIELD)(sample, column);

/** What its cells must be for a column to be of a kind whose name it shares with others. */
const CONTENTS: Partial<Record<Role, Test>> = {
  type: some(typeIn),
  isCall: isMark,
  isPut: isMark,
  contract: some(readContract),
  expiry: some((cell) => (isDate(cell) || readYearless(cell, 0) !== undefined) && isName(cell)),
  date: some(isDate),
  traded: some(isDate),
  term: some((cell) => (isNumber(cell) && !isDate(cell)) || isTenor(cell)),
  price: some((cell) => isNumber(cell) && !isDate(cell)),
  level: some(isNumber),
  // `underlying` may hold the price, and `symbol` or `optionroot` the contract.
  underlying: (sample, { name }) =>
    sample.every((cell) => isName(cell) && !/^[\d,]*\.\d+$/.test(cell)) &&
    (/secid/i.test(name) || !sample.every(isNumber)),
  root: (sample) => sample.every(isName),
  // `Interest` may be the second line of `Open Interest`.
  rate: (sample, { name }) => bareName(name) !== 'interest' || !sample.every((cell) => /^[\d,]+$/.test(cell)),
  dividend: (sample, column) => /yield|yld|rate|^dividend$/i.test(column.name) || isYield(sample, column),
  // A screener's `Yield` is each option's own.
  yield: (sample, column) =>
    isYield(sample, column) && (column.rank > 0 || new Set(sample).size <= Math.max(1, sample.length / 2)),
  side: some((cell) => /^(buyer|writer)$/i.test(cell)),
  // A `style` of AM and PM is that of settlement.
  exercise: most((cell) => cell !== 'AM' && readExercise(cell)),
  isAmerican: isTruth,
  exdiv: some((cell) => cell.includes('@')),
};

export function isHeader({ cells }: Row): boolean {
  // Quotes far outnumber headers, and a number is the quickest sign of one.
  if (cells.filter((cell) => /^-?[\d.,]+$/.test(cell)).length > 1) return false;
  const columns = namedColumns(cells);
  const indexes = (...roles: Role[]) => columns.filter(({ role }) => roles.includes(role)).map(({ index }) => index);
  const prices = indexes('bid', 'ask', 'price');
  const names = columns.filter(({ role, type }) => role === 'strike' || (role === 'contract' && !type));
  return (
    names.some((name) => prices.some((index) => index !== name.index)) ||
    indexes('bid').length + indexes('ask').length > 3
  );
}

function fittingColumns(header: Row, samples: Samples): Column[] {
  const fitting = namedColumns(header.cells).flatMap((column): Column | [] => {
    const sample = samples[column.index] ?? [];
    if (sample.length === 0) return ['bid', 'ask', 'strike'].includes(column.role) ? column : [];
    if (column.role === 'type' && sample.every((cell) => /^(?:american|european)$/i.test(cell))) {
      return { ...column, role: 'exercise' };
    }
    // The sign of a payoff is 1 for a call.
    const isSign = /^(?:cp|call|(?:opt\w*)?type)/.test(bareName(column.name)) && sample.includes('-1');
    if (column.role === 'type' && isSign && isTruth(sample, column)) return { ...column, role: 'isCall' };
    // One letter may stand for anything, as `s` does for a status.
    if (/^[sfr]$/i.test(column.name) && !sample.some((cell) => /\d/.test(cell))) return [];
    if (CONTENTS[column.role]?.(sample, column) === false) return [];
    return column.role === 'yield' ? { ...column, role: 'dividend', rank: column.rank + 1000 } : column;
  });
  return fitting.sort((a, b) => a.rank - b.rank);
}

/** The best-named columns of a kind that no name ties to calls or puts: two of them in a side-by-side table. */
function namesakes(columns: readonly Column[], role: Role): Column[] {
  const plain = columns.filter((column) => column.role === role && !column.type);
  return plain.filter(({ rank }) => rank === plain[0].rank);
}

function sideOf(columns: readonly Column[], rest: Omit<Side, 'columns'> = {}): Side {
  return {
    ...rest,
    columns: Object.fromEntries(groupBy(columns, ({ role }) => role).map((group) => [group[0].role, group])),
  };
}

/** Two sides where the header has each price twice: the first of every repeated name is the left side's. */
function sidesByPosition(columns: readonly Column[]): Side[] {
  const groups = groupBy(columns, ({ role, rank, type }) => `${role} ${rank} ${type}`);
  const labelled = columns.filter(({ type }) => type).sort((a, b) => a.index - b.index);
  const types: OptionType[] = labelled[0]?.type === 'put' ? ['put', 'call'] : ['call', 'put'];
  return types.map((type, position) => {
    const own = groups.map((group) => group[position] ?? group[0]).filter((column) => (column.type ?? type) === type);
    return sideOf(own, { type, byPosition: true });
  });
}

function refuseRepeats(table: Table, header: Row, columns: readonly Column[], roles: readonly Role[]): void {
  for (const role of roles) {
    const found = namesakes(columns, role);
    if (found.length <= 1) continue;
    const names = found.map(({ name, index }) => `"${name}" (column ${index + 1})`).join(' and ');
    throw table.fault(
      header.line,
      `${names} each look like the ${role}; remove or rename all but the right one, or name it with --columns`,
    );
  }
}

/** The sides of each row beneath the header. There are none where it heads something else, such as a stock's quote. */
export function findSides(table: Table, header: Row, samples: Samples): Side[] {
  const columns = fittingColumns(header, samples);
  const has = (role: Role, type?: OptionType) => columns.some((column) => column.role === role && column.type === type);
  if (!columns.some(({ role }) => role === 'strike' || role === 'contract')) return [];
  const quoted = columns.some(({ role }) => role === 'bid' || role === 'ask')
    ? (['bid', 'ask'] as const)
    : (['price'] as const);
  if (!quoted.some((role) => has(role))) {
    const types = (['call', 'put'] as const).filter((type) => quoted.some((role) => has(role, type)));
    return types.map((type) =>
      sideOf(
        columns.filter((column) => (column.type ?? type) === type),
        { type },
      ),
    );
  }
  if (quoted.every((role) => namesakes(columns, role).length === 2) && namesakes(columns, 'type').length !== 1) {
    return sidesByPosition(columns);
  }
  refuseRepeats(table, header, columns, ['bid', 'ask', 'strike', 'term']);
  // A lone `Calls` or `Puts` column heads a table of that type.
  const labels = new Set(columns.flatMap(({ role, type }) => (type && role !== 'price' ? type : [])));
  return [
    sideOf(
      columns.filter(({ role, type }) => !type || role !== 'price'),
      { type: labels.size === 1 ? [...labels][0] : undefined },
    ),
  ];
}
