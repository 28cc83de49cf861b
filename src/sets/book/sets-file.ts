// A book: a user's table with a set in each row. It is read and checked once, whole, before anything is solved.
import { createHash } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import type { InputError } from '../../errors.js';
import { unguardFormula } from '../../io/formats/csv.js';
import type { Cells, Column } from '../../io/table.js';
import type { Block } from '../../io/tables/block.js';
import { Spool } from '../../io/tables/bytes.js';
import { openTable } from '../../io/tables/open.js';
import type { Table } from '../../io/tables/table.js';
import { isNumericParameter, isOptionalParameter, type ParameterName } from '../../model/parameters.js';
import { noteOf, type ResolvedSpec } from '../spec.js';
import type { Source } from './candidate.js';
import { CarriedColumn, ParameterColumn } from './gathering.js';
import { type Layout, readLayout } from './layout.js';
import { describeLayout, slipInColumn } from './remarks.js';
import { setBlocks } from './rows.js';
import { StoredColumn } from './store.js';

/** The cells from row `from` up to `to`. */
type Reader = (from: number, to: number) => Cells;

export interface SetsFile {
  readonly count: number;
  /** In `spot`, NaN stands for the strike. `extremes` are the rows of the least and greatest, or of the first texts. */
  readonly parameters: ReadonlyMap<ParameterName, { readonly cells: Reader; readonly extremes: readonly number[] }>;
  /** Every column but those that give the parameter of their own name. `isRead` marks one that gives another. */
  readonly carried: readonly (Column & { readonly cells: Reader; readonly isRead: boolean })[];
  /** Changes with the values in the file, but not with how its text was saved. */
  readonly digest: string;
  /** An error that names the file and the row's line. */
  fault(row: number, message: string): InputError;
}

function checkWidths(table: Table, block: Block, width: number): void {
  for (let row = 0; row < block.length; row++) {
    if (block.width(row) <= width || !block.row(row).cells.slice(width).some(Boolean)) continue;
    const excess = `there are ${block.width(row)} cells but the header has ${width}`;
    throw table.fault(block.lines[row], `${excess}; a value that holds the delimiter needs quotation marks`);
  }
}

function checkSigns(table: Table, block: Block, quantities?: Cells, sides?: Cells): void {
  const row =
    sides && quantities instanceof Float64Array
      ? quantities.findIndex((size, i) => size < 0 && sides[i] === 'buyer')
      : -1;
  if (row >= 0)
    throw table.fault(block.lines[row], `a quantity of ${quantities?.[row]} is a writer's, but the side is buyer`);
}

async function gather(table: Table, { header, sources }: Layout, signal?: AbortSignal) {
  const spool = new Spool();
  const lines = new StoredColumn(spool);
  const parameters = new Map([...sources.keys()].map((name) => [name, new ParameterColumn(spool)]));
  const others = header.columns.filter((column) => !column.exact || sources.get(column.exact)?.column !== column);
  const carried = new Map(others.map((column) => [column, new CarriedColumn(spool)]));
  let count = 0;
  const remarks = { count: 0, line: 0 };
  const onRemark = (line: number) => {
    if (remarks.count++ === 0) remarks.line = line;
  };
  // A row that is no option at all is best refused for its payoff.
  const readers = [...sources].sort(([a], [b]) => Number(b === 'payoff') - Number(a === 'payoff'));
  for (const block of setBlocks(table, header.row, onRemark)) {
    checkWidths(table, block, header.columns.length);
    const cells = new Map(readers.map(([name, { read }]) => [name, read(block)]));
    checkSigns(table, block, cells.get('quantity'), cells.get('side'));
    for (const [name, column] of parameters) column.gather(cells.get(name) as Cells, count);
    for (const [{ index }, column] of carried) column.gather(block, index);
    // How far each line is ahead of its row seldom changes, and so takes no room.
    lines.append(new Float64Array(block.lines).map((line, row) => line - count - row));
    count += block.length;
    if (signal) await setImmediate().then(() => signal.throwIfAborted());
  }
  for (const [column, { isBlank }] of carried) if (column.name === '' && isBlank) carried.delete(column);
  return { count, lines, parameters, carried, remarks };
}

/** The columns in the file's order, and then those readings of them that version 1 of a stored run did not know. */
function digestOf({ header, sources }: Layout, { parameters, carried }: Awaited<ReturnType<typeof gather>>): string {
  const hash = createHash('sha256');
  const add = (name: string | undefined, column?: StoredColumn) => column?.addTo(hash.update(JSON.stringify(name)));
  for (const column of header.columns) {
    if (carried.has(column)) add(column.name, carried.get(column));
    else add(column.exact, column.exact && parameters.get(column.exact));
  }
  for (const [name, { column }] of sources)
    if (column.exact !== name || isOptionalParameter(name)) add(name, parameters.get(name));
  return hash.digest('hex');
}

/** Reads and checks a table of sets, and says how it was read. The `others` are given by flags or keys. */
export async function readSetsFile(
  path: string,
  spec: ResolvedSpec,
  others: readonly ParameterName[],
): Promise<SetsFile> {
  const { decimal, encoding, sheet, onWarning, signal } = spec;
  const table = await openTable(path, { decimal, encoding, sheet: sheet?.toString(), onWarning, signal });
  const layout = readLayout(table, spec, others);
  for (const warning of layout.warnings) onWarning?.(`${table.name}: ${warning}`);
  const gathered = await gather(table, layout, signal);
  const { remarks } = gathered;
  if (remarks.count > 0) {
    const others = remarks.count > 1 ? `, with ${remarks.count - 1} more` : '';
    onWarning?.(table.fault(remarks.line, `this row is left out as a total or a note${others}`).message);
  }
  const fault = (row: number, message: string) => table.fault(row + gathered.lines.numbers(row, row + 1)[0], message);
  const reader =
    (column: StoredColumn, isNumeric: boolean): Reader =>
    (from, to) =>
      isNumeric ? column.numbers(from, to) : column.texts(from, to);

  const parameters = new Map<ParameterName, { cells: Reader; extremes: number[] }>();
  for (const [name, column] of gathered.parameters) {
    parameters.set(name, { cells: reader(column, isNumericParameter(name)), extremes: column.extremes });
    const slip = slipInColumn(name, layout.sources.get(name) as Source, column);
    if (slip) onWarning?.(fault(slip.row, slip.message).message);
  }
  const quantities = gathered.parameters.get('quantity');
  let signs: string | undefined;
  if (quantities && quantities.least.value < 0) {
    const { extremes } = quantities;
    parameters.set('quantity', { cells: (from, to) => quantities.numbers(from, to).map(Math.abs), extremes });
    const hasSide = parameters.has('side') || others.includes('side');
    const sides: Reader = (from, to) =>
      Array.from(quantities.numbers(from, to), (size) => (size < 0 ? 'writer' : 'buyer'));
    if (!hasSide) parameters.set('side', { cells: sides, extremes });
    signs = hasSide
      ? 'the signs of the quantities are dropped, since the side is given'
      : 'a quantity below 0 is a writer';
  }
  // A surface's spots are not among the others, but they are no default either.
  const spots = spec.spot === undefined ? [] : (['spot'] as const);
  const note = describeLayout(layout, [...parameters.keys(), ...others, ...spots], signs);
  if (note) noteOf(spec)?.(`${table.name}: ${note}`);

  const carried = [...gathered.carried].map(([{ name, index }, column]) => ({
    name: unguardFormula(name) || `column_${index + 1}`,
    type: column.isNumeric ? ('exact' as const) : ('text' as const),
    cells: reader(column, column.isNumeric),
    isRead: [...layout.sources.values()].some((source) => source.column.index === index),
  }));
  return { count: gathered.count, parameters, carried, digest: digestOf(layout, gathered), fault };
}
