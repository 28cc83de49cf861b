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
    this.append(cells, true);
    const { least, greatest, firstRows, blanks } = this;
    if (!(cells instanceof Float64Array)) {
      for (let i = 0; i < cells.length && firstRows.size < 4; i++)
        if (!firstRows.has(cells[i])) firstRows.set(cells[i], firstRow + i);
      return;
    }
    let low = least.value;
    let high = greatest.value;
    for (let i = 0; i < cells.length; i++) {
      const value = cells[i];
      if (value >= low && value <= high) continue;
      if (value < low) low = value;
      if (value > high) high = value;
      if (Number.isNaN(value) && blanks.count++ === 0) blanks.row = firstRow + i;
    }
    if (low < least.value) Object.assign(least, { value: low, row: firstRow + cells.indexOf(low) });
    if (high > greatest.value) Object.assign(greatest, { value: high, row: firstRow + cells.indexOf(high) });
  }

  get extremes(): number[] {
    return [this.least.row, this.greatest.row, ...this.firstRows.values(), this.blanks.row];
  }
}

/** A JSON array of blanks and of short numbers as a program writes them, which surely survive a round trip. */
const SURELY_PLAIN = /^\[(?:"(?:0|-?[1-9]\d{0,7}(?:\.\d{0,6}[1-9])?|-?0\.(?!0{6})\d{0,13}[1-9])?"[,\]])*$/;

const APOSTROPHE = 0x27;

const isPlainNumber = (text: string) => text === '' || (Number.isFinite(Number(text)) && String(Number(text)) === text);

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
    let json = block.json(column) ?? Buffer.from(JSON.stringify(block.texts(column)));
    if (json.includes(APOSTROPHE)) json = Buffer.from(JSON.stringify(block.texts(column).map(unguardFormula)));
    this.isBlank &&= json.length === 3 * block.length + 1;
    this.isPlain &&=
      SURELY_PLAIN.test(json.toString('latin1')) || block.texts(column).map(unguardFormula).every(isPlainNumber);
    this.appendJson(block.length, json, this.isPlain ? plainNumbers(block, column) : undefined);
  }
}

function plainNumbers(block: Block, column: number): Float64Array {
  const numbers = block.sureNumbers(column);
  for (let row = 0; row < numbers.length; row++)
    if (Number.isNaN(numbers[row])) numbers[row] = Number.parseFloat(unguardFormula(block.text(row, column)));
  return numbers;
}
