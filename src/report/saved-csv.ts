// A result that may have been through a spreadsheet: in any format and encoding, with any delimiter and decimal mark.
import type { ResultMetadata } from '../io/metadata.js';
import { DECIMAL_MARKS, localNumber } from '../io/numbers.js';
import { pause } from '../io/pause.js';
import { openResult } from '../io/read-result.js';
import type { Column } from '../io/table.js';
import type { Block, Row } from '../io/tables/block.js';
import type { TableOptions } from '../io/tables/options.js';
import { findLayout, holdsNumbers, notAResult, ownName } from './columns.js';

/** A result's rows, whatever its format. NaN or an empty string is a missing value. */
export interface Rows {
  readonly columns: readonly Column[];
  readonly metadata?: ResultMetadata;
  each(visit: (cellAt: (column: number) => number | string) => void): Promise<void>;
}

/** The header is looked for in this many lines, and the type of a carried-through column is judged from as many. */
const FIRST_LINES = 1000;
const MISSING = /^(|-|na|nan|null|none|#?n\/a)$/i;

/** Digits that start with a spare zero are a name. */
const looksNumeric = (text: string) =>
  !/^0\d/.test(text) && DECIMAL_MARKS.some((mark) => !Number.isNaN(localNumber(text, mark)));

function withOwnNames(names: readonly string[]): string[] {
  return names.map((name) => {
    const own = ownName(name);
    return own && !names.includes(own) ? own : name;
  });
}

export async function readSavedCsv(path: string, options: TableOptions): Promise<Rows> {
  const isColumnName = (cell: string) => ownName(cell) !== undefined;
  const { table, metadata, textOf } = await openResult(path, { ...options, isColumnName });
  const namesOf = ({ cells }: Row) => withOwnNames(cells.map(textOf));
  const first = table.head(FIRST_LINES);
  const header = first.find((row) => findLayout(namesOf(row), metadata));
  const names = header ? namesOf(header) : [];
  const layout = findLayout(names, metadata);
  if (!header || !layout) throw notAResult(table.name, first[0]?.cells ?? ['none']);
  const repeated = names.find((name, i) => name !== '' && names.indexOf(name) < i);
  if (repeated) throw table.fault(header.line, `two columns are called ${repeated}`);

  // Results that were joined end to end repeat their header.
  const sample = first.filter(
    ({ line, cells }) => line > header.line && cells.some((cell, i) => cell !== header.cells[i]),
  );
  const numeric = names.map((name, i) => {
    if (holdsNumbers(layout, name) || layout.texts.includes(name)) return !layout.texts.includes(name);
    if (metadata?.columns.some((column) => column.name === name && column.type === 'text')) return false;
    return sample.every(({ cells }) => !cells[i] || looksNumeric(cells[i]));
  });
  const named = [...names.keys()].filter((i) => names[i] !== '');
  const readNumbers = table.columnReader(
    header,
    named.filter((i) => numeric[i]),
  );
  const lastNeeded = Math.max(...[...layout.needs, 'status'].map((name) => names.indexOf(name)));

  const cellsOf = (block: Block, i: number): ((row: number) => number | string) => {
    if (!numeric[i]) return (row) => textOf(block.text(row, i));
    const numbers = readNumbers(block, i);
    return (row) => {
      const text = Number.isNaN(numbers[row]) && block.text(row, i);
      if (!text || MISSING.test(text)) return numbers[row];
      if (!holdsNumbers(layout, names[i])) return textOf(text);
      throw table.fault(block.lines[row], `${names[i]} must be a number, not "${text}"`);
    };
  };
  const checkWidth = (block: Block, row: number) => {
    const width = block.width(row);
    if (width <= lastNeeded || (width > names.length && block.row(row).cells.slice(names.length).some(Boolean))) {
      throw table.fault(block.lines[row], `the row has ${width} cells where the header has ${names.length}`);
    }
  };
  return {
    columns: named.map((i) => ({ name: names[i], type: numeric[i] ? 'exact' : 'text' })),
    metadata,
    async each(visit) {
      for (const block of table.blocks(header)) {
        const columns = named.map((i) => cellsOf(block, i));
        for (let row = 0; row < block.length; row++) {
          checkWidth(block, row);
          visit((column) => columns[column](row));
        }
        await pause(options.signal);
      }
    },
  };
}
