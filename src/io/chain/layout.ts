// Which column holds what, judged by the header's names and then by the cells beneath.

import { readContract } from '../../vocabulary/contracts.js';
import { readDate, readYearless, settle } from '../../vocabulary/dates.js';
import { type OptionType, readOptionType } from '../../vocabulary/values.js';
import { localNumber } from '../numbers.js';
import type { Row, UserTable } from '../user-table.js';
import { type Column, namedColumns, type Role } from './names.js';
import { groupBy } from './quote.js';

/** The columns of one option in a row: all of a stacked table's, or half of a side-by-side table's. Best name first. */
export interface Side {
  readonly columns: Partial<Record<Role, readonly Column[]>>;
  readonly type?: OptionType;
  /** True where only its place, left or right, suggests the type. */
  readonly byPosition?: boolean;
}

const SAMPLE = 200;

/** The ways in which exporters write that there is no value. */
export function isBlank(cell: string): boolean {
  return /^(?:[-–—−.?]*|#?n\/?a|#n\/a n\/a|nan|nat|null|none|nil|<empty>|<na>|\\n)$/i.test(cell);
}

export function isNumber(cell: string): boolean {
  return !Number.isNaN(localNumber(cell, 'point')) || !Number.isNaN(localNumber(cell, 'comma'));
}

const isDate = (cell: string) => settle(readDate(cell), 'mdy') !== undefined || readDate(cell).dmy !== undefined;
const isName = (cell: string) => readContract(cell) === undefined;

/** What some cell must be for a column to be of a kind whose name it shares with others. */
const CONTENTS: Partial<Record<Role, (cell: string) => boolean>> = {
  type: (cell) => readOptionType(cell) !== undefined,
  contract: (cell) => readContract(cell) !== undefined,
  expiry: (cell) => (isDate(cell) || readYearless(cell, 0) !== undefined) && isName(cell),
  date: isDate,
  traded: isDate,
  term: (cell) => isNumber(cell) && !isDate(cell),
  price: (cell) => isNumber(cell) && !isDate(cell),
  level: isNumber,
  underlying: (cell) => isName(cell) && !/^[\d,]*\.\d+$/.test(cell),
  side: (cell) => /^(buyer|writer)$/i.test(cell),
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

function fittingColumns(header: Row, rows: readonly Row[]): Column[] {
  const named = namedColumns(header.cells);
  const fitting = named.filter(({ index, role, name }) => {
    const fits = CONTENTS[role];
    const filled = rows.map(({ cells }) => cells[index] ?? '').filter((cell) => !isBlank(cell));
    if (!fits) return filled.length > 0 || ['bid', 'ask', 'strike'].includes(role);
    const stride = Math.ceil(filled.length / SAMPLE);
    const sample = filled.filter((_, i) => i % stride === 0);
    if (role !== 'underlying') return sample.some(fits);
    // `underlying` may hold the price, and `symbol` the contract.
    return sample.length > 0 && sample.every(fits) && (/secid/i.test(name) || !sample.every(isNumber));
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

function refuseRepeats(
  table: UserTable,
  header: Row,
  columns: readonly Column[],
  roles: readonly Role[],
  most: number,
): void {
  for (const role of roles) {
    const found = namesakes(columns, role);
    if (found.length <= most) continue;
    const names = found.map(({ name, index }) => `"${name}" (column ${index + 1})`).join(' and ');
    throw table.fault(header.line, `${names} each look like the ${role}; remove or rename all but the right one`);
  }
}

/** The sides of each row beneath the header. There are none where it heads something else, such as a stock's quote. */
export function findSides(table: UserTable, header: Row, rows: readonly Row[]): Side[] {
  const columns = fittingColumns(header, rows);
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
  refuseRepeats(table, header, columns, ['bid', 'ask', 'strike', 'term'], 1);
  // A lone `Calls` or `Puts` column heads a table of that type.
  const labels = new Set(columns.flatMap(({ role, type }) => (type && role !== 'price' ? type : [])));
  return [
    sideOf(
      columns.filter(({ role, type }) => !type || role !== 'price'),
      { type: labels.size === 1 ? [...labels][0] : undefined },
    ),
  ];
}
