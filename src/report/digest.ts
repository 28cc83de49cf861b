import { InputError } from '../errors.js';
import { findAxes } from './axes.js';
import { type Cell, flaggedRows, type ReportData, type Row } from './data.js';
import { lacksEffect } from './effects.js';
import { formatCount } from './labels.js';
import { embed } from './pack.js';
import type { Source } from './source.js';
import { type ColumnSurvey, survey } from './survey.js';
import { gridThinning, sampleThinning, type Thinning } from './thinning.js';

/** With the script and the columns' lists of levels, this keeps a page under 10 MB. */
const ROW_BYTES = 7_500_000;
const LEVEL_LIST_BYTES = 12_000;
/** What a browser redraws without a pause. */
const MOST_GRID_ROWS = 120_000;
const MOST_SCATTERED_ROWS = 20_000;
/** Computed values keep 7 digits in results with more rows than this. */
const MOST_EXACT_ROWS = 2000;

const NO_EFFECT = 'To see p less Black-Scholes for American options, run the sweep with --with black_scholes.';

/** The most that a row's cell can add to the page. */
function cellBytes({ role, varies, levels, longestText }: ColumnSurvey, rounded: boolean): number {
  if (!varies) return 0;
  const longest = Math.max(longestText, role === 'value' && rounded ? 15 : 25) + 1;
  return levels && levels.size * longest <= LEVEL_LIST_BYTES ? String(levels.size).length + 1 : longest;
}

function thinningNote(data: ReportData, { method, flaggedMethod }: Thinning): string[] {
  if (data.rows.length === data.total) return [];
  const flagged = data.statuses.reduce((sum, [status, count]) => sum + (status === 'ok' ? 0 : count), 0);
  const kept = flaggedRows(data).length;
  const sentences = [`Thinned to ${formatCount(data.rows.length)} of ${formatCount(data.total, 'row')}: ${method}.`];
  if (kept < flagged)
    sentences.push(`Of ${formatCount(flagged)} flagged rows, ${formatCount(kept)} are kept: ${flaggedMethod}.`);
  else if (flagged > 0) sentences.push('Every flagged row is kept.');
  return [[...sentences, 'Counts are of the whole result.'].join(' ')];
}

/** Reads a result twice, in bounded memory: once to learn its shape, once to keep what a page has room for. */
export async function digest(source: Source): Promise<ReportData> {
  const surveyed = await survey(source);
  const { columns, total, statuses } = surveyed;
  if (total === 0) throw new InputError(`${source.name} has no rows to draw`);
  const rounded = total > MOST_EXACT_ROWS;
  const room =
    (ROW_BYTES - embed([source.fits, source.warnings]).length) /
    columns.reduce((sum, column) => sum + cellBytes(column, rounded), 1);
  const axes = findAxes(source.kind, surveyed);
  const grid = axes.length > 0 ? gridThinning(surveyed, axes, Math.min(room, MOST_GRID_ROWS)) : undefined;
  const thinning = grid ?? sampleThinning(surveyed, Math.min(room, MOST_SCATTERED_ROWS));

  const entry = (cell: Cell, i: number) => {
    const round = rounded && columns[i].role === 'value' && typeof cell === 'number';
    return [columns[i].name, round ? Number(cell.toPrecision(7)) : cell];
  };
  const kept: Record<'row' | 'stray', Row[]> = { row: [], stray: [] };
  const statusAt = columns.findIndex(({ name }) => name === 'status');
  await source.scan((cells) => {
    const choice = thinning.choose(cells, statusAt < 0 ? 'ok' : String(cells[statusAt]));
    if (choice) kept[choice].push(Object.fromEntries(cells.map(entry)));
  });

  const data: ReportData = {
    // Surfaces too many to list are drawn as a sweep that has time among its axes.
    kind: source.kind === 'surface' && !grid ? 'sweep' : source.kind,
    name: source.name,
    run: source.run,
    settings: source.settings,
    fits: source.fits,
    warnings: source.warnings,
    fields: columns.map(({ name, role, log, numeric, varies }) => ({ name, role, log, numeric, varies })),
    axes: thinning.axes,
    rows: kept.row,
    strays: kept.stray,
    total,
    statuses: [...statuses],
    notes: source.notes,
  };
  const advice = source.kind === 'sweep' && lacksEffect(data.rows) ? [NO_EFFECT] : [];
  return { ...data, notes: [...data.notes, ...advice, ...thinningNote(data, thinning)] };
}
