// A book's columns once they are read and checked: in memory while they are small, and then in a temporary file.
import type { Hash } from 'node:crypto';
import type { Cells } from '../../io/table.js';
import type { Spool } from '../../io/tables/bytes.js';

interface Page {
  /** Its first row, and the one after its last. */
  readonly from: number;
  readonly to: number;
  readonly offset: number;
  readonly size: number;
  /** Numbers are kept as their bytes, and texts as a JSON array. */
  readonly isText: boolean;
}

export class StoredColumn {
  private readonly pages: Page[] = [];
  private latest?: { page: Page; cells: Cells };

  constructor(private readonly spool: Spool) {}

  append(cells: Cells): void {
    const isText = !(cells instanceof Float64Array);
    const bytes = isText
      ? Buffer.from(JSON.stringify(cells))
      : Buffer.from(cells.buffer, cells.byteOffset, cells.byteLength);
    const from = this.pages.at(-1)?.to ?? 0;
    this.pages.push({ from, to: from + cells.length, offset: this.spool.size, size: bytes.length, isText });
    this.spool.write(bytes);
  }

  /** The cells from row `from` up to `to`. A blank is NaN among numbers, and the empty string among texts. */
  numbers(from: number, to: number): Float64Array {
    const numbers = new Float64Array(to - from);
    this.eachPage(from, to, (cells, start, end, at) => {
      if (cells instanceof Float64Array) numbers.set(cells.subarray(start, end), at);
      else for (let i = start; i < end; i++) numbers[at + i - start] = cells[i] === '' ? Number.NaN : Number(cells[i]);
    });
    return numbers;
  }

  texts(from: number, to: number): string[] {
    const texts = new Array<string>(to - from);
    this.eachPage(from, to, (cells, start, end, at) => {
      for (let i = start; i < end; i++) texts[at + i - start] = Number.isNaN(cells[i]) ? '' : `${cells[i]}`;
    });
    return texts;
  }

  /** Adds the bytes of all the numbers, or all the texts as one JSON array. Stored runs know their table by these. */
  addTo(hash: Hash): void {
    this.pages.forEach(({ offset, size, isText }, i) => {
      const bytes = this.spool.read(offset, size);
      if (isText) hash.update(i === 0 ? '[' : ',').update(bytes.subarray(1, i === this.pages.length - 1 ? size : -1));
      else hash.update(bytes);
    });
  }

  private eachPage(
    from: number,
    to: number,
    visit: (cells: Cells, start: number, end: number, at: number) => void,
  ): void {
    let low = 0;
    for (let high = this.pages.length - 1; low < high; ) {
      const middle = (low + high) >> 1;
      if (this.pages[middle].to <= from) low = middle + 1;
      else high = middle;
    }
    for (let row = from; row < to; row = this.pages[low++].to) {
      const page = this.pages[low];
      visit(this.cellsOf(page), row - page.from, Math.min(to, page.to) - page.from, row - from);
    }
  }

  private cellsOf(page: Page): Cells {
    if (this.latest?.page !== page) {
      const bytes = this.spool.read(page.offset, page.size);
      // The copy puts the numbers on a boundary of eight bytes.
      this.latest = {
        page,
        cells: page.isText ? JSON.parse(bytes.toString()) : new Float64Array(new Uint8Array(bytes).buffer),
      };
    }
    return this.latest.cells;
  }
}
