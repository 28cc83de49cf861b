// Reads our own results back, in any format and in constant memory.
import { existsSync, statSync } from 'node:fs';
import { InputError } from '../errors.js';
import { unguardFormula } from './formats/csv.js';
import { parseMetadata, type ResultMetadata, readMetadata } from './metadata.js';
import { pause } from './pause.js';
import { partialPath } from './result-file.js';
import type { Batch, Column } from './table.js';
import type { GridOptions } from './tables/block.js';
import { openTable } from './tables/open.js';
import type { TableOptions } from './tables/options.js';
import type { Table } from './tables/table.js';

export interface StoredResult {
  /** Without metadata, a column is `exact` if its first cells are all numbers or missing, and else `text`. */
  readonly columns: readonly Column[];
  /** Absent if the file beside the result is. Parquet on its own lacks only `run` and `bytes`. */
  readonly metadata?: ResultMetadata;
  /** Reads the rows from the start. It may be called more than once. */
  batches(): AsyncIterable<Batch>;
}

export interface ResultTable {
  readonly table: Table;
  readonly metadata?: ResultMetadata;
  /** A cell's text as it was before it was written. */
  textOf(cell: string): string;
}

/** Opens a finished result, which may have been saved again by another program. */
export async function openResult(
  path: string,
  options: TableOptions & Partial<GridOptions> = {},
): Promise<ResultTable> {
  if (/\.partial(\.json)?$/.test(path) || (!existsSync(path) && existsSync(partialPath(path)))) {
    throw new InputError(`${path} is unfinished; run its command again with --resume`);
  }
  const beside = path === '-' ? undefined : readMetadata(path);
  const isAsWritten = existsSync(path) && beside?.bytes === statSync(path).size;
  const table = await openTable(path, { ...options, verbatim: isAsWritten || /\.parquet$/i.test(path) });
  const { format, properties } = table.grid;
  const embedded = properties?.liqsweep;
  const metadata = format === 'parquet' && !isAsWritten ? embedded && parseMetadata(embedded, table.name) : beside;
  return { table, metadata: metadata || undefined, textOf: format === 'csv' ? unguardFormula : (cell) => cell };
}

/** Every fault, on opening or while the rows are read, is an InputError that names the file. */
export async function readResult(path: string): Promise<StoredResult> {
  const { table, metadata, textOf } = await openResult(path, { decimal: 'point' });
  const [header = { line: 0, cells: [] }] = table.head(1);
  const found = header.cells.map(textOf);
  // Records have no order of their own, and where there are none they have no names either.
  const isUnordered = metadata && (table.grid.format === 'json' || (found.length === 0 && metadata.rows === 0));
  const names = isUnordered ? metadata.columns.map(({ name }) => name) : found;
  if (names.length === 0) throw new InputError(`cannot read ${table.name}: it is empty`);
  const positions = names.map((name, i) => (isUnordered ? found.indexOf(name) : i));
  const readNumbers = table.columnReader(header, []);

  const [sample] = metadata ? [] : table.blocks(header);
  const isNumeric = (column: number) =>
    !sample || readNumbers(sample, column).every((value, row) => !Number.isNaN(value) || !sample.text(row, column));
  const columns = names.map(
    (name, i): Column =>
      metadata?.columns.find((known) => known.name === name) ?? {
        name,
        type: isNumeric(positions[i]) ? 'exact' : 'text',
      },
  );

  async function* batches(): AsyncGenerator<Batch> {
    for (const block of table.blocks(header)) {
      for (let row = 0; row < block.length; row++) {
        if (block.width(row) !== found.length) throw table.fault(block.lines[row], 'the row does not match the header');
      }
      yield columns.map(({ type }, i) =>
        type === 'text' ? block.texts(positions[i]).map(textOf) : readNumbers(block, positions[i]),
      );
      await pause();
    }
  }
  return { columns, metadata, batches };
}
