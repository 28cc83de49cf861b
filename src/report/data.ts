// What the charts are drawn from. Everything here also runs in the page.

export type Cell = number | string | null;
export type Row = Readonly<Record<string, Cell>>;
export type ReportKind = 'sweep' | 'surface' | 'calibration' | 'landscape' | 'sensitivity' | 'convergence';

export interface Input {
  readonly name: string;
  /** Whether the run spaced its values evenly in the logarithm. Otherwise the values decide the scale. */
  readonly log?: boolean;
}

export interface Field extends Input {
  /** Inputs are parameters and carried-through columns; values were computed. */
  readonly role: 'input' | 'value';
  readonly numeric: boolean;
  /** Whether the whole result, not just the rows kept, holds more than one value. */
  readonly varies: boolean;
}

/** One direction of a grid. */
export interface Axis extends Input {
  /** The values kept, ascending if they are numbers. */
  readonly levels: readonly Cell[];
  /** Inputs that move in step with this one, as the spot does with the strike. */
  readonly paired: readonly string[];
}

/** How a result was solved and checked. */
export interface Run {
  readonly backend: string;
  readonly adapter: string;
  readonly scheme: string;
  /** Absent on a mesh of the user's own, where no tolerance is held. */
  readonly tol?: number;
  readonly verified: number;
  readonly maxDeviation: number;
  readonly mismatches: number;
}

/** One fit of a calibration, to the whole chain or to the expiry with this maturity. */
export interface FitSummary {
  readonly maturity?: number;
  readonly loss: number;
  readonly parameters: readonly { readonly name: string; readonly value: number; readonly standardError: number }[];
  readonly warnings: readonly string[];
  /** The parameters and the loss at each point scanned. */
  readonly scan: readonly Row[];
}

export interface ReportData {
  readonly kind: ReportKind;
  readonly name: string;
  readonly fields: readonly Field[];
  /** Empty unless the rows lie on a grid. */
  readonly axes: readonly Axis[];
  readonly rows: readonly Row[];
  /** Flagged rows that thinning would have dropped from `rows`. */
  readonly strays: readonly Row[];
  /** Counts over the whole result. */
  readonly total: number;
  readonly statuses: readonly (readonly [status: string, count: number])[];
  /** What the run warned of. */
  readonly warnings: readonly string[];
  /** What the reader should know before trusting the charts, such as how the rows were thinned. */
  readonly notes: readonly string[];
  readonly run?: Run;
  /** Parameters that the run was given and that are not among the columns. */
  readonly settings: Row;
  readonly fits: readonly FitSummary[];
}

export function isFlagged(row: Row): boolean {
  return row.status !== undefined && row.status !== 'ok';
}

export function flaggedRows(data: ReportData): Row[] {
  return [...data.rows.filter(isFlagged), ...data.strays];
}

/** NaN for an empty cell or text. */
export function numberOf(cell: Cell | undefined): number {
  return typeof cell === 'number' ? cell : Number.NaN;
}

/** The different cells, ascending if all are numbers, else in the order given. */
export function levelsOf(cells: Iterable<Cell>): Cell[] {
  const levels = [...new Set(cells)];
  return levels.every((level) => typeof level === 'number') ? levels.sort((a, b) => a - b) : levels;
}

/** At most `count` items, evenly spaced, with both ends. */
export function evenlySpaced<T>(items: readonly T[], count: number): T[] {
  if (items.length <= count) return [...items];
  return Array.from({ length: count }, (_, i) => items[Math.round((i * (items.length - 1)) / Math.max(count - 1, 1))]);
}
