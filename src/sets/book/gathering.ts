// Columns that are gathered block by block, and what is learnt of them on the way.
import { unguardFormula } from '../../io/formats/csv.js';
import type { Cells } from '../../io/table.js';
import type { Block } from '../../io/tables/block.js';
import { StoredColumn } from './store.js';

/** The value and the row of a column's least or greatest cell. */
interface Extreme {
  value: number;
  row: number;
}

export class ParameterColumn extends StoredColumn {
  readonly least: Extreme = { value: Infinity, row: 0 };
  readonly greatest: Extreme = { value: -Infinity, row: 0 };
  /** The first row of each of the first few texts. */
  readonly firstRows = new Map<string, number>();
  readonly blanks = { count: 0, row: 0 };

  gather(cells: Cells, firstRow: number): void {
    this.append(cells);
    const { least, greatest, firstRows, blanks } = this;
    if (!(cells instanceof Float64Array)) {
      for (let i = 0; i < cells.length && firstRows.size < 4; i++)
        if (!firstRows.has(cells[i])) firstRows.set(cells[i], firstRow + i);
      return;
    }
    for (let i = 0; i < cells.length; i++) {
      const value = cells[i];
      if (value < least.value) Object.assign(least, { value, row: firstRow + i });
      if (value > greatest.value) Object.assign(greatest, { value, row: firstRow + i });
      if (Number.isNaN(value) && blanks.count++ === 0) blanks.row = firstRow + i;
    }
  }

  get extremes(): number[] {
    return [this.least.row, this.greatest.row, ...this.firstRows.values(), this.blanks.row];
  }
}

/** Short numbers as a program writes them, which need no round trip to show that they survive one. */
const SURELY_PLAIN = /^(?:0|-?[1-9]\d{0,6}(?:\.\d{0,7}[1-9])?|-?0\.(?!0{6})\d{0,13}[1-9])$/;

const isPlainNumber = (text: string) =>
  SURELY_PLAIN.test(text) || (Number.isFinite(Number(text)) && String(Number(text)) === text);

/** A carried column is numeric only if no cell would be written differently, so that an id such as 007 stays text. */
export class CarriedColumn extends StoredColumn {
  isBlank = true;
  private isPlain = true;

  get isNumeric(): boolean {
    return this.isPlain && !this.isBlank;
  }

  gather(block: Block, column: number): void {
    let typed = 0;
    while (typed < block.length && Number.isFinite(block.cell(typed, column))) typed++;
    if (typed === block.length) {
      this.isBlank = false;
      this.append(block.sureNumbers(column));
      return;
    }
    const texts = block.texts(column);
    for (let row = 0; row < texts.length; row++) {
      if (texts[row] === '') continue;
      texts[row] = unguardFormula(texts[row]);
      this.isBlank = false;
      this.isPlain &&= isPlainNumber(texts[row]);
    }
    this.append(texts);
  }
}
