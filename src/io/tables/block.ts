// Consecutive rows of a table, read by column.

/** A row that is not blank. Its cells are trimmed, and there may be more or fewer than in other rows. */
export interface Row {
  /** Where the row starts, from 1: a line of text, a row of a sheet or a record. Names that the format holds are 0. */
  readonly line: number;
  readonly cells: readonly string[];
  /** In a format that tells numbers from text, each cell that is a number, and NaN for the others. */
  readonly numbers?: readonly number[];
}

/** Where a block starts, for reading from there again. */
export interface Bookmark {
  readonly offset: number;
  readonly line: number;
  /** The rows to pass over from there. */
  readonly skip?: number;
}

/** A cell of a format that has types. Dates and truth values are text, and a missing value is the empty string. */
export type Cell = number | string;

/** Most numbers: plain, and not of the form 1.234. */
const UNMISTAKABLE = /^-?(?:0\.\d+|\d{1,20}(?:\.\d\d?|\.\d{4,})?|\d(?:\.\d+)?e[+-]?\d\d?)$/i;

/** The number that a text stands for whatever the decimal mark, or NaN. */
export function unmistakableNumber(text: string): number {
  return UNMISTAKABLE.test(text) ? Number(text) : Number.NaN;
}

/** Rows are counted from 0 within the block. A cell past the end of its row is empty. */
export abstract class Block {
  constructor(
    readonly start: Bookmark,
    readonly lines: ArrayLike<number>,
  ) {}

  get length(): number {
    return this.lines.length;
  }

  /** The number of cells in a row, empty ones included. */
  abstract width(row: number): number;

  abstract cell(row: number, column: number): Cell;

  text(row: number, column: number): string {
    return `${this.cell(row, column)}`;
  }

  texts(column: number): string[] {
    const texts = new Array<string>(this.length);
    for (let row = 0; row < texts.length; row++) texts[row] = this.text(row, column);
    return texts;
  }

  /** The column's texts as a JSON array with no escapes, where the format can give that without making them. */
  json(_column: number): Buffer | undefined {
    return undefined;
  }

  /** The cells that are numbers beyond doubt, and NaN for the rest. `Table.columnReader` reads those too. */
  sureNumbers(column: number): Float64Array {
    const numbers = new Float64Array(this.length);
    for (let row = 0; row < numbers.length; row++) {
      const cell = this.cell(row, column);
      numbers[row] = typeof cell === 'number' ? cell : unmistakableNumber(cell);
    }
    return numbers;
  }

  row(row: number): Row {
    const cells: Cell[] = [];
    for (let column = 0; column < this.width(row); column++) cells.push(this.cell(row, column));
    const line = this.lines[row];
    if (cells.every((cell) => typeof cell === 'string')) return { line, cells };
    return {
      line,
      cells: cells.map(String),
      numbers: cells.map((cell) => (typeof cell === 'number' ? cell : Number.NaN)),
    };
  }

  isBlank(row: number): boolean {
    for (let column = 0; column < this.width(row); column++) if (this.cell(row, column) !== '') return false;
    return true;
  }

  /** The block less some rows. */
  without(isDropped: (row: number) => boolean): Block {
    let first = 0;
    while (first < this.length && !isDropped(first)) first++;
    if (first === this.length) return this;
    return new Selection(
      this,
      Array.from(this.lines, (_, row) => row).filter((row) => !isDropped(row)),
    );
  }
}

class Selection extends Block {
  constructor(
    private readonly whole: Block,
    private readonly kept: readonly number[],
  ) {
    super(
      whole.start,
      kept.map((row) => whole.lines[row]),
    );
  }

  width(row: number): number {
    return this.whole.width(this.kept[row]);
  }

  cell(row: number, column: number): Cell {
    return this.whole.cell(this.kept[row], column);
  }
}

/** A block that is held as rows. */
export class RowBlock extends Block {
  constructor(
    start: Bookmark,
    lines: readonly number[],
    private readonly rows: readonly (readonly Cell[])[],
  ) {
    super(start, lines);
  }

  width(row: number): number {
    return this.rows[row].length;
  }

  cell(row: number, column: number): Cell {
    return this.rows[row][column] ?? '';
  }
}

/** What each format gives. */
export interface Grid {
  readonly format: 'csv' | 'xlsx' | 'parquet' | 'json';
  /** What `Row.line` counts, for messages: `line`, or `sheet "Book", row`. */
  readonly unit: string;
  /** The names of the columns, in a format that holds them apart from the rows. */
  readonly names?: readonly string[];
  /** True where the delimiter suggests a country in which 1.234 may be a thousand and more. */
  readonly mayGroupByPoints?: boolean;
  /** Parquet's own metadata. */
  readonly properties?: Readonly<Record<string, string | undefined>>;
  blocks(from?: Bookmark): Iterable<Block>;
}

/** What a format needs to know of the caller. */
export interface GridOptions {
  /** Recognises cells of the header, which helps to tell the delimiter, the sheet, or the table among others in JSON. */
  readonly isColumnName: (cell: string) => boolean;
  /** A workbook's sheet, by name or by number from 1. */
  readonly sheet?: string;
  /** For a file that is as we wrote it: its text is UTF-8, and every space in it counts. */
  readonly verbatim?: boolean;
  readonly onWarning?: (message: string) => void;
  /** Is told of a line that cannot be split into cells, which is then passed over. Without it, the line is an error. */
  readonly onBrokenLine?: (fault: LineFault) => void;
}

/** A fault at a place in the file. */
export class LineFault extends Error {
  constructor(
    readonly line: number,
    message: string,
  ) {
    super(message);
  }
}

/** What a library says of damage, in brackets. Where it only tripped over it, that would tell a user nothing. */
export function libraryDetail(error: unknown): string {
  const { name, message } = error as Error;
  const isSlip = name === 'TypeError' || name === 'RangeError' || /undefined|NaN|\bnull\b/.test(message);
  return isSlip ? '' : ` (${`${message}`.slice(0, 200)})`;
}

/** Throws the fault, unless the caller would rather be told of it. */
export function reportBroken(fault: LineFault, { onBrokenLine }: GridOptions): void {
  if (!onBrokenLine) throw fault;
  onBrokenLine(fault);
}
