// Cuts JSON into values that are parsed one at a time: the lines of JSON Lines, or the elements of the outermost array.
import { type Bookmark, type GridOptions, LineFault, reportBroken } from './block.js';
import { type Bytes, CHUNK_BYTES } from './bytes.js';
import { LIMITS, pastLimit } from './limits.js';

const [LINE_FEED, SPACE, QUOTE, BACKSLASH, COMMA, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] =
  Buffer.from('\n "\\,[]{}');

export interface JsonValue extends Bookmark {
  readonly value: unknown;
}

/** What Python writes for numbers that JSON lacks, and whole numbers too long to be exact, such as identifiers. */
const AWKWARD = /NaN|Infinity|[:,[\s]-?\d{16}/;
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|NaN|-?Infinity|-?\d[\d.eE+-]*/g;

function mended(token: string): string {
  if (token === 'NaN') return 'null';
  const isInexact = /^-?\d+$/.test(token) && `${Number(token)}` !== token;
  return isInexact || token.endsWith('Infinity') ? `"${token}"` : token;
}

function parse(text: string, line: number): unknown {
  const standard = AWKWARD.test(text) ? text.replace(TOKEN, mended) : text;
  try {
    return JSON.parse(standard);
  } catch (error) {
    const { message } = error as Error;
    const before = standard.slice(0, Number(/position (\d+)/.exec(message)?.[1] ?? 0));
    const cause = message.replace(/(?: in JSON)? at position.*/s, '').replace(/\s+/g, ' ');
    throw new LineFault(line + before.split('\n').length - 1, `the JSON is not valid: ${cause}`);
  }
}

/** Where the array or object at `from` ends, and the line feeds within it. Nothing if it goes on past the bytes. */
function extentOf(bytes: Buffer, from: number, line: number): { end: number; lines: number } | undefined {
  let [depth, lines] = [0, 0];
  for (let at = from; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) {
      for (at++; at < bytes.length && bytes[at] !== QUOTE; at++) if (bytes[at] === BACKSLASH) at++;
    } else if (byte === LINE_FEED) lines++;
    else if (byte === OPEN_ARRAY || byte === OPEN_OBJECT) {
      if (++depth > LIMITS.nesting) {
        throw new LineFault(line + lines, pastLimit('the JSON is nested', LIMITS.nesting, 'levels').message);
      }
    } else if ((byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) && --depth === 0) return { end: at + 1, lines };
  }
  return undefined;
}

export type JsonLayout = 'lines' | 'array' | 'sequence';

/** JSON Lines starts with a whole value on a line, and goes on with another. */
export function layoutOf(bytes: Bytes): JsonLayout {
  const head = bytes.read(0, LIMITS.rowBytes);
  const first = head.findIndex((byte) => byte > SPACE);
  const extent = extentOf(head, first, 1);
  if (extent?.lines === 0 && /^[ \t\r]*\n\s*\S/.test(head.toString('latin1', extent.end, extent.end + 1000)))
    return 'lines';
  return head[first] === OPEN_ARRAY ? 'array' : 'sequence';
}

function lineExtent(bytes: Buffer, from: number, isLast: boolean) {
  const end = bytes.indexOf(LINE_FEED, from);
  return end >= 0 || isLast ? { end: end < 0 ? bytes.length : end, lines: 0 } : undefined;
}

/** Gives the values a chunk's worth at a time, from the start or from where one of them starts. */
export function* jsonValues(
  bytes: Bytes,
  layout: JsonLayout,
  options: GridOptions,
  from?: Bookmark,
): Generator<JsonValue[]> {
  let { offset, line } = from ?? { offset: 0, line: 1 };
  let isInArray = layout === 'array' && from !== undefined;
  for (let length = CHUNK_BYTES; offset < bytes.size; ) {
    const chunk = bytes.read(offset, length);
    const isLast = offset + chunk.length >= bytes.size;
    const values: JsonValue[] = [];
    let at = 0;
    while (at < chunk.length) {
      const byte = chunk[at];
      const isBracket: boolean = layout === 'array' && byte === (isInArray ? CLOSE_ARRAY : OPEN_ARRAY);
      if (byte <= SPACE || byte === COMMA || isBracket) {
        if (byte === LINE_FEED) line++;
        isInArray = isInArray !== isBracket;
        at++;
        continue;
      }
      if (layout !== 'lines' && byte !== OPEN_OBJECT && byte !== OPEN_ARRAY) {
        throw new LineFault(
          line,
          `the JSON has "${chunk.toString('utf8', at, at + 20).split('\n')[0]}" where a record belongs`,
        );
      }
      const extent = layout === 'lines' ? lineExtent(chunk, at, isLast) : extentOf(chunk, at, line);
      if (!extent && isLast) throw new LineFault(line, 'the JSON that starts here is cut short');
      if (!extent) break;
      try {
        if (layout === 'lines') extentOf(chunk.subarray(0, extent.end), at, line);
        values.push({ offset: offset + at, line, value: parse(chunk.toString('utf8', at, extent.end), line) });
      } catch (error) {
        if (layout !== 'lines') throw error;
        reportBroken(error as LineFault, options);
      }
      line += extent.lines;
      at = extent.end;
    }
    if (values.length > 0) yield values;
    if (at === 0 && length >= LIMITS.jsonValueBytes)
      throw pastLimit('one value of its JSON holds', LIMITS.jsonValueBytes, 'bytes');
    length = at > 0 ? CHUNK_BYTES : Math.min(8 * length, LIMITS.jsonValueBytes);
    offset += at;
  }
  if (isInArray) throw new LineFault(line, 'the JSON is cut short: its array is not closed');
}
