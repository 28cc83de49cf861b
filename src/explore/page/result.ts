import type { Cell, Row } from '../../report/data.js';
import { EFFECT, effectColumns } from '../../report/effects.js';
import type { Job } from '../jobs.js';
import type { Settings } from '../state.js';
import type { Solved } from '../worker/messages.js';

/** A solved job. Its rows also have the columns of the liquidity effect. */
export interface Result extends Solved {
  readonly job: Job;
  readonly rows: readonly Row[];
}

/** What a picture is drawn from. */
export interface Scene extends Result {
  readonly settings: Settings;
}

export function resultOf(job: Job, solved: Solved): Result {
  const names = Object.keys(solved.columns);
  const columns = Object.values(solved.columns);
  const effects = effectColumns(names).filter(({ name }) => name !== EFFECT || names.includes('black_scholes'));
  const cellOf = (value: number | string) => (typeof value === 'string' || Number.isFinite(value) ? value : null);
  // Copies of one object share its shape, which makes them several times faster to fill and to read.
  const blank = Object.fromEntries([...names, ...effects.map(({ name }) => name)].map((name) => [name, null]));
  const rows = columns[0].map((_, at) => {
    const cells = columns.map((column) => cellOf(column[at]));
    const row: Record<string, Cell> = { ...blank };
    for (let i = 0; i < names.length; i++) row[names[i]] = cells[i];
    for (const { name, of } of effects) row[name] = cellOf(of(cells));
    return row;
  });
  return { ...solved, job, rows };
}

/** The table that the job's command writes. Its text has been checked, so no cell needs quoting. */
export function csvOf({ columns, rows }: Result): string {
  const names = Object.keys(columns);
  // A payoff may begin with a sign, which a spreadsheet would take for a formula.
  const text = (cell: Cell) => (typeof cell === 'string' ? cell.replace(/^[+-]/, "'$&") : (cell ?? ''));
  return `${[names, ...rows.map((row) => names.map((name) => text(row[name])))].map((cells) => cells.join(',')).join('\n')}\n`;
}
