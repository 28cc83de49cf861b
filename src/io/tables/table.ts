// A table in any format. It knows nothing of headers: callers find theirs among the rows.
import { InputError } from '../../errors.js';
import { type DecimalMark, localNumber } from '../numbers.js';
import { describeFault } from '../paths.js';
import { type Block, type Bookmark, type Grid, LineFault, type Row, unmistakableNumber } from './block.js';
import { LIMITS, pastLimit } from './limits.js';

/** Once a decimal mark has shown itself, only this many lines are searched for the other. */
const EVIDENCE_LINES = 10_000;

/** Gives NaN for a cell that is blank, absent or not a number. */
export type NumberReader = (row: Row, column: number) => number;

/** Any fault met in reading a file, as an InputError that names it. */
export function unreadable(name: string, error: unknown, unit = 'line'): InputError {
  if (error instanceof InputError) return error;
  if (!(error instanceof LineFault)) return new InputError(`cannot read ${name}: ${describeFault(error)}`);
  return new InputError(`${name}${error.line > 0 ? `, ${unit} ${error.line}` : ''}: ${error.message}`);
}

/** It may be read any number of times, holds a block at a time, and needs no closing. Every fault is an InputError. */
export class Table {
  constructor(
    /** The path, or `standard input`. */
    readonly name: string,
    readonly grid: Grid,
    private readonly decimal?: DecimalMark,
  ) {}

  /** Every row that is not blank, as text. Names that the format holds come first. */
  *rows(): Generator<Row> {
    if (this.grid.names) yield { line: 0, cells: this.grid.names };
    for (const block of this.filledBlocks()) for (let row = 0; row < block.length; row++) yield block.row(row);
  }

  /** The first rows, in which to look for a header. */
  head(count: number): Row[] {
    const rows: Row[] = [];
    for (const row of this.rows()) if (rows.push(row) >= count) break;
    return rows;
  }

  /**
   * The rows below `header`, but for blank ones and the header's repeats in files that were joined end to end. From a
   * block's `start`, that block comes again, and then the rest.
   */
  *blocks(header: Row, from?: Bookmark): Generator<Block> {
    const { cells } = header;
    for (const block of this.filledBlocks(from)) {
      const isHeader = (row: number) =>
        block.cell(row, 0) === cells[0] && cells.every((name, column) => block.cell(row, column) === name);
      const below = block.without((row) => block.lines[row] <= header.line || (header.line > 0 && isHeader(row)));
      if (below.length > 0) yield below;
    }
  }

  /**
   * Makes a reader for the numeric `columns` of the rows below `header`. Where 1,234 or 1.234 could be read two ways,
   * the other cells of those columns decide, and if they cannot, it throws.
   */
  numberReader(header: Row, columns: readonly number[]): NumberReader {
    const read = this.textReader(header, columns);
    return ({ line, cells, numbers }, column) => {
      const typed = numbers?.[column] ?? Number.NaN;
      return Number.isNaN(typed) ? read(cells[column] ?? '', line) : typed;
    };
  }

  /** As `numberReader`, for a block's column at a time. */
  columnReader(header: Row, columns: readonly number[]): (block: Block, column: number) => Float64Array {
    const read = this.textReader(header, columns);
    return (block, column) => {
      const numbers = block.sureNumbers(column);
      const distrusts = this.decimal === 'comma';
      if (!distrusts && !numbers.includes(Number.NaN)) return numbers;
      for (let row = 0; row < numbers.length; row++) {
        const cell = (distrusts || Number.isNaN(numbers[row])) && block.cell(row, column);
        if (typeof cell === 'string') numbers[row] = read(cell, block.lines[row]);
      }
      return numbers;
    };
  }

  /** An error that names the file and the line. */
  fault(line: number, message: string): InputError {
    return unreadable(this.name, new LineFault(line, message), this.grid.unit);
  }

  private *filledBlocks(from?: Bookmark): Generator<Block> {
    try {
      for (const block of this.grid.blocks(from)) {
        yield block.without((row) => {
          if (block.width(row) > LIMITS.columns) throw pastLimit('it has', LIMITS.columns, 'columns');
          return block.isBlank(row);
        });
      }
    } catch (error) {
      throw unreadable(this.name, error, this.grid.unit);
    }
  }

  private textReader(header: Row, columns: readonly number[]): (text: string, line: number) => number {
    let evidence: { mark?: DecimalMark } | undefined;
    return (text, line) => {
      if (text === '') return Number.NaN;
      const sure = this.decimal === 'comma' ? Number.NaN : unmistakableNumber(text);
      if (!Number.isNaN(sure)) return sure;
      const settled =
        this.decimal ?? (evidence && !evidence.mark && !this.grid.mayGroupByPoints ? 'point' : evidence?.mark);
      if (settled === 'point' && /^-?\d{1,3}\.\d{3}$/.test(text)) return Number(text);
      if (settled === 'comma' && /^-?\d{1,20},\d+$/.test(text)) return Number(text.replace(',', '.'));
      if (settled === 'point' && /^-?\d{1,3}(?:\.\d+)?%$/.test(text)) return Number(`${text.slice(0, -1)}e-2`);
      if (this.decimal) return localNumber(text, this.decimal);
      const point = localNumber(text, 'point');
      const comma = localNumber(text, 'comma');
      if (Number.isNaN(comma) || point === comma) return point;
      if (Number.isNaN(point)) return comma;
      evidence ??= { mark: this.evidentMark(header, columns) };
      if (evidence.mark) return evidence.mark === 'point' ? point : comma;
      if (!this.grid.mayGroupByPoints && !text.includes(',')) return point;
      throw this.fault(line, `"${text}" could be ${point} or ${comma}; give --decimal point or --decimal comma`);
    };
  }

  private evidentMark(header: Row, columns: readonly number[]): DecimalMark | undefined {
    const marks = new Set<DecimalMark>();
    for (const block of this.blocks(header)) {
      for (let row = 0; row < block.length; row++) {
        for (const column of columns) {
          const text = block.cell(row, column);
          if (typeof text !== 'string' || /^\d*$|^[1-9]\d{0,2}[.,]\d{3}$/.test(text)) continue;
          const isPoint = !Number.isNaN(localNumber(text, 'point'));
          if (isPoint === Number.isNaN(localNumber(text, 'comma'))) marks.add(isPoint ? 'point' : 'comma');
        }
        if (marks.size > 1) return undefined;
        if (marks.size > 0 && block.lines[row] >= header.line + EVIDENCE_LINES) return [...marks][0];
      }
    }
    return [...marks][0];
  }
}
