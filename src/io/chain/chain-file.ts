// A chain's rows, sorted into headers, options and remarks. The file is read again for each pass, and never held.
import { InputError } from '../../errors.js';
import { readContract } from '../../vocabulary/contracts.js';
import { findDate } from '../../vocabulary/dates.js';
import { readOptionType } from '../../vocabulary/values.js';
import { paced } from '../pause.js';
import type { Row } from '../tables/block.js';
import { openTable } from '../tables/open.js';
import type { Table } from '../tables/table.js';
import { Cells, type Layout, RowFault } from './cells.js';
import { withColumnsRenamed, withTiersJoined } from './headers.js';
import { findSides, isBlank, isHeader, isNumber, type Samples, typeIn } from './layout.js';
import { namedColumns, type Role } from './names.js';
import type { ChainOptions } from './quote.js';
import { detached } from './quote-store.js';
import { type Section, sectionAfter } from './remarks.js';

const MAX_ROWS = 250_000;
const MOST_REMARKS = 2000;
const SAMPLE = 200;
export const PRICES: readonly Role[] = ['bid', 'ask', 'price'];
const NUMERIC: readonly Role[] = [...PRICES, 'strike', 'years', 'days', 'term', 'spot', 'level', 'forward'];
const TOTAL = /^(?:(?:grand |sub-?)?totals?|tot|sum|average|mean|count)\b/i;
/** A spreadsheet's `#N/A` and `#REF!` are no comments. */
const COMMENT = /^#(?!N\/A|[A-Z\d/]+[!?]$)/;

/** A row beneath a header that is no remark. */
export interface OptionRow {
  readonly sides: readonly Cells[];
  readonly section: Section;
}

/** Some of each column's filled cells, drawn evenly from all of them and the same on every run. */
class Sampler {
  readonly samples: string[][] = [];
  private readonly counts: number[] = [];

  add({ cells }: Row): void {
    cells.forEach((cell, column) => {
      if (isBlank(cell)) return;
      const count = (this.counts[column] ?? 0) + 1;
      const place = count <= SAMPLE ? count - 1 : Math.floor(((count * count * Math.SQRT2) % 1) * count);
      this.counts[column] = count;
      this.samples[column] ??= [];
      if (place < SAMPLE) this.samples[column][place] = detached(cell);
    });
  }
}

/** Headings, totals and footers have no contract and no prices, or nothing but a label. */
function isRemark(row: Row, sides: readonly Cells[]): boolean {
  const filled = row.cells.filter(Boolean);
  if (filled.length === 0 || TOTAL.test(filled[0]) || COMMENT.test(filled[0])) return true;
  const isQuote = (cells: Cells) =>
    (filled.length > 1 &&
      (cells.texts('type').some(typeIn) ||
        [...PRICES, 'strike' as const].some((role) => cells.texts(role).some(isNumber)))) ||
    cells.texts('contract').some(readContract);
  const isLabelled = filled.length === 2 && /^[a-z][a-z -]+:?$/i.test(row.cells[0]) && !typeIn(row.cells[0]);
  return isLabelled || !sides.some(isQuote);
}

/** A row that fills the table's width and says nothing that a heading would is a quote gone wrong. */
function isGarbled({ cells }: Row, { header, sides }: Layout): boolean {
  const filled = cells.filter((cell) => !isBlank(cell));
  const isHeading = TOTAL.test(filled[0]) || namedColumns(filled).length > 1 || findDate(filled[0] ?? '');
  return sides.length > 0 && cells.length === header.cells.length && filled.length > 0.7 * cells.length && !isHeading;
}

/** A cell too many or too few shifts the others into the wrong columns. */
function widthFault({ header, sides }: Layout, { line, cells }: Row): RowFault | undefined {
  const width = header.cells.length;
  if (cells.length === width) return undefined;
  const last = Math.max(...sides.flatMap(({ columns }) => NUMERIC.flatMap((role) => columns[role]?.[0].index ?? [])));
  if (cells.length > last && !cells.slice(width).some(Boolean)) return undefined;
  const advice = cells.length > width ? '; a value that holds the delimiter needs quotation marks' : '';
  return new RowFault(
    line,
    `there are ${cells.length} cells but the header on line ${header.line} has ${width}${advice}`,
  );
}

/** Nothing stands under the first name, and something under no name after the last. */
function isShifted({ cells }: Row, samples: Samples): boolean {
  const end = cells.findLastIndex(Boolean) + 1;
  return cells[0] !== '' && !samples[0] && samples.length === end + 1 && (samples[end] ?? []).some(isNumber);
}

export class ChainFile {
  /** By the lines of their headers. */
  readonly layouts = new Map<number, Layout>();
  /** The first of the titles, headings and footers, once the rows have been gone through. */
  remarks: Row[] = [];
  private readonly head: Row[] = [];

  private constructor(
    readonly table: Table,
    /** Why each line that cannot be split into cells cannot. */
    private readonly broken: ReadonlyMap<number, string>,
    readonly options: ChainOptions,
  ) {}

  static async open(path: string, options: ChainOptions): Promise<ChainFile> {
    const broken = new Map<number, string>();
    const table = await openTable(path, {
      ...options,
      isColumnName: (cell) =>
        namedColumns([cell]).length > 0 || Object.values(options.columns ?? {}).some((own) => own === cell),
      onBrokenLine({ line, message }) {
        if (broken.set(line, message).size > MAX_ROWS) throw new Error('too many of its lines cannot be read');
      },
    });
    const file = new ChainFile(table, broken, options);
    await file.findLayouts();
    return file;
  }

  /** The rows that hold options, and the faults of those that should and cannot be split into their columns. */
  *optionRows(): Generator<OptionRow | RowFault> {
    const broken = [...this.broken].sort(([a], [b]) => b - a);
    const brokenBefore = (line: number) => {
      const passed = broken.splice(broken.findLastIndex(([at]) => at > line) + 1).reverse();
      return layout?.sides.length ? passed.map(([at, cause]) => new RowFault(at, cause)) : [];
    };
    const remarks: Row[] = [];
    let [run, section, isAfterQuote]: [Row[], Section, boolean] = [[], {}, false];
    let layout: Layout | undefined;
    for (const row of this.rows()) {
      yield* brokenBefore(row.line);
      const headed = this.layouts.get(row.line);
      layout = headed ?? layout;
      isAfterQuote &&= !headed;
      if (headed?.sides.length) continue;
      const sides = layout?.sides.map((side) => new Cells(this.table, layout as Layout, row, side)) ?? [];
      if (!layout || isRemark(row, sides)) {
        if (layout && isAfterQuote && isGarbled(row, layout)) {
          yield new RowFault(row.line, 'it has no type, strike or price that can be read');
          continue;
        }
        if (remarks.length < MOST_REMARKS) remarks.push(row);
        if (run.push(row) > MOST_REMARKS) section = sectionAfter(section, run.splice(0));
        isAfterQuote = false;
        continue;
      }
      if (run.length > 0) section = sectionAfter(section, run.splice(0));
      isAfterQuote = true;
      yield widthFault(layout, row) ?? { sides, section };
    }
    yield* brokenBefore(Number.POSITIVE_INFINITY);
    this.remarks = remarks;
  }

  /** The error for a file in which no option was found. */
  noQuotes(): InputError {
    const { table, head } = this;
    const [broken] = this.broken;
    const layout = [...this.layouts.values()].find(({ sides }) => sides.length > 0);
    if (layout) return table.fault(layout.header.line, 'there are no options below the header');
    if (broken) return table.fault(...broken);
    if (head.length === 0) return new InputError(`${table.name} is empty`);
    const named = head.map((row) => ({
      row,
      columns: namedColumns(row.cells.filter((cell) => !readOptionType(cell))),
    }));
    const { row, columns } = named.reduce((best, next) => (next.columns.length > best.columns.length ? next : best));
    const lacking = (['strike', 'bid', 'ask'] as const).filter(
      (role) => !columns.some((column) => column.role === role),
    );
    const cause = lacking.length > 0 ? `no column is named ${lacking.join(', or ')}` : 'no column holds prices';
    const found = row.cells.filter(Boolean).join(', ');
    return table.fault(
      row.line,
      `${cause} (the file has ${found.length > 200 ? `${found.slice(0, 200)}…` : found}); a chain needs a header such as type,strike,expiry,bid,ask,spot, or --columns to give the file's own names, as --columns bid=Kauf,ask=Verkauf`,
    );
  }

  private *rows(): Generator<Row> {
    const { table, options } = this;
    function* normalized(): Generator<Row> {
      // East Asian keyboards type letters and digits at full width.
      for (const { line, cells, numbers } of table.rows()) {
        yield { line, numbers, cells: cells.map((cell) => cell.normalize('NFKC').trim()) };
      }
    }
    yield* withTiersJoined(options.columns ? withColumnsRenamed(normalized(), options.columns) : normalized());
  }

  private async findLayouts(): Promise<void> {
    const { table, options } = this;
    let count = 0;
    const countRow = () => {
      if (++count > MAX_ROWS + 1) {
        throw new InputError(`${table.name} has more than the limit of ${MAX_ROWS} rows; split it by date`);
      }
    };
    const groups = new Map<string, { headers: Row[]; sampler: Sampler }>();
    let sampler: Sampler | undefined;
    const visit = (row: Row) => {
      countRow();
      if (this.head.length < 50) this.head.push(row);
      if (!isHeader(row)) return sampler?.add(row);
      const key = row.cells.join('\n');
      const group = groups.get(key) ?? { headers: [], sampler: new Sampler() };
      groups.set(key, group);
      group.headers.push({ line: row.line, cells: group.headers[0]?.cells ?? row.cells });
      sampler = group.sampler;
    };
    await paced(this.rows(), visit, options.signal);
    for (const { headers, sampler } of groups.values()) {
      const { samples } = sampler;
      if (isShifted(headers[0], samples)) {
        throw table.fault(
          headers[0].line,
          'each row starts with an empty cell that the header lacks, which shifts every column; add one to the header',
        );
      }
      const sides = findSides(table, headers[0], samples);
      const numeric = sides.flatMap(({ columns }) => NUMERIC.flatMap((role) => columns[role]?.[0].index ?? []));
      const read = table.numberReader(headers[0], numeric);
      for (const header of headers) this.layouts.set(header.line, { header, sides, samples, read });
    }
  }
}
