import { asyncBufferFromFile, parquetMetadataAsync, parquetRead } from 'hyparquet';
import { parseMetadata } from '../metadata.js';
import type { Batch, Cells, Column } from '../table.js';
import { METADATA_KEY } from './parquet-writer.js';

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
