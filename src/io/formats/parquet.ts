// A Parquet file: row groups, then the footer. Field numbers are those of the format's parquet.thrift.
import type { ResultMetadata } from '../metadata.js';
import type { Column } from '../table.js';
import { bytesOf } from './dictionary.js';
import { type ColumnPages, columnPages, sizeOf, thrift } from './parquet-pages.js';
import type { RowGroup } from './row-group.js';

/** The key under which the footer holds the result's metadata. */
const METADATA_KEY = 'liqsweep';

const MAGIC = Buffer.from('PAR1');
const TYPES = { integer: 2, exact: 5, value: 5, error: 5, text: 6 };
const [OPTIONAL, UTF8, UNCOMPRESSED] = [1, 0, 0];

function schemaElement({ name, type }: Column) {
  return { field_1: TYPES[type], field_3: OPTIONAL, field_4: name, field_6: type === 'text' ? UTF8 : undefined };
}

function columnChunk({ name, type }: Column, pages: ColumnPages, rows: number, start: number) {
  const dataStart = start + sizeOf(pages.dictionary);
  const size = BigInt(dataStart + sizeOf(pages.data) - start);
  return {
    field_2: BigInt(start),
    field_3: {
      field_1: TYPES[type],
      field_2: pages.encodings,
      field_3: [name],
      field_4: UNCOMPRESSED,
      field_5: BigInt(rows),
      field_6: size,
      field_7: size,
      field_9: BigInt(dataStart),
      field_11: dataStart > start ? BigInt(start) : undefined,
      field_12: pages.statistics,
    },
  };
}

function footer(rowGroups: readonly object[], metadata: ResultMetadata): Uint8Array {
  const { columns, rows } = metadata;
  return thrift({
    field_1: 2,
    field_2: [{ field_4: 'root', field_5: columns.length }, ...columns.map(schemaElement)],
    field_3: BigInt(rows),
    field_4: rowGroups,
    field_5: [{ field_1: METADATA_KEY, field_2: JSON.stringify({ ...metadata, run: undefined }) }],
    field_6: 'liqsweep',
    // Readers trust the statistics only of a column that declares its type's own order.
    field_7: columns.map(() => ({ field_1: {} })),
  });
}

export async function* convert(groups: AsyncIterable<RowGroup>, metadata: ResultMetadata): AsyncGenerator<Uint8Array> {
  const rowGroups: object[] = [];
  let offset = MAGIC.length;
  let bytes = new Uint8Array(0);
  yield MAGIC;
  for await (const group of groups) {
    const pieces: Uint8Array[] = [];
    const start = offset;
    const chunks = metadata.columns.map((column, i) => {
      const pages = columnPages(group.columns[i], column.type, group.rows);
      const chunk = columnChunk(column, pages, group.rows, offset);
      pieces.push(...pages.dictionary, ...pages.data);
      offset += Number(chunk.field_3.field_7);
      return chunk;
    });
    rowGroups.push({ field_1: chunks, field_2: BigInt(offset - start), field_3: BigInt(group.rows) });
    if (offset - start > bytes.length) bytes = new Uint8Array(Math.ceil(1.25 * (offset - start)));
    let at = 0;
    for (const piece of pieces) {
      bytes.set(piece, at);
      at += piece.length;
    }
    yield bytes.subarray(0, at);
  }
  const ending = footer(rowGroups, metadata);
  yield Buffer.concat([ending, bytesOf(Uint32Array.of(ending.length)), MAGIC]);
}
