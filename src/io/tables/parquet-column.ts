// One column of a row group, a page at a time, so that memory does not grow with the size of the groups.
import type { ColumnMetaData, Compressors, DecodedArray, SchemaElement, SchemaTree } from 'hyparquet';
import { parquetHeader, readPage } from 'hyparquet/src/column.js';
import { convert, DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { decompressPage, readDataPage, readDataPageV2 } from 'hyparquet/src/datapage.js';
import { getMaxDefinitionLevel } from 'hyparquet/src/schema.js';
import { type Bytes, CHUNK_BYTES } from './bytes.js';
import { LIMITS, pastLimit } from './limits.js';
import { dateText } from './typed-cells.js';

/** NaN or the empty string is a missing value. */
export type Values = Float64Array | string[];

/** A single-precision 0.2 stands for 0.2, and not for 0.20000000298. */
function widened(single: number): number {
  const scale = 10 ** Math.max(0, 6 - Math.floor(Math.log10(Math.abs(single))));
  const short = Math.round(single * scale) / scale;
  return Math.fround(short) === single ? short : single;
}

function valuesOf(data: DecodedArray, { type, logical_type: logical }: SchemaElement, trims: boolean): Values {
  if (data instanceof Float64Array) return data;
  const [first] = data;
  const isExact = (value: bigint) => Number.isSafeInteger(Number(value));
  if (typeof first === 'number' || (typeof first === 'bigint' && (data as bigint[]).every(isExact))) {
    const numbers = new Float64Array(data.length);
    for (let i = 0; i < data.length; i++) numbers[i] = type === 'FLOAT' ? widened(data[i]) : Number(data[i]);
    return numbers;
  }
  const isZoned = logical?.type === 'TIMESTAMP' && logical.isAdjustedToUTC;
  return Array.from(data, (value) => {
    if (typeof value === 'string') return trims ? value.trim() : value;
    if (value instanceof Date) return dateText(value, isZoned);
    return value instanceof Uint8Array ? Buffer.from(value).toString('hex') : `${value}`;
  });
}

function missingValues(like: Values, count: number): Values {
  return like instanceof Float64Array ? new Float64Array(count).fill(Number.NaN) : new Array(count).fill('');
}

/** Spreads the stored values, or those that they point to in the dictionary, over the rows that have one. */
function expanded(values: Values, keys: DecodedArray | undefined, levels: number[], full: number): Values {
  if (!keys && levels.length === 0) return values;
  const rows = missingValues(values, levels.length || (keys?.length ?? 0));
  for (let row = 0, next = 0; row < rows.length; row++) {
    if (levels.length > 0 && levels[row] !== full) continue;
    const key = keys ? keys[next++] : next++;
    if (!(key < values.length)) throw new Error('a page lacks some of its values');
    rows[row] = values[key];
  }
  return rows;
}

/** A page's header has no stated length, and its statistics may hold long texts. */
function headerAt(bytes: Bytes, position: number) {
  for (let length = 1024; ; length *= 64) {
    const head = new Uint8Array(bytes.read(position, length));
    const reader = { view: new DataView(head.buffer), offset: 0 };
    try {
      const header = parquetHeader(reader);
      if (reader.offset < length) return { header, dataStart: position + reader.offset };
    } catch (error) {
      if (length > CHUNK_BYTES) throw error;
    }
  }
}

export interface ColumnChunk {
  readonly chunk: ColumnMetaData;
  readonly schemaPath: SchemaTree[];
  readonly compressors?: Compressors;
  readonly trims: boolean;
}

/** The column's values from row `skip` of its group. It is asked only for rows that the group claims, so it never ends. */
export function* pagesOf(bytes: Bytes, column: ColumnChunk, skip: number): Generator<Values, never> {
  const { chunk, schemaPath, compressors, trims } = column;
  const { element } = schemaPath[schemaPath.length - 1];
  const parsers = { ...DEFAULT_PARSERS, jsonFromBytes: DEFAULT_PARSERS.stringFromBytes };
  const decoder = { ...chunk, pathInSchema: chunk.path_in_schema, element, schemaPath, parsers, compressors };
  const read = (data: DecodedArray) => valuesOf(convert(data, decoder), element, trims);
  let dictionary: Values = [];
  let toSkip = skip;
  let position = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
  for (const end = position + Number(chunk.total_compressed_size); position < end; ) {
    const { header, dataStart } = headerAt(bytes, position);
    const { data_page_header: first, data_page_header_v2: second, uncompressed_page_size: size } = header;
    const count = (first ?? second ?? header.dictionary_page_header)?.num_values ?? 0;
    if (size > LIMITS.pageBytes) throw pastLimit('a page unpacks to', LIMITS.pageBytes, 'bytes');
    if (count > LIMITS.pageValues) throw pastLimit('a page holds', LIMITS.pageValues, 'values');
    position = dataStart + header.compressed_page_size;
    if (!(position >= dataStart && position <= bytes.size)) break;
    if ((first || second) && count <= toSkip) {
      toSkip -= count;
      continue;
    }
    const packed = new Uint8Array(bytes.read(dataStart, header.compressed_page_size));
    if (!first && !second) {
      const reader = { view: new DataView(packed.buffer), offset: 0 };
      dictionary = read(readPage(reader, header, decoder, undefined, undefined, 0).data ?? []);
      continue;
    }
    const { dataPage, definitionLevels = [] } = first
      ? readDataPage(decompressPage(packed, size, chunk.codec, compressors), first, decoder)
      : readDataPageV2(packed, header, decoder);
    const keys = (first ?? second)?.encoding.endsWith('_DICTIONARY') ? dataPage : undefined;
    const rows = expanded(
      keys ? dictionary : read(dataPage),
      keys,
      definitionLevels,
      getMaxDefinitionLevel(schemaPath),
    );
    yield toSkip > 0 ? rows.slice(toSkip) : rows;
    toSkip = 0;
  }
  throw new Error(`the column ${element.name} ends too soon`);
}
