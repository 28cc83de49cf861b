// Rewrites headers that cannot be read as they stand: those spread over several rows, and those with unknown names.
import { InputError } from '../../errors.js';
import { readOptionType } from '../../vocabulary/values.js';
import type { Row } from '../tables/block.js';
import { isHeader } from './layout.js';
import { namedColumns, type Role } from './names.js';

const MOST_TIERS = 3;
/** Kinds of column that give the same thing as another. */
const RIVALS: Partial<Record<Role, Role>> = { yield: 'dividend', isAmerican: 'exercise' };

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
export function* withTiersJoined(rows: Iterable<Row>): Generator<Row> {
  const isTier = ({ cells }: Row) => !cells.some((cell) => /^\d/.test(cell)) && !isWhole(cells);
  const tiers: Row[] = [];
  for (const row of rows) {
    if (!isTier(row)) {
      yield* tiers.splice(0);
      yield row;
      continue;
    }
    if (tiers.push(row) > MOST_TIERS) yield* tiers.splice(0, 1);
    const count = [2, MOST_TIERS].find((count) => count <= tiers.length && isWhole(joined(tiers.slice(-count))));
    if (count === undefined) continue;
    const cells = joined(tiers.splice(-count));
    yield* tiers.splice(0);
    yield { line: row.line, cells };
  }
  yield* tiers;
}

/** Gives each of the file's columns in `columns` the usual name that is its key, and hides its rivals for that name. */
export function* withColumnsRenamed(rows: Iterable<Row>, columns: Readonly<Record<string, string>>): Generator<Row> {
  const unknown = Object.keys(columns).find((name) => namedColumns([name]).length === 0);
  if (unknown !== undefined) {
    throw new InputError(`--columns knows no "${unknown}"; use names such as type, strike, expiry, bid, ask and spot`);
  }
  const choices = Object.entries(columns)
    .map(([usual, own]) => ({ usual, own: own.normalize('NFKC').trim().toLowerCase() }))
    .filter(({ own }) => own !== '');
  const usualName = (cell: string, { usual, own }: (typeof choices)[number]) =>
    cell.toLowerCase() === own ? usual : cell !== '' && `${cell.toLowerCase()}%` === own ? `${usual} %` : undefined;
  const meanings = (cells: string[]) => namedColumns(cells).map(({ role, type }) => `${RIVALS[role] ?? role} ${type}`);
  const taken = meanings(Object.keys(columns));
  const rename = (cell: string) =>
    choices.map((choice) => usualName(cell, choice)).find(Boolean) ??
    (meanings([cell]).some((meaning) => taken.includes(meaning)) ? '' : cell);
  let missing = choices;
  for (const row of rows) {
    const lacked = choices.filter((choice) => !row.cells.some((cell) => usualName(cell, choice)));
    if (lacked.length < missing.length) missing = lacked;
    const isNamed = choices.length > 0 ? lacked.length === 0 : taken.length > 0 && isHeader(row);
    yield isNamed ? { ...row, cells: row.cells.map(rename) } : row;
  }
  if (missing.length > 0)
    throw new InputError(`--columns names "${missing[0].own}", which is not in the file's header`);
}
