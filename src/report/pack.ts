// A report's data as its page holds it: JSON, by column, with repeated cells stored once.
import type { Cell, ReportData, Row } from './data.js';

type PackedColumn =
  { readonly cells: readonly Cell[] } | { readonly levels: readonly Cell[]; readonly codes: readonly number[] };

export interface PackedReport extends Omit<ReportData, 'rows' | 'strays'> {
  readonly rowCount: number;
  readonly strayCount: number;
  readonly columns: readonly PackedColumn[];
}

/** JSON that cannot end the script element that holds it. */
export function embed(value: unknown): string {
  return JSON.stringify(value).replaceAll('<', '\\u003c');
}

function packColumn(cells: readonly Cell[]): PackedColumn {
  const order = new Map([...new Set(cells)].map((level, code) => [level, code]));
  const coded = { levels: [...order.keys()], codes: order.size > 1 ? cells.map((cell) => order.get(cell) ?? 0) : [] };
  const bytes = (column: PackedColumn) => new TextEncoder().encode(embed(column)).length;
  return bytes(coded) < bytes({ cells }) ? coded : { cells };
}

export function pack({ rows, strays, ...rest }: ReportData): PackedReport {
  const all = [...rows, ...strays];
  const columns = rest.fields.map(({ name }) => packColumn(all.map((row) => row[name])));
  return { ...rest, rowCount: rows.length, strayCount: strays.length, columns };
}

export function unpack({ rowCount, strayCount, columns, ...rest }: PackedReport): ReportData {
  const cell = (column: PackedColumn, at: number) =>
    'cells' in column ? column.cells[at] : column.levels[column.codes[at] ?? 0];
  const all = Array.from(
    { length: rowCount + strayCount },
    (_, at): Row => Object.fromEntries(rest.fields.map(({ name }, i) => [name, cell(columns[i], at)])),
  );
  return { ...rest, rows: all.slice(0, rowCount), strays: all.slice(rowCount) };
}
