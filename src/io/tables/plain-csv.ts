// The quick way through delimited text: it notes where the cells are, and makes no string that is not asked for.
import { isAscii } from 'node:buffer';
import { Block, type Bookmark, unmistakableNumber } from './block.js';
import { longDecimal } from './long-decimals.js';

// Literals, since the compiler cannot fold what a destructuring gives.
const LINE_FEED = 0x0a;
const RETURN = 0x0d;
const SPACE = 0x20;
const QUOTE = 0x22;
const COMMA = 0x2c;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const BACKSLASH = 0x5c;
/** A number's first nine digits are its head, and the rest its tail. */
const FULL_HEAD = 1e8;
const LONGEST_TAIL = 9;
/** A whole number of 15 digits is exact, and so is its quotient by one of these powers, to the last bit. */
const EXACT_TAIL = 6;
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

class PlainBlock extends Block {
  private readonly ascii?: string;

  /** Cell i lies between `bounds[2i]` and `bounds[2i + 1]`, and row r has the cells from `firsts[r]` to `firsts[r + 1]`. */
  constructor(
    start: Bookmark,
    lines: readonly number[],
    private readonly bytes: Buffer,
    private readonly bounds: Int32Array,
    private readonly firsts: readonly number[],
    private readonly trims: boolean,
  ) {
    super(start, lines);
    if (isAscii(bytes)) this.ascii = bytes.toString('latin1');
  }

  width(row: number): number {
    return this.firsts[row + 1] - this.firsts[row];
  }

  cell(row: number, column: number): string {
    if (column >= this.width(row)) return '';
    const at = 2 * (this.firsts[row] + column);
    const from = this.bounds[at];
    const to = this.bounds[at + 1];
    const text = this.ascii?.slice(from, to) ?? this.bytes.toString('utf8', from, to);
    return this.trims ? text.trim() : text;
  }

  override sureNumbers(column: number): Float64Array {
    const numbers = new Float64Array(this.length);
    for (let row = 0; row < numbers.length; row++) {
      numbers[row] = column < this.width(row) ? this.sureNumber(row, column) : Number.NaN;
    }
    return numbers;
  }

  private sureNumber(row: number, column: number): number {
    const { bytes, bounds } = this;
    const at = 2 * (this.firsts[row] + column);
    const isNegative = bytes[bounds[at]] === MINUS;
    const from = bounds[at] + (isNegative ? 1 : 0);
    const to = bounds[at + 1];
    // The digits are gathered in two small integers, which is quicker than in a double. Leading zeros do not count.
    let head = 0;
    let tail = 0;
    let tailDigits = 0;
    let point = -1;
    for (let i = from; i < to; i++) {
      const digit = bytes[i] - ZERO;
      if (digit >>> 0 <= 9) {
        if (head < FULL_HEAD) head = (10 * head + digit) | 0;
        else {
          tail = (10 * tail + digit) | 0;
          tailDigits++;
        }
      } else if (digit === POINT - ZERO && point < 0 && i > from) point = i;
      else return unmistakableNumber(this.cell(row, column));
    }
    const decimals = point < 0 ? 0 : to - point - 1;
    const mayBeThousands = decimals === 3 && point - from <= 3 && bytes[from] !== ZERO;
    if (to <= from || mayBeThousands || to - from > 40) return Number.NaN;
    if (tailDigits > LONGEST_TAIL || decimals >= POWERS_OF_TEN.length) return Number(this.cell(row, column));
    const scale = POWERS_OF_TEN[decimals];
    const shift = POWERS_OF_TEN[tailDigits];
    const size = tailDigits > EXACT_TAIL ? longDecimal(head, shift, tail, scale) : (head * shift + tail) / scale;
    if (Number.isNaN(size)) return Number(this.cell(row, column));
    return isNegative ? -size : size;
  }

  override json(column: number): Buffer | undefined {
    const { bytes, bounds, firsts, length } = this;
    if (this.ascii === undefined) return undefined;
    let size = 1;
    for (let row = 0; row < length; row++) {
      if (column >= this.width(row)) return undefined;
      size += bounds[2 * (firsts[row] + column) + 1] - bounds[2 * (firsts[row] + column)] + 3;
    }
    const json = Buffer.allocUnsafeSlow(size);
    for (let row = 0, at = 0; row < length; row++) {
      const from = bounds[2 * (firsts[row] + column)];
      const to = bounds[2 * (firsts[row] + column) + 1];
      if (to > from && (bytes[from] === SPACE || bytes[to - 1] === SPACE)) return undefined;
      json[at++] = COMMA;
      json[at++] = QUOTE;
      for (let i = from; i < to; i++) {
        const byte = bytes[i];
        if (byte < SPACE || byte === BACKSLASH) return undefined;
        json[at++] = byte;
      }
      json[at++] = QUOTE;
    }
    json.write('[');
    json.write(']', size - 1);
    return json;
  }
}

/**
 * Splits whole lines at a delimiter of one byte. Gives nothing if a quotation mark does more than enclose a whole cell
 * within one line. Blank rows are kept, so the block has a row for each line.
 */
export function plainBlock(bytes: Buffer, delimiter: number, start: Bookmark, trims: boolean): Block | undefined {
  const size = bytes.length;
  let bounds = new Int32Array(size >> 1);
  const firsts = [0];
  const lines: number[] = [];
  let cells = 0;
  for (let at = 0; at < size || cells > firsts[lines.length]; at++) {
    const isQuoted = bytes[at] === QUOTE;
    const from = isQuoted ? ++at : at;
    const closer = isQuoted ? QUOTE : delimiter;
    for (; at < size; at++) {
      const byte = bytes[at];
      if (byte === closer || (byte <= QUOTE && (byte === LINE_FEED || byte === QUOTE))) break;
    }
    let to = at;
    if (isQuoted && bytes[at++] !== QUOTE) return undefined;
    if (isQuoted) while (bytes[at] === RETURN || (bytes[at] === SPACE && delimiter !== SPACE)) at++;
    const endsRow = at >= size || bytes[at] === LINE_FEED;
    if (!endsRow && bytes[at] !== delimiter) return undefined;
    if (endsRow && !isQuoted && to > from && bytes[to - 1] === RETURN) to--;
    if (2 * cells + 2 > bounds.length) {
      const larger = new Int32Array(2 * bounds.length + 2);
      larger.set(bounds);
      bounds = larger;
    }
    bounds[2 * cells] = from;
    bounds[2 * cells++ + 1] = to;
    if (!endsRow) continue;
    lines.push(start.line + lines.length);
    firsts.push(cells);
  }
  return new PlainBlock(start, lines, bytes, bounds, firsts, trims);
}
