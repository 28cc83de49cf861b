// Rewrites headers that cannot be read as they stand: those spread over several rows, and those with unknown names.
import { InputError } from '../../errors.js';
import { readOptionType } from '../../vocabulary/values.js';
import type { Row } from '../user-table.js';
import { namedColumns, type Role } from './names.js';

const MOST_TIERS = 3;

const names = (cells: readonly string[], ...roles: Role[]) =>
  namedColumns(cells.filter((cell) => !readOptionType(cell))).some(({ role }) => roles.includes(role));
const isWhole = (cells: readonly string[]) => names(cells, 'strike', 'contract') && names(cells, 'bid', 'ask');

/** A heading such as `Calls` holds for the empty cells to its right, as a merged cell does. */
function typeAbove(tiers: readonly Row[], column: number): string | undefined {
  return tiers.map(({ cells }) => readOptionType(cells.slice(0, column + 1).findLast(Boolean) ?? '')).find(Boolean);
}

function joined(tiers: readonly Row[]): string[] {
  return Array.from({ length: Math.max(...tiers.map(({ cells }) => cells.length)) }, (_, column) => {
    const name = tiers.map(({ cells }) => cells[column]).findLast((cell) => cell && !readOptionType(cell)) ?? '';
    const type = names([name], 'bid', 'ask') && typeAbove(tiers, column);
    return type ? `${type} ${name}` : name;
  });
}

/** Joins a header whose strike and prices are named on different rows, as in a pivot table. */
export function withTiersJoined(rows: readonly Row[]): Row[] {
  const isTier = ({ cells }: Row) => !cells.some((cell) => /^\d/.test(cell)) && !isWhole(cells);
  const result: Row[] = [];
  let run = 0;
  for (const row of rows) {
    result.push(row);
    run = isTier(row) ? run + 1 : 0;
    for (let count = 2; count <= Math.min(run, MOST_TIERS); count++) {
      const cells = joined(result.slice(-count));
      if (!isWhole(cells)) continue;
      result.splice(-count, count, { line: row.line, cells });
      run = 0;
    }
  }
  return result;
}

/** Gives each of the file's columns in `columns` the usual name that is its key, and hides its rivals for that name. */
export function withColumnsRenamed(rows: Row[], columns: Readonly<Record<string, string>> = {}): Row[] {
  const usual = new Map(Object.entries(columns).map(([name, own]) => [own.normalize('NFKC').toLowerCase(), name]));
  if (usual.size === 0) return rows;
  const unknown = Object.keys(columns).find((name) => namedColumns([name]).length === 0);
  if (unknown !== undefined) {
    throw new InputError(`--columns knows no "${unknown}"; use names such as type, strike, expiry, bid, ask and spot`);
  }
  const meanings = (cells: string[]) => namedColumns(cells).map(({ role, type }) => `${role} ${type}`);
  const taken = meanings([...usual.values()]);
  const rename = (cell: string) =>
    usual.get(cell.toLowerCase()) ?? (meanings([cell]).some((meaning) => taken.includes(meaning)) ? '' : cell);
  const lackedBy = ({ cells }: Row) =>
    [...usual.keys()].filter((own) => !cells.some((cell) => cell.toLowerCase() === own));
  const lacked = rows.map(lackedBy);
  const [missing] = lacked.reduce((a, b) => (b.length < a.length ? b : a), [...usual.keys()]);
  if (missing !== undefined) throw new InputError(`--columns names "${missing}", which is not in the file's header`);
  return rows.map((row, i) => (lacked[i].length === 0 ? { ...row, cells: row.cells.map(rename) } : row));
}
