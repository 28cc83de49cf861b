// A CSV result that may have been through a spreadsheet: in any encoding, with any delimiter and decimal mark.
import { unguardFormula } from '../io/formats/csv.js';
import { type ResultMetadata, readMetadata } from '../io/metadata.js';
import { DECIMAL_MARKS, localNumber } from '../io/numbers.js';
import type { Column } from '../io/table.js';
import { type Row, type TableOptions, UserTable } from '../io/user-table.js';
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

function namesOf({ cells }: Row): string[] {
  const names = cells.map(unguardFormula);
  return names.map((name) => {
    const own = ownName(name);
    return own && !names.includes(own) ? own : name;
  });
}

export function readSavedCsv(path: string, options: TableOptions): Rows {
  const metadata = readMetadata(path);
  const table = new UserTable(path, options, (cell) => ownName(cell) !== undefined);
  const first: Row[] = [];
  table.eachRow((row) => first.push(row) < FIRST_LINES);
  const header = first.find((row) => findLayout(namesOf(row), metadata));
  const names = header ? namesOf(header) : [];
  const layout = findLayout(names, metadata);
  if (!header || !layout) throw notAResult(path, first[0]?.cells ?? ['none']);
  const repeated = names.find((name, i) => name !== '' && names.indexOf(name) < i);
  if (repeated) throw table.fault(header.line, `two columns are called ${repeated}`);

  // Results that were joined end to end repeat their header.
  const isData = ({ line, cells }: Row) => line > header.line && cells.some((cell, i) => cell !== header.cells[i]);
  const sample = first.filter(isData);
  const numeric = names.map((name, i) => {
    if (holdsNumbers(layout, name) || layout.texts.includes(name)) return !layout.texts.includes(name);
    if (metadata?.columns.some((column) => column.name === name && column.type === 'text')) return false;
    return sample.every(({ cells }) => !cells[i] || looksNumeric(cells[i]));
  });
  const named = [...names.keys()].filter((i) => names[i] !== '');
  const numberAt = table.numberReader(
    header,
    named.filter((i) => numeric[i]),
  );
  const lastNeeded = Math.max(...[...layout.needs, 'status'].map((name) => names.indexOf(name)));

  const cellOf = (row: Row, i: number) => {
    const text = row.cells[i] ?? '';
    if (!numeric[i]) return layout.texts.includes(names[i]) ? text : unguardFormula(text);
    const value = numberAt(row, i);
    if (!Number.isNaN(value) || MISSING.test(text)) return value;
    if (holdsNumbers(layout, names[i])) throw table.fault(row.line, `${names[i]} must be a number, not "${text}"`);
    return unguardFormula(text);
  };
  return {
    columns: named.map((i) => ({ name: names[i], type: numeric[i] ? 'exact' : 'text' })),
    metadata,
    async each(visit) {
      table.eachRow((row) => {
        if (!isData(row)) return;
        if (row.cells.length <= lastNeeded || row.cells.slice(names.length).some(Boolean)) {
          throw table.fault(row.line, `the row has ${row.cells.length} cells where the header has ${names.length}`);
        }
        visit((column) => cellOf(row, named[column]));
      });
    },
  };
}
