// Most columns of a sweep hold few values. Coded, they are cheap to store and to write.
import type { Cells } from '../table.js';

/** The most cells that can be coded at once. */
export const MAX_CODED = 32_768;

export interface Coded {
  /** The distinct values, in order of first appearance. */
  readonly values: Cells;
  /** The position in `values` of each cell. Absent if there is one value. */
  readonly codes?: Uint16Array;
}

export function bytesOf(array: ArrayBufferView): Buffer {
  return Buffer.from(array.buffer, array.byteOffset, array.byteLength);
}

export function isConstant(cells: Cells): boolean {
  if (cells instanceof Float64Array) return bytesOf(cells).subarray(8).equals(bytesOf(cells).subarray(0, -8));
  const first = cells[0];
  for (let row = 1; row < cells.length; row++) if (cells[row] !== first) return false;
  return true;
}

function codeTexts(cells: readonly string[]): Coded {
  const known = new Map<string, number>();
  const codes = new Uint16Array(cells.length);
  for (let row = 0, code = 0; row < cells.length; row++) {
    if (row === 0 || cells[row] !== cells[row - 1]) {
      code = known.get(cells[row]) ?? known.size;
      if (code === known.size) known.set(cells[row], code);
    }
    codes[row] = code;
  }
  return { values: [...known.keys()], codes };
}

/** Text always is, and numbers are if at most a quarter of them are distinct. */
export function isWorthCoding(values: Cells, rows: number): boolean {
  return !(values instanceof Float64Array) || values.length <= rows >> 2;
}

function isRising(cells: Float64Array): boolean {
  for (let row = 1; row < cells.length; row++) if (!(cells[row] > cells[row - 1])) return false;
  return true;
}

/** An open hash table of one more than each code, and the bits of the number that each code stands for. */
const table = new Uint16Array(MAX_CODED);
const known = new Int32Array(MAX_CODED / 2);

/** Codes the numbers whose bits are in `words`. It gives the count of distinct ones, or 0 if that passes `limit`. */
function codeWords(words: Int32Array, codes: Uint16Array, limit: number): number {
  const shift = Math.clz32(codes.length - 1);
  const mask = -1 >>> shift;
  table.fill(0, 0, mask + 1);
  let count = 0;
  for (let row = 0; row < codes.length; ) {
    const low = words[2 * row];
    const high = words[2 * row + 1];
    let slot = Math.imul(Math.imul(low, 0x85ebca6b) ^ high, 0x9e3779b1) >>> shift;
    let code = table[slot] - 1;
    while (code >= 0 && (known[2 * code] !== low || known[2 * code + 1] !== high)) {
      slot = (slot + 1) & mask;
      code = table[slot] - 1;
    }
    if (code < 0) {
      if (count === limit) return 0;
      code = count++;
      table[slot] = count;
      known[2 * code] = low;
      known[2 * code + 1] = high;
    }
    do codes[row++] = code;
    while (row < codes.length && words[2 * row] === low && words[2 * row + 1] === high);
  }
  return count;
}

function codeNumbers(cells: Float64Array): Coded | undefined {
  if (isRising(cells)) return undefined;
  const codes = new Uint16Array(cells.length);
  const count = codeWords(new Int32Array(cells.buffer, cells.byteOffset, 2 * cells.length), codes, cells.length >> 2);
  return count > 0 ? { values: new Float64Array(known.buffer.slice(0, 8 * count)), codes } : undefined;
}

/** Codes cells that are all alike, or that are worth coding. */
export function codeCells(cells: Cells): Coded | undefined {
  if (cells.length === 0) return undefined;
  if (isConstant(cells)) return { values: cells.slice(0, 1) };
  return cells instanceof Float64Array ? codeNumbers(cells) : codeTexts(cells);
}
