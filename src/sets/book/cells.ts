// Readers of a column's cells, a block at a time. A bad cell is an error that names its line.
import { InputError } from '../../errors.js';
import { remembering } from '../../groups.js';
import { unguardFormula } from '../../io/formats/csv.js';
import type { Cells } from '../../io/table.js';
import type { Block } from '../../io/tables/block.js';
import { isNumericParameter } from '../../model/parameters.js';
import type { Book, Candidate } from './candidate.js';

/** Runs `visit` on each row of the block, and puts the row's line before any InputError. */
export function eachRow(
  { table }: Book,
  { name, column }: Candidate,
  block: Block,
  visit: (row: number) => void,
): void {
  let row = 0;
  try {
    for (; row < block.length; row++) visit(row);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const origin = column.exact === name ? '' : ` (column "${column.name}" is read as ${name})`;
    throw table.fault(block.lines[row], error.message + origin);
  }
}

/** The reader of a column each of whose texts stands for a value. */
export function textReader(
  book: Book,
  candidate: Candidate,
  read: (text: string) => number | string,
): (block: Block) => Cells {
  const valueFor = remembering((text) => read(unguardFormula(text)));
  return (block) => {
    const texts = block.texts(candidate.column.index);
    const cells: Record<number, number | string> = isNumericParameter(candidate.name)
      ? new Float64Array(texts.length)
      : texts;
    eachRow(book, candidate, block, (row) => {
      cells[row] = valueFor(texts[row]);
    });
    return cells as Cells;
  };
}
