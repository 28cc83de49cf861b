// The rows of a book that are sets, without the totals, comments and footnotes that people put among them.
import type { Block, Row } from '../../io/tables/block.js';
import type { Table } from '../../io/tables/table.js';
import { isOptionalParameter } from '../../model/parameters.js';
import { parameterNamed } from '../../vocabulary/parameters.js';
import { readOptionType } from '../../vocabulary/values.js';

const TOTAL = /^(?:(?:grand|sub)[ -]?)?(?:totals?|summe|sum|gesamt)(?:$|[ :])/i;
const COMMENT = /^(?:#|\/\/)/;
const NUMBER_START = /^[-−+(\p{Sc}\s]*[.,]?\d[^a-z]*(?:$|[a-z]{1,6}$|e[+-]?\d)/iu;
/** Parameters that no set leaves blank. The first of them that has a column tells a set from a remark. */
const ANCHORS = ['strike', 'sigma', 'maturity', 'nu01', 'rate'];

/** A `note` may also be a heading that says something of the rows below it, so it can stand only after the last. */
function kindOf({ cells }: Row, names: readonly string[]): 'total' | 'comment' | 'note' | undefined {
  const filled = cells.filter(Boolean);
  if (filled.some((cell) => readOptionType(cell) || /(?:call|put)\s*@/i.test(cell))) return undefined;
  if (COMMENT.test(filled[0])) return filled.some((cell) => NUMBER_START.test(cell)) ? undefined : 'comment';
  // Total is also a company, whose rows have every parameter.
  const lacksParameter = names.some((name, i) => name && (!cells[i] || TOTAL.test(cells[i])));
  if (lacksParameter && filled.some((cell) => TOTAL.test(cell))) return 'total';
  return filled.length === 1 && /\p{L}[:.]?\s+\S/u.test(filled[0]) ? 'note' : undefined;
}

/** `onRemark` is told the line of each row that is left out. */
export function* setBlocks(table: Table, header: Row, onRemark?: (line: number) => void): Generator<Block> {
  // The parameter that each column must hold, if any.
  const names: string[] = header.cells.map((cell) => {
    const name = parameterNamed(cell)?.name ?? '';
    return name === 'spot' || isOptionalParameter(name) ? '' : name;
  });
  const anchor = ANCHORS.map((name) => names.indexOf(name)).find((column) => column >= 0);
  if (anchor === undefined || table.grid.names || header.cells.length < 2) return yield* table.blocks(header);
  let note: Row | undefined;
  for (const block of table.blocks(header)) {
    const numbers = block.sureNumbers(anchor);
    const remarks = new Set<number>();
    for (let row = 0; row < block.length; row++) {
      const lacksAnchor = Number.isNaN(numbers[row]) && !NUMBER_START.test(block.text(row, anchor));
      const isSuspect = lacksAnchor || TOTAL.test(block.text(row, 0) || block.text(row, 1));
      const kind = isSuspect ? kindOf(block.row(row), names) : undefined;
      if (kind) {
        remarks.add(row);
        onRemark?.(block.lines[row]);
        if (kind === 'note') note ??= block.row(row);
      } else if (note) {
        const text = note.cells.find(Boolean)?.slice(0, 60);
        throw table.fault(note.line, `"${text}" is not a set; remove it, or begin it with # if it is only a comment`);
      }
    }
    if (remarks.size < block.length) yield remarks.size > 0 ? block.without((row) => remarks.has(row)) : block;
  }
}
