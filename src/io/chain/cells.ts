import type { InputError } from '../../errors.js';
import type { Row } from '../tables/block.js';
import type { NumberReader, Table } from '../tables/table.js';
import { isBlank, type Samples, type Side } from './layout.js';
import type { Role } from './names.js';

/** What a file may fail to give for any of its rows. */
export type Lack = 'type' | 'expiry' | 'date';

/** A fault of one row, which need not stop the others. It is not an Error, since there may be a great many. */
export class RowFault {
  constructor(
    readonly line: number,
    readonly cause: string,
    readonly lacks: readonly Lack[] = [],
  ) {}
}

/** A header, or several alike, and how to read the rows beneath. */
export interface Layout {
  readonly header: Row;
  readonly sides: readonly Side[];
  readonly samples: Samples;
  readonly read: NumberReader;
}

/** One option's cells. */
export class Cells {
  constructor(
    private readonly table: Table,
    readonly layout: Layout,
    readonly row: Row,
    readonly side: Side,
  ) {}

  name(role: Role): string | undefined {
    return this.side.columns[role]?.[0].name;
  }

  /** The filled cells of a kind, best name first. */
  texts(role: Role): string[] {
    return (this.side.columns[role] ?? [])
      .map(({ index }) => this.row.cells[index] ?? '')
      .filter((cell) => !isBlank(cell));
  }

  /** The number in the best-named column of a kind. NaN where there is no such column or the cell is blank. */
  number(role: Role): number {
    const column = this.side.columns[role]?.[0];
    const text = column && this.row.cells[column.index];
    if (!text || isBlank(text)) return Number.NaN;
    // Barchart writes the type after the strike.
    const bare = role === 'strike' ? text.replace(/(?<=\d)[CP]$/, '') : text;
    const row = bare === text ? this.row : { ...this.row, cells: this.row.cells.with(column.index, bare) };
    const value = this.layout.read(row, column.index);
    if (!Number.isFinite(value)) throw this.fault(`${column.name} must be a number, not "${text}"`);
    return text.includes('%') ? value : value / column.divisor;
  }

  fault(cause: string, lacks?: readonly Lack[]): RowFault {
    return new RowFault(this.row.line, cause, lacks);
  }

  /** A doubt that this row raises about the whole file. */
  refusal(message: string): InputError {
    return this.table.fault(this.row.line, message);
  }
}
