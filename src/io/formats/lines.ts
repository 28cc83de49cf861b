// The encoder behind the formats that have a line of text for each row.
import type { Batch, Cells, Column, ColumnType, Encoder } from '../table.js';
import { isConstant } from './dictionary.js';
import { NUMBER_BYTES, putAscii, putInteger, putRounded } from './digits.js';

/** The most values of one column whose bytes are remembered. */
const CACHE_SIZE = 4096;

export interface Dialect {
  readonly header: string;
  /** What precedes the cell of each column. */
  readonly prefixes: readonly string[];
  readonly lineEnd: string;
  readonly missing: string;
  quote(text: string): string;
}

type Cell = number | string;

/** A column that varies within a batch, with all the fixed text that comes before it. */
interface Field {
  readonly lead: Uint8Array;
  readonly type: ColumnType;
  readonly cells: Cells;
  readonly cache: Map<Cell, Uint8Array>;
}

function putBytes(bytes: Uint8Array, at: number, piece: Uint8Array): number {
  if (piece.length > 8) bytes.set(piece, at);
  else for (let i = 0; i < piece.length; i++) bytes[at + i] = piece[i];
  return at + piece.length;
}

export class LineEncoder implements Encoder {
  readonly header: Uint8Array;
  private readonly caches: Map<Cell, Uint8Array>[];
  private bytes = new Uint8Array(0);

  constructor(
    private readonly columns: readonly Column[],
    private readonly dialect: Dialect,
  ) {
    this.header = Buffer.from(dialect.header);
    this.caches = columns.map(() => new Map());
  }

  encode(batch: Batch): Uint8Array {
    const rows = batch[0].length;
    if (rows === 0) return new Uint8Array(0);
    const fields: Field[] = [];
    let fixed = '';
    this.columns.forEach(({ type }, column) => {
      const cells = batch[column];
      fixed += this.dialect.prefixes[column];
      if ((type === 'exact' || type === 'text') && isConstant(cells)) {
        fixed += this.spell(cells[0]);
      } else {
        fields.push({ lead: Buffer.from(fixed), type, cells, cache: this.caches[column] });
        fixed = '';
      }
    });
    const tail = Buffer.from(fixed + this.dialect.lineEnd);
    this.reserve(fields, tail, rows);
    let at = 0;
    for (let row = 0; row < rows; row++) at = putBytes(this.bytes, this.putRow(at, fields, row), tail);
    return this.bytes.subarray(0, at);
  }

  /** Makes room for the longest that the rows can be. JSON spends up to six bytes on a character. */
  private reserve(fields: readonly Field[], tail: Uint8Array, rows: number): void {
    let size = rows * tail.length;
    for (const { lead, type, cells } of fields) {
      size += rows * (lead.length + NUMBER_BYTES);
      if (type === 'text') for (const text of cells as readonly string[]) size += 6 * text.length;
    }
    if (size > this.bytes.length) this.bytes = new Uint8Array(size);
  }

  private putRow(start: number, fields: readonly Field[], row: number): number {
    const { bytes } = this;
    let at = start;
    for (let i = 0; i < fields.length; i++) {
      const { lead, type, cells, cache } = fields[i];
      at = putBytes(bytes, at, lead);
      if (type === 'text') {
        const text = (cells as readonly string[])[row];
        at = putBytes(bytes, at, cache.get(text) ?? this.remember(cache, text));
        continue;
      }
      const x = (cells as Float64Array)[row];
      if (!Number.isFinite(x)) at = putAscii(bytes, at, this.dialect.missing);
      else if (type === 'integer') at = putInteger(bytes, at, x);
      else if (type !== 'exact') at = putRounded(bytes, at, x, type);
      else if (cache.size < CACHE_SIZE) at = putBytes(bytes, at, cache.get(x) ?? this.remember(cache, x));
      else at = putAscii(bytes, at, String(x));
    }
    return at;
  }

  private remember(cache: Map<Cell, Uint8Array>, cell: Cell): Uint8Array {
    const piece = Buffer.from(this.spell(cell));
    if (cache.size < CACHE_SIZE) cache.set(cell, piece);
    return piece;
  }

  private spell(cell: Cell): string {
    if (typeof cell === 'string') return cell === '' ? this.dialect.missing : this.dialect.quote(cell);
    return Number.isFinite(cell) ? String(cell) : this.dialect.missing;
  }
}
