import { hash } from '../sampling/hash.js';
import type { Cell, Field } from './data.js';
import { embed } from './pack.js';
import type { Source } from './source.js';

/** Past this many different values, a column cannot be the axis of a grid. */
const MOST_LEVELS = 50_000;

/** What one pass over a result learns about a column, in bounded memory. */
export class ColumnSurvey {
  numeric = true;
  varies = false;
  /** The bytes that its longest text takes in a page. */
  longestText = 0;
  /** Each value with its order of first appearance; undefined for computed values, or when there are too many. */
  levels: Map<Cell, number> | undefined;
  /** Equal for two columns when each value of one always comes with the same value of the other. */
  pattern = 0;
  private previous: Cell | undefined;
  private order = 0;

  constructor(
    readonly name: string,
    readonly role: Field['role'],
    readonly log?: boolean,
  ) {
    if (role === 'input' || name === 'status') this.levels = new Map();
  }

  add(cell: Cell): void {
    if (cell !== this.previous) this.change(cell);
    if (this.levels) this.pattern = hash(this.pattern, this.order);
  }

  private change(cell: Cell): void {
    this.varies ||= this.previous !== undefined;
    this.previous = cell;
    const known = this.levels?.get(cell);
    this.order = known ?? this.levels?.size ?? 0;
    if (known !== undefined) return;
    if (typeof cell === 'string') {
      this.numeric = false;
      this.longestText = Math.max(this.longestText, Buffer.byteLength(embed(cell)));
    }
    this.levels = this.order < MOST_LEVELS ? this.levels?.set(cell, this.order) : undefined;
  }
}

export interface Survey {
  readonly columns: readonly ColumnSurvey[];
  readonly total: number;
  readonly statuses: ReadonlyMap<string, number>;
}

export async function survey(source: Source): Promise<Survey> {
  const columns = source.columns.map(({ name, role, log }) => new ColumnSurvey(name, role, log));
  const statusAt = columns.findIndex(({ name }) => name === 'status');
  const statuses = new Map<string, number>();
  let total = 0;
  await source.scan((cells) => {
    total++;
    for (let i = 0; i < columns.length; i++) columns[i].add(cells[i]);
    const status = statusAt < 0 ? 'ok' : String(cells[statusAt]);
    statuses.set(status, (statuses.get(status) ?? 0) + 1);
  });
  return { columns, total, statuses };
}
