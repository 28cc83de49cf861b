// Sorts a file's rows into headers, options and remarks.
import { InputError } from '../../errors.js';
import { type Contract, readContract } from '../../vocabulary/contracts.js';
import { type OptionType, readOptionType } from '../../vocabulary/values.js';
import type { Row, UserTable } from '../user-table.js';
import { withColumnsRenamed, withTiersJoined } from './headers.js';
import { findSides, isBlank, isHeader, isNumber, type Side } from './layout.js';
import { namedColumns, type Role } from './names.js';
import type { ChainOptions } from './quote.js';
import { type Section, sectionAfter } from './remarks.js';

type NumberReader = (row: Row, column: number) => number;

/** A header, or several alike, and how to read the rows beneath. */
interface Block {
  readonly header: Row;
  readonly sides: readonly Side[];
  readonly read: NumberReader;
}

/** One option's cells. */
export class Cells {
  constructor(
    private readonly table: UserTable,
    readonly row: Row,
    readonly side: Side,
    readonly read: NumberReader,
  ) {}

  name(role: Role): string | undefined {
    return this.side.columns[role]?.[0].name;
  }

  /** The filled cells of a kind, best name first. */
  texts(role: Role): string[] {
    return (this.side.columns[role] ?? [])
      .map(({ index }) => this.row.cells[index] ?? '')
      .filter((cell) => !isBlank(cell));
  }

  /** The number in the best-named column of a kind. NaN where there is no such column or the cell is blank. */
  number(role: Role): number {
    const column = this.side.columns[role]?.[0];
    const text = column && this.row.cells[column.index];
    if (!text || isBlank(text)) return Number.NaN;
    // Barchart writes the type after the strike.
    const value = this.read(
      role === 'strike'
        ? { ...this.row, cells: this.row.cells.with(column.index, text.replace(/(?<=\d)[CP]$/, '')) }
        : this.row,
      column.index,
    );
    if (Number.isNaN(value)) throw this.fault(`${column.name} must be a number, not "${text}"`);
    return value;
  }

  fault(message: string): InputError {
    return this.table.fault(this.row.line, message);
  }
}

export interface Entry {
  readonly cells: Cells;
  readonly section: Section;
  readonly contract?: Contract & { readonly symbol: string };
  readonly payoff: OptionType;
  readonly strike: number;
}

const MAX_ROWS = 250_000;
const PRICES: readonly Role[] = ['bid', 'ask', 'price'];
const NUMERIC: readonly Role[] = [...PRICES, 'strike', 'years', 'days', 'term', 'spot', 'level', 'forward'];
const NOT_AN_OPTION = /^(?:xx|ff|fut\w*|stk|stock|equity|index|ind|perp\w*|spot|underlying)$/i;
const TOTAL = /^(?:(?:grand |sub-?)?totals?|tot|sum|average|mean|count)\b/i;

function readRows(table: UserTable): Row[] {
  const rows: Row[] = [];
  // East Asian keyboards type letters and digits at full width.
  table.eachRow(
    ({ line, cells }) => rows.push({ line, cells: cells.map((cell) => cell.normalize('NFKC')) }) <= MAX_ROWS,
  );
  if (rows.length > MAX_ROWS)
    throw new InputError(`${table.path} has more than the limit of ${MAX_ROWS} rows; split it by date`);
  return rows;
}

function findBlocks(table: UserTable, rows: readonly Row[]): Map<Row, Block> {
  const beneath = new Map<string, { headers: Row[]; rows: Row[] }>();
  let group: { headers: Row[]; rows: Row[] } | undefined;
  for (const row of rows) {
    if (isHeader(row)) {
      const key = row.cells.join('\n');
      group = beneath.get(key) ?? { headers: [], rows: [] };
      beneath.set(key, group);
      group.headers.push(row);
    } else group?.rows.push(row);
  }
  return new Map(
    [...beneath.values()].flatMap(({ headers, rows }) => {
      const sides = findSides(table, headers[0], rows);
      const numeric = sides.flatMap(({ columns }) => NUMERIC.flatMap((role) => columns[role]?.[0].index ?? []));
      const read = table.numberReader(headers[0], numeric);
      return headers.map((header) => [header, { header, sides, read }]);
    }),
  );
}

/** Headings, totals and footers have no contract and no prices, or nothing but a label. */
function isRemark(row: Row, sides: readonly Cells[]): boolean {
  const filled = row.cells.filter(Boolean);
  if (TOTAL.test(filled[0]) || filled[0].startsWith('#')) return true;
  const isQuote = (cells: Cells) =>
    (filled.length > 1 &&
      (cells.texts('type').some(readOptionType) ||
        [...PRICES, 'strike' as const].some((role) => cells.texts(role).some(isNumber)))) ||
    cells.texts('contract').some(readContract);
  const isLabelled = filled.length === 2 && /^[a-z][a-z ]+:?$/i.test(row.cells[0]) && !readOptionType(row.cells[0]);
  return isLabelled || !sides.some(isQuote);
}

/** A cell too many or too few shifts the others into the wrong columns. */
function checkWidth(table: UserTable, { header, sides }: Block, { line, cells }: Row): void {
  const width = header.cells.length;
  const last = Math.max(...sides.flatMap(({ columns }) => NUMERIC.flatMap((role) => columns[role]?.[0].index ?? [])));
  if (cells.length > last && !cells.slice(width).some(Boolean)) return;
  const advice = cells.length > width ? '; a value that holds the delimiter needs quotation marks' : '';
  throw table.fault(
    line,
    `there are ${cells.length} cells but the header on line ${header.line} has ${width}${advice}`,
  );
}

function payoffOf(cells: Cells, contract: Contract | undefined, fallback?: OptionType): OptionType {
  const [written] = cells.texts('type');
  const column = cells.texts('type').map(readOptionType).find(Boolean);
  if (written && !column) throw cells.fault(`${cells.name('type')} must be call or put, not "${written}"`);
  if (column && contract?.type && column !== contract.type) {
    throw cells.fault(`${cells.name('type')} says ${column}, but the symbol is that of a ${contract.type}`);
  }
  const payoff = column ?? contract?.type ?? readOptionType(cells.texts('strike')[0]?.slice(-1) ?? '') ?? fallback;
  if (payoff) return payoff;
  throw cells.fault(
    cells.name('type')
      ? `${cells.name('type')} is empty`
      : 'nothing tells calls from puts: add a type column, or give --payoff',
  );
}

/** The option in some cells. There is none in the row of a future or a stock, or in an empty half of a row. */
function entryOf(cells: Cells, section: Section, fallback?: OptionType): Entry | undefined {
  const [contract] = cells.texts('contract').flatMap((symbol) => {
    const meaning = readContract(symbol);
    return meaning ? { symbol, ...meaning } : [];
  });
  if (cells.texts('type').some((text) => NOT_AN_OPTION.test(text))) return undefined;
  const column = cells.number('strike');
  const strike = Number.isNaN(column) ? contract?.strike : column;
  const isPlaced = cells.side.type && PRICES.some((role) => cells.texts(role).length > 0);
  if (!strike && !contract && !isPlaced && !cells.texts('type').some(readOptionType)) return undefined;
  if (strike === undefined) throw cells.fault('there is no strike');
  if (!(strike > 0)) throw cells.fault(`the strike must be above 0, not ${strike}`);
  return {
    cells,
    section,
    contract,
    strike,
    payoff: payoffOf(cells, contract, cells.side.type ?? section.type ?? fallback),
  };
}

function noQuotes(table: UserTable, rows: readonly Row[], blocks: readonly Block[]): InputError {
  if (rows.length === 0) return new InputError(`${table.path} is empty`);
  const block = blocks.find(({ sides }) => sides.length > 0);
  if (block) return table.fault(block.header.line, 'there are no options below the header');
  const named = rows
    .slice(0, 50)
    .map((row) => ({ row, columns: namedColumns(row.cells.filter((cell) => !readOptionType(cell))) }));
  const { row, columns } = named.reduce((best, next) => (next.columns.length > best.columns.length ? next : best));
  const lacking = (['strike', 'bid', 'ask'] as const).filter((role) => !columns.some((column) => column.role === role));
  const cause = lacking.length > 0 ? `no column is named ${lacking.join(', or ')}` : 'no column holds prices';
  return table.fault(
    row.line,
    `${cause}; a chain needs a header such as type,strike,expiry,bid,ask,spot, or --columns to give the file's own names, as --columns bid=Kauf,ask=Verkauf`,
  );
}

export function readEntries(table: UserTable, options: ChainOptions): { entries: Entry[]; remarks: Row[] } {
  const rows = withTiersJoined(withColumnsRenamed(readRows(table), options.columns));
  const blocks = findBlocks(table, rows);
  const [entries, remarks, others]: [Entry[], Row[], Row[]] = [[], [], []];
  let section: Section = {};
  let block: Block | undefined;
  for (const row of rows) {
    const headed = blocks.get(row);
    block = headed ?? block;
    if (headed?.sides.length) continue;
    const sides = block?.sides.map((side) => new Cells(table, row, side, (block as Block).read)) ?? [];
    if (!block || isRemark(row, sides)) {
      remarks.push(row);
      section = sectionAfter(section, row);
      continue;
    }
    checkWidth(table, block, row);
    const found = sides.flatMap((cells) => entryOf(cells, section, options.payoff) ?? []);
    if (found.length === 0) others.push(row);
    entries.push(...found);
  }
  if (entries.length === 0) throw noQuotes(table, rows, [...blocks.values()]);
  if (others.length > 0) {
    options.onWarning?.(`rows that name no option are left out: ${others.length}, the first on line ${others[0].line}`);
  }
  return { entries, remarks };
}
