// One column of a row group as Parquet's pages: a dictionary where values repeat, and plain values elsewhere. Nothing is
// compressed, since the digits of computed values are noise. Field numbers are those of the format's parquet.thrift.
import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { serializeTCompactProtocol } from 'hyparquet-writer/src/thrift.js';
import type { Cells, ColumnType } from '../table.js';
import { bytesOf, type Coded, codeCells } from './dictionary.js';
import { roundAll } from './digits.js';
import type { GroupColumn } from './row-group.js';

const PAGE = { data: 0, dictionary: 2 };
const ENCODING = { plain: 0, rle: 3, dictionary: 8 };
/** Longer texts are left out of the statistics. */
const LONGEST_BOUND = 64;

export function thrift(struct: Record<`field_${number}`, unknown>): Uint8Array {
  const writer = new ByteWriter(64);
  serializeTCompactProtocol(writer, struct);
  return writer.getBytes();
}

export const sizeOf = (pieces: readonly Uint8Array[]) => pieces.reduce((sum, piece) => sum + piece.length, 0);

function putVarint(bytes: Uint8Array, start: number, value: number): number {
  let at = start;
  let rest = value;
  for (; rest > 127; rest >>>= 7) bytes[at++] = rest | 128;
  bytes[at] = rest;
  return at + 1;
}

/** The codes as runs, or nothing if that takes more than `room` bytes. */
function asRuns(codes: Uint16Array, width: number, room: number): Uint8Array | undefined {
  const bytes = new Uint8Array(room + 5);
  let at = 0;
  for (let start = 0, end = 0; start < codes.length; start = end) {
    if (at >= room) return undefined;
    const code = codes[start];
    while (end < codes.length && codes[end] === code) end++;
    at = putVarint(bytes, at, 2 * (end - start));
    bytes[at++] = code;
    if (width > 8) bytes[at++] = code >> 8;
  }
  return bytes.subarray(0, at);
}

function bitPacked(codes: Uint16Array, width: number): Uint8Array {
  const octets = Math.ceil(codes.length / 8);
  const bytes = new Uint8Array(4 + octets * width);
  const start = putVarint(bytes, 0, 2 * octets + 1);
  let at = start;
  let pending = 0;
  for (let row = 0, bits = 0; row < codes.length; row++) {
    pending |= codes[row] << bits;
    for (bits += width; bits >= 8; bits -= 8) {
      bytes[at++] = pending;
      pending >>>= 8;
    }
  }
  bytes[at] = pending;
  return bytes.subarray(0, start + octets * width);
}

/** Parquet's hybrid of runs and packed bits. */
function hybrid(codes: Uint16Array, width: number): Uint8Array {
  return asRuns(codes, width, Math.ceil((codes.length * width) / 8)) ?? bitPacked(codes, width);
}

function oneRun(count: number, code: number): Uint8Array {
  const bytes = new Uint8Array(4);
  const at = putVarint(bytes, 0, 2 * count);
  bytes[at] = code;
  return bytes.subarray(0, at + 1);
}

function plainIntegers(values: Float64Array): Uint8Array {
  const words = new Uint32Array(2 * values.length);
  for (let row = 0; row < values.length; row++) {
    words[2 * row] = values[row];
    words[2 * row + 1] = Math.floor(values[row] / 2 ** 32);
  }
  return bytesOf(words);
}

function plainTexts(values: readonly string[]): Uint8Array {
  const bytes = Buffer.allocUnsafe(values.reduce((sum, text) => sum + 4 + Buffer.byteLength(text), 0));
  let at = 0;
  for (const text of values) {
    const size = bytes.write(text, at + 4);
    at = bytes.writeUInt32LE(size, at) + size;
  }
  return bytes;
}

function plain(values: Cells, type: ColumnType): Uint8Array {
  if (!(values instanceof Float64Array)) return plainTexts(values);
  return type === 'integer' ? plainIntegers(values) : bytesOf(values);
}

/** The least and the greatest number, or nothing if any is missing or is -0, which other formats write as 0. */
function rangeOf(values: Float64Array): Float64Array | undefined {
  let [least, greatest] = [Infinity, -Infinity];
  for (let row = 0; row < values.length; row++) {
    const x = values[row];
    if (x - x !== 0 || (x === 0 && 1 / x < 0)) return undefined;
    if (x < least) least = x;
    if (x > greatest) greatest = x;
  }
  return Float64Array.of(least, greatest);
}

/** The least and the greatest value as statistics hold them, or nothing if the values need tidying first. */
function boundsOf(values: Cells, type: ColumnType): Uint8Array[] | undefined {
  if (values.length === 0) return [];
  if (values instanceof Float64Array) {
    const range = rangeOf(values);
    return range && [0, 1].map((end) => plain(range.slice(end, end + 1), type));
  }
  if (values.includes('')) return undefined;
  // Only below the surrogates do strings sort as their bytes do.
  if (values.some((text) => text.length > LONGEST_BOUND || /[^\0-\ud7ff]/.test(text))) return [];
  const sorted = values.toSorted();
  return [sorted[0], sorted[sorted.length - 1]].map((text) => Buffer.from(text));
}

/** The cells that are not missing, and a 1 for each row that has one. */
function tidied(cells: Cells): { present: Cells; levels: Uint16Array } {
  const levels = new Uint16Array(cells.length);
  for (let row = 0; row < cells.length; row++) {
    levels[row] = Number(cells instanceof Float64Array ? Number.isFinite(cells[row]) : cells[row] !== '');
  }
  const present =
    cells instanceof Float64Array
      ? cells.filter(Number.isFinite).map((x) => x + 0)
      : cells.filter((text) => text !== '');
  return { present, levels };
}

function page(type: number, header: object, body: readonly Uint8Array[]): Uint8Array[] {
  const size = sizeOf(body);
  return [thrift({ field_1: type, field_2: size, field_3: size, ...header }), ...body];
}

export interface ColumnPages {
  /** Empty for plain values. */
  readonly dictionary: readonly Uint8Array[];
  readonly data: readonly Uint8Array[];
  readonly encodings: readonly number[];
  readonly statistics: object;
}

/**
 * `count` cells are present, among the rows that `levels` marks. They come as codes, or else as plain `values`.
 * It gives nothing if they need tidying first.
 */
function pagesOf(type: ColumnType, values: Cells, coded: Coded | undefined, count: number, levels?: Uint16Array) {
  const bounds = boundsOf(values, type);
  if (!bounds) return undefined;
  const rows = levels?.length ?? count;
  const defined = levels && rows > count ? hybrid(levels, 1) : oneRun(rows, 1);
  const width = Math.max(32 - Math.clz32(values.length - 1), 1);
  const body = coded
    ? [Uint8Array.of(width), coded.codes ? hybrid(coded.codes, width) : oneRun(count, 0)]
    : [plain(values, type)];
  const encoding = coded ? ENCODING.dictionary : ENCODING.plain;
  const dataHeader = { field_5: { field_1: rows, field_2: encoding, field_3: ENCODING.rle, field_4: ENCODING.rle } };
  const dictionaryHeader = { field_7: { field_1: values.length, field_2: ENCODING.plain } };
  return {
    dictionary: coded ? page(PAGE.dictionary, dictionaryHeader, [plain(values, type)]) : [],
    data: page(PAGE.data, dataHeader, [bytesOf(Uint32Array.of(defined.length)), defined, ...body]),
    encodings: [...new Set([ENCODING.plain, ENCODING.rle, encoding])],
    statistics: { field_3: BigInt(rows - count), field_5: bounds[1], field_6: bounds[0] },
  };
}

/** The pages may share the column's memory. */
export function columnPages(column: GroupColumn, type: ColumnType, rows: number): ColumnPages {
  if (type === 'value' || type === 'error') roundAll(column.cells() as Float64Array, type);
  const coded = type === 'value' ? undefined : column.coded();
  const whole = pagesOf(type, coded?.values ?? column.cells(), coded, rows);
  if (whole) return whole;
  const { present, levels } = tidied(column.cells());
  const recoded = type === 'value' ? undefined : codeCells(present);
  return pagesOf(type, recoded?.values ?? present, recoded, present.length, levels) as ColumnPages;
}
