// Parquet. The fields of a struct are columns with dotted names.
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { type Compressors, type FileMetaData, parquetMetadata, parquetSchema } from 'hyparquet';
import { getMaxRepetitionLevel, getTreePath } from 'hyparquet/src/schema.js';
import { Block, type Bookmark, type Cell, type Grid, type GridOptions, libraryDetail } from './block.js';
import type { Bytes } from './bytes.js';
import { LIMITS, pastLimit } from './limits.js';
import { pagesOf, type Values } from './parquet-column.js';

const BLOCK_ROWS = 4096;

class ColumnBlock extends Block {
  constructor(
    start: Bookmark,
    private readonly columns: readonly Values[],
  ) {
    super(
      start,
      new Float64Array(columns[0].length).map((_, row) => start.line + row),
    );
  }

  width(): number {
    return this.columns.length;
  }

  cell(row: number, column: number): Cell {
    const value = this.columns[column]?.[row] ?? '';
    return Number.isNaN(value) ? '' : value;
  }

  override sureNumbers(column: number): Float64Array {
    const values = this.columns[column];
    return values instanceof Float64Array ? values.slice() : super.sureNumbers(column);
  }
}

/** The library meets damage with whatever error it runs into. */
function damaged(error: unknown): Error {
  const { message } = error as Error;
  return /the limit of|while it was/.test(message)
    ? (error as Error)
    : new Error(`its Parquet data is damaged${libraryDetail(error)}`);
}

function footerOf(bytes: Bytes): FileMetaData {
  const tail = bytes.read(Math.max(bytes.size - 8, 0), 8);
  if (bytes.size < 12 || tail.toString('latin1', 4) !== 'PAR1') throw new Error('it is cut short');
  const length = Math.min(tail.readUInt32LE() + 8, bytes.size);
  if (length > LIMITS.pageBytes) throw pastLimit('its footer holds', LIMITS.pageBytes, 'bytes');
  return parquetMetadata(new Uint8Array(bytes.read(bytes.size - length, length)).buffer, { geoparquet: false });
}

/** Node's own codecs are faster, and stop at the size that the page states. */
async function compressorsFor({ row_groups }: FileMetaData): Promise<Compressors> {
  const codecs = row_groups.flatMap(({ columns }) => columns.map((column) => column.meta_data?.codec ?? ''));
  const needsMore = codecs.some((codec) => /^(?:ZSTD|LZ4)/.test(codec));
  const more = needsMore ? await import('hyparquet-compressors') : undefined;
  return {
    GZIP: (input, length) => new Uint8Array(gunzipSync(input, { maxOutputLength: length + 1 })),
    BROTLI: (input, length) => new Uint8Array(brotliDecompressSync(input, { maxOutputLength: length + 1 })),
    ZSTD: more && ((input, length) => more.decompressZstd(input, new Uint8Array(length))),
    LZ4: more?.decompressLz4,
    LZ4_RAW: more?.decompressLz4Raw,
  };
}

/** Blocks end where any column's page does, so that no values need joining. */
function* groupBlocks(columns: readonly Generator<Values, never>[], from: number, to: number): Generator<Block> {
  const pages: Values[] = columns.map(() => []);
  const used = columns.map(() => 0);
  for (let row = from; row < to; ) {
    columns.forEach((column, i) => {
      while (used[i] === pages[i].length) [pages[i], used[i]] = [column.next().value, 0];
    });
    const count = pages.reduce(
      (least, page, i) => Math.min(least, page.length - used[i]),
      Math.min(BLOCK_ROWS, to - row),
    );
    const values = pages.map((page, i) => page.slice(used[i], used[i] + count));
    yield new ColumnBlock({ offset: row, line: row + 1 }, values);
    for (const i of used.keys()) used[i] += count;
    row += count;
  }
}

async function open(bytes: Bytes, name: string, { verbatim, onWarning }: GridOptions): Promise<Grid> {
  const footer = footerOf(bytes);
  const schema = parquetSchema(footer);
  const leavesOf = (node: typeof schema): string[][] =>
    node.children.length > 0 ? node.children.flatMap(leavesOf) : [node.path];
  const leaves = schema.children
    .flatMap(leavesOf)
    .map((path, index) => ({ path, index, schemaPath: getTreePath(schema, path) }));
  if (leaves.length > LIMITS.columns) throw pastLimit('it has', LIMITS.columns, 'columns');
  const flat = leaves.filter(({ schemaPath }) => getMaxRepetitionLevel(schemaPath) === 0);
  const lists = new Set(leaves.filter((leaf) => !flat.includes(leaf)).map(({ path }) => path[0]));
  if (lists.size > 0) onWarning?.(`${name}: columns of lists are left out: ${[...lists].join(', ')}`);
  const compressors = await compressorsFor(footer);

  function* blocks(from?: Bookmark): Generator<Block> {
    let end = 0;
    try {
      for (const group of flat.length > 0 ? footer.row_groups : []) {
        const skip = Math.max(0, (from?.offset ?? 0) - end);
        const columns = flat.map(({ index, schemaPath }) => {
          const chunk = group.columns[index]?.meta_data;
          if (!chunk) throw new Error('a row group lacks a column');
          return pagesOf(bytes, { chunk, schemaPath, compressors, trims: !verbatim }, skip);
        });
        yield* groupBlocks(columns, end + skip, end + Number(group.num_rows));
        end += Number(group.num_rows);
      }
    } catch (error) {
      throw damaged(error);
    }
  }
  return {
    format: 'parquet',
    unit: 'row',
    names: flat.map(({ path }) => (verbatim ? path.join('.') : path.join('.').trim())),
    properties: Object.fromEntries(footer.key_value_metadata?.map(({ key, value }) => [key, value]) ?? []),
    blocks,
  };
}

export function parquetGrid(bytes: Bytes, name: string, options: GridOptions): Promise<Grid> {
  return open(bytes, name, options).catch((error) => Promise.reject(damaged(error)));
}
