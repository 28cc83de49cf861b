// A book's columns once they are read and checked: in memory while they are small, and then in a temporary file.
import type { Hash } from 'node:crypto';
import type { Cells } from '../../io/table.js';
import type { Spool } from '../../io/tables/bytes.js';

interface Extent {
  readonly offset: number;
  readonly size: number;
}

/** Consecutive cells, in one form or in two. */
interface Page {
  /** Its first row, and the one after its last. */
  readonly from: number;
  readonly to: number;
  /** The value of every cell, where they are all alike. Such a page has no other form. */
  readonly constant?: number | string;
  /** Texts, as a JSON array. */
  readonly json?: Extent;
  /** Numbers, as their bytes. */
  readonly numbers?: Extent;
  /** Texts, as a byte each that counts into the column's words. */
  readonly codes?: Extent;
}

const MOST_WORDS = 256;

function isConstant(cells: Cells): boolean {
  for (let row = 1; row < cells.length; row++) if (!Object.is(cells[row], cells[0])) return false;
  return true;
}

function bytesOf(data: ArrayBufferView): Buffer {
  return Buffer.from(data.buffer, data.byteOffset, data.byteLength);
}

/** What a constant page would have held. */
function spelledOut({ from, to, constant }: Page): Buffer {
  if (typeof constant === 'number') return bytesOf(new Float64Array(to - from).fill(constant));
  const cell = JSON.stringify(constant);
  return Buffer.from(`[${`${cell},`.repeat(to - from - 1)}${cell}]`);
}

export class StoredColumn {
  private readonly pages: Page[] = [];
  private readonly words: string[] = [];
  private latest?: { extent: Extent; cells: Cells };

  constructor(private readonly spool: Spool) {}

  /** Texts that `repeat` a few words are also kept as codes, which are quicker to read back. */
  append(cells: Cells, repeat = false): void {
    if (isConstant(cells)) this.addPage(cells.length, { constant: cells[0] });
    else if (cells instanceof Float64Array) this.addPage(cells.length, { numbers: this.keep(cells) });
    else {
      const json = this.keep(Buffer.from(JSON.stringify(cells)));
      this.addPage(cells.length, { json, codes: this.keep(repeat ? this.codesOf(cells) : undefined) });
    }
  }

  /** Appends texts that are a JSON array already, with their numbers if they may be wanted as such. */
  appendJson(rows: number, json: Buffer, numbers?: Float64Array): void {
    this.addPage(rows, { json: this.keep(json), numbers: this.keep(numbers) });
  }

  /** The cells from row `from` up to `to`. A blank is NaN among numbers, and the empty string among texts. */
  numbers(from: number, to: number): Float64Array {
    const numbers = new Float64Array(to - from);
    this.eachPage(from, to, (page, start, end, at) => {
      if (page.constant !== undefined) return void numbers.fill(Number(page.constant), at, at + end - start);
      const cells = this.cellsOf(page, page.numbers ?? page.json);
      if (cells instanceof Float64Array) numbers.set(cells.subarray(start, end), at);
      else for (let i = start; i < end; i++) numbers[at + i - start] = cells[i] === '' ? Number.NaN : Number(cells[i]);
    });
    return numbers;
  }

  texts(from: number, to: number): string[] {
    const texts = new Array<string>(to - from);
    this.eachPage(from, to, (page, start, end, at) => {
      if (page.constant !== undefined) return void texts.fill(`${page.constant}`, at, at + end - start);
      const cells = this.cellsOf(page, page.codes ?? page.json ?? page.numbers);
      if (cells instanceof Float64Array)
        for (let i = start; i < end; i++) texts[at + i - start] = Number.isNaN(cells[i]) ? '' : `${cells[i]}`;
      else for (let i = start; i < end; i++) texts[at + i - start] = cells[i];
    });
    return texts;
  }

  /** Adds the bytes of all the numbers, or all the texts as one JSON array. Stored runs know their table by these. */
  addTo(hash: Hash): void {
    this.pages.forEach((page, i) => {
      const extent = page.json ?? page.numbers;
      const bytes = extent ? this.spool.read(extent.offset, extent.size) : spelledOut(page);
      if (!page.json && typeof page.constant !== 'string') hash.update(bytes);
      else hash.update(i === 0 ? '[' : ',').update(bytes.subarray(1, i === this.pages.length - 1 ? undefined : -1));
    });
  }

  private addPage(rows: number, forms: Omit<Page, 'from' | 'to'>): void {
    const from = this.pages.at(-1)?.to ?? 0;
    this.pages.push({ from, to: from + rows, ...forms });
  }

  private keep(data?: ArrayBufferView): Extent | undefined {
    if (!data) return undefined;
    const offset = this.spool.size;
    this.spool.write(bytesOf(data));
    return { offset, size: data.byteLength };
  }

  private codesOf(texts: readonly string[]): Uint8Array | undefined {
    const codes = new Uint8Array(texts.length);
    for (let row = 0; row < texts.length; row++) {
      const code = this.words.indexOf(texts[row]);
      if (code < 0 && this.words.length === MOST_WORDS) return undefined;
      codes[row] = code < 0 ? this.words.push(texts[row]) - 1 : code;
    }
    return codes;
  }

  private eachPage(
    from: number,
    to: number,
    visit: (page: Page, start: number, end: number, at: number) => void,
  ): void {
    let low = 0;
    for (let high = this.pages.length - 1; low < high; ) {
      const middle = (low + high) >> 1;
      if (this.pages[middle].to <= from) low = middle + 1;
      else high = middle;
    }
    for (let row = from; row < to; row = this.pages[low++].to) {
      const page = this.pages[low];
      visit(page, row - page.from, Math.min(to, page.to) - page.from, row - from);
    }
  }

  private cellsOf(page: Page, form?: Extent): Cells {
    const extent = form as Extent;
    if (this.latest?.extent !== extent) this.latest = { extent, cells: this.decode(page, extent) };
    return this.latest.cells;
  }

  private decode(page: Page, extent: Extent): Cells {
    const bytes = this.spool.read(extent.offset, extent.size);
    // The copy puts the numbers on a boundary of eight bytes.
    if (extent === page.numbers) return new Float64Array(new Uint8Array(bytes).buffer);
    if (extent === page.codes) {
      const texts = new Array<string>(bytes.length);
      for (let row = 0; row < texts.length; row++) texts[row] = this.words[bytes[row]];
      return texts;
    }
    // JSON.parse interns each short text, which takes several times as long as making it.
    return bytes.includes('\\')
      ? JSON.parse(bytes.toString())
      : bytes.toString('utf8', 2, bytes.length - 2).split('","');
  }
}
