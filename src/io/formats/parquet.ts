import { asyncBufferFromFile, parquetMetadataAsync, parquetRead } from 'hyparquet';
import { fileWriter, ParquetWriter, type SchemaElement } from 'hyparquet-writer';
import { parseMetadata, type ResultMetadata } from '../metadata.js';
import type { Batch, Cells, Column, ColumnType } from '../table.js';
import { round } from './digits.js';

const METADATA_KEY = 'liqsweep';
/** Fixed, so that the bytes do not depend on how the rows arrived. */
const GROUP_ROWS = 32_768;

type Stored = number | bigint | string | null;

function schemaElement({ name, type }: Column): SchemaElement {
  if (type === 'text') return { name, type: 'BYTE_ARRAY', converted_type: 'UTF8', repetition_type: 'OPTIONAL' };
  return { name, type: type === 'integer' ? 'INT64' : 'DOUBLE', repetition_type: 'OPTIONAL' };
}

/** Gathers the rows into groups. The cells of a group are valid until the next. */
function* rowGroups(columns: readonly Column[], batches: Iterable<Batch>): Generator<Batch> {
  const group = columns.map(({ type }) =>
    type === 'text' ? new Array<string>(GROUP_ROWS) : new Float64Array(GROUP_ROWS),
  );
  let filled = 0;
  for (const batch of batches) {
    for (let from = 0, to = 0; from < batch[0].length; from = to) {
      to = Math.min(batch[0].length, from + GROUP_ROWS - filled);
      group.forEach((cells, column) => {
        if (cells instanceof Float64Array) cells.set((batch[column] as Float64Array).subarray(from, to), filled);
        else for (let row = from; row < to; row++) cells[filled + row - from] = batch[column][row] as string;
      });
      filled = (filled + to - from) % GROUP_ROWS;
      if (filled === 0) yield group;
    }
  }
  if (filled > 0) yield group.map((cells) => cells.slice(0, filled));
}

/** The cells as the writer takes them. Numbers are rounded in place, and boxed only if some are missing. */
function stored(cells: Cells, type: ColumnType): Float64Array | Stored[] {
  if (!(cells instanceof Float64Array)) return cells.map((text) => text || null);
  let isComplete = true;
  for (let row = 0; row < cells.length; row++) {
    // Adding 0 turns -0 into 0, as the text formats do.
    cells[row] = type === 'value' || type === 'error' ? round(cells[row], type) : cells[row] + 0;
    isComplete &&= Number.isFinite(cells[row]);
  }
  if (isComplete && type !== 'integer') return cells;
  return Array.from(cells, (x) => (!Number.isFinite(x) ? null : type === 'integer' ? BigInt(x) : x));
}

export async function writeParquet(path: string, batches: Iterable<Batch>, metadata: ResultMetadata): Promise<void> {
  const { columns } = metadata;
  const writer = new ParquetWriter({
    writer: fileWriter(path),
    schema: [{ name: 'root', num_children: columns.length }, ...columns.map(schemaElement)],
    kvMetadata: [{ key: METADATA_KEY, value: JSON.stringify({ ...metadata, run: undefined }) }],
  });
  for (const group of rowGroups(columns, batches)) {
    const columnData = columns.map(({ name, type }, column) => ({ name, data: stored(group[column], type) }));
    await writer.write({ columnData, rowGroupSize: GROUP_ROWS });
    // Lets signals and timers through.
    await new Promise(setImmediate);
  }
  await writer.finish();
}

/** Opens one of our own files. A batch is a row group. */
export async function readParquet(path: string) {
  const file = await asyncBufferFromFile(path);
  const footer = await parquetMetadataAsync(file);
  const embedded = footer.key_value_metadata?.find(({ key }) => key === METADATA_KEY)?.value;
  const metadata = embedded === undefined ? undefined : parseMetadata(embedded, path);
  const columns: readonly Column[] =
    metadata?.columns ??
    footer.schema.slice(1).map(({ name, type }) => ({ name, type: type === 'BYTE_ARRAY' ? 'text' : 'exact' }));

  async function readCells({ name, type }: Column, rowStart: number, rows: number): Promise<Cells> {
    const cells = type === 'text' ? new Array<string>(rows) : new Float64Array(rows);
    await parquetRead({
      file,
      metadata: footer,
      columns: [name],
      rowStart,
      rowEnd: rowStart + rows,
      onChunk({ columnData, rowStart: first }) {
        for (let i = 0; i < columnData.length; i++) {
          cells[first - rowStart + i] = type === 'text' ? (columnData[i] ?? '') : Number(columnData[i] ?? Number.NaN);
        }
      },
    });
    return cells;
  }

  async function* batches(): AsyncGenerator<Batch> {
    let rowStart = 0;
    for (const group of footer.row_groups) {
      const batch: Cells[] = [];
      for (const column of columns) batch.push(await readCells(column, rowStart, Number(group.num_rows)));
      yield batch;
      rowStart += Number(group.num_rows);
    }
  }
  return { columns, metadata, batches };
}
