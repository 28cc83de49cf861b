// JSON and JSON Lines. A first pass gathers the names of the columns, which records need not share.
import { type Block, type Bookmark, type Cell, type Grid, type GridOptions, LineFault, RowBlock } from './block.js';
import type { Bytes } from './bytes.js';
import { type Fields, Flattener, isNested } from './json-shapes.js';
import { type JsonValue, jsonValues, layoutOf } from './json-values.js';
import { LIMITS, pastLimit } from './limits.js';
import { cellOf } from './typed-cells.js';

const BLOCK_ROWS = 1024;

export function jsonGrid(bytes: Bytes, name: string, options: GridOptions): Grid {
  const layout = layoutOf(bytes);
  const flattener = new Flattener(options.isColumnName);
  /** An array of scalars is a row as it stands, under a header that is one too. */
  const rowsOf = ({ value, line }: JsonValue): (Fields | unknown[])[] => {
    if (!isNested(value)) throw new LineFault(line, 'the JSON has a single value where a record belongs');
    return Array.isArray(value) && !value.some(isNested) ? [value] : flattener.records(value);
  };

  const columns = new Map<string, number>();
  let [lastLine, hasLines] = [0, true];
  for (const values of jsonValues(bytes, layout, options)) {
    for (const value of values) {
      const rows = rowsOf(value);
      hasLines &&= rows.length === 1 && value.line > lastLine;
      lastLine = value.line;
      for (const row of rows) {
        if (!Array.isArray(row)) for (const key in row) if (!columns.has(key)) columns.set(key, columns.size);
      }
      if (columns.size > LIMITS.columns) throw pastLimit('it has', LIMITS.columns, 'columns');
    }
  }
  if (flattener.passedOver.size > 0) {
    const keys = [...flattener.passedOver].slice(0, 5).join('", "');
    options.onWarning?.(`${name} holds more than one table; the longest is read, and that under "${keys}" is not`);
  }

  const cellsOf = (row: Fields | unknown[]): Cell[] => {
    if (Array.isArray(row)) return row.map((value) => cellOf(value, options.verbatim));
    const cells = new Array<Cell>(columns.size).fill('');
    for (const key in row) cells[columns.get(key) as number] = cellOf(row[key], options.verbatim);
    return cells;
  };

  /** A bookmark has the start of a value, the number of its first row, and how many of its rows to skip. */
  function* blocks(from?: Bookmark): Generator<Block> {
    let record = from?.line ?? 1;
    let skip = from?.skip ?? 0;
    // The first pass has told of the broken lines.
    for (const values of jsonValues(bytes, layout, { ...options, onBrokenLine() {} }, from)) {
      let block: { start: Bookmark; lines: number[]; rows: Cell[][] } | undefined;
      for (const value of values) {
        const rows = rowsOf(value);
        const line = hasLines ? value.line : record;
        for (; skip < rows.length; skip++) {
          block ??= { start: { offset: value.offset, line, skip }, lines: [], rows: [] };
          block.lines.push(line + skip);
          if (block.rows.push(cellsOf(rows[skip])) < BLOCK_ROWS) continue;
          yield new RowBlock(block.start, block.lines, block.rows);
          block = undefined;
        }
        [record, skip] = [record + rows.length, 0];
      }
      if (block) yield new RowBlock(block.start, block.lines, block.rows);
    }
  }
  const names = [...columns.keys()].map((key) => `${cellOf(key, options.verbatim)}`);
  return { format: 'json', unit: hasLines ? 'line' : 'record', names: names.length > 0 ? names : undefined, blocks };
}
