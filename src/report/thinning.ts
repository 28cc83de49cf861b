import { hash } from '../sampling/hash.js';
import { cellCount, thinAxes } from './axes.js';
import type { Axis, Cell } from './data.js';
import { formatCount, symbolOf } from './labels.js';
import type { Survey } from './survey.js';

/** Decides, row by row and in order, which rows a page keeps. */
export interface Thinning {
  readonly axes: readonly Axis[];
  /** Flagged rows outside the regular selection are kept as strays. */
  choose(cells: readonly Cell[], status: string): 'row' | 'stray' | undefined;
  /** How the rows were chosen. */
  readonly method: string;
  /** How the flagged rows were chosen, should they be too many to keep. */
  readonly flaggedMethod: string;
}

function flaggedCount({ total, statuses }: Survey): number {
  return total - (statuses.get('ok') ?? 0);
}

/** For each level of the whole axis: the position of the nearest one kept, and whether it is that one. */
function nearestKept(whole: Axis, kept: Axis): Map<Cell, [position: number, exact: boolean]> {
  const stride = Math.max(whole.levels.indexOf(kept.levels[1]), 1);
  const positions = new Map(kept.levels.map((level, position) => [level, position]));
  return new Map(
    whole.levels.map((level, at) => [level, [positions.get(level) ?? Math.round(at / stride), positions.has(level)]]),
  );
}

/** Keeps a coarser grid, so that heat maps stay whole. Undefined when even the coarsest is too large. */
export function gridThinning(survey: Survey, whole: readonly Axis[], budget: number): Thinning | undefined {
  const reserve = survey.total > budget ? Math.min(flaggedCount(survey), budget / 2) : 0;
  const axes = thinAxes(whole, budget - reserve);
  if (cellCount(axes) > budget - reserve) return undefined;
  const roomForFlagged = survey.total <= budget || flaggedCount(survey) <= reserve;
  const columns = axes.map((axis) => survey.columns.findIndex(({ name }) => name === axis.name));
  const nearest = axes.map((axis, i) => nearestKept(whole[i], axis));
  const [filled, marked] = [new Set<number>(), new Set<number>()];
  const kept = axes
    .map(({ name, levels }, i) => ({ name, count: levels.length, of: whole[i].levels.length }))
    .filter(({ count, of }) => count < of)
    .map(
      ({ name, count, of }) =>
        `${formatCount(count)} of ${formatCount(of)} ${name === 'index' ? 'sets' : `values of ${symbolOf(name)}`}`,
    );
  return {
    axes,
    choose(cells, status) {
      let [cell, onGrid] = [0, true];
      for (const [i, axis] of axes.entries()) {
        const [position, exact] = nearest[i].get(cells[columns[i]]) ?? [0, false];
        cell = cell * axis.levels.length + position;
        onGrid &&= exact;
      }
      if (onGrid && (survey.total <= budget || filled.size < filled.add(cell).size)) return 'row';
      return status !== 'ok' && (roomForFlagged || marked.size < marked.add(cell).size) ? 'stray' : undefined;
    },
    method: kept.length > 0 ? `${kept.join(', ')}, evenly spaced and with both ends` : 'one for each point of the grid',
    flaggedMethod: 'at least one in every cell of the coarser grid that has any',
  };
}

/** Says yes to one of each run of calls. The place varies, since a fixed one could fall in step with an axis. */
function oneIn(run: number, total: number): () => boolean {
  let seen = 0;
  return () => {
    const start = seen - (seen % run);
    return seen++ === start + (hash(0, start) % Math.min(run, total - start));
  };
}

/** Keeps a sample of the rows, and shares the room for flagged ones equally among their statuses. */
export function sampleThinning({ total, statuses }: Survey, budget: number): Thinning {
  const run = total <= budget ? 1 : Math.ceil(total / (budget / 2));
  const keepRow = oneIn(run, total);
  const keepFlagged = new Map<string, () => boolean>();
  const flagged = [...statuses].filter(([status]) => status !== 'ok').sort((a, b) => a[1] - b[1]);
  let room = budget / 2;
  for (const [i, [status, count]] of flagged.entries()) {
    const flaggedRun = Math.ceil(count / Math.max(room / (flagged.length - i), 1));
    keepFlagged.set(status, oneIn(flaggedRun, count));
    room -= count / flaggedRun;
  }
  return {
    axes: [],
    choose(_, status) {
      const stray = keepFlagged.get(status)?.() ? 'stray' : undefined;
      return keepRow() ? 'row' : stray;
    },
    method: `one at random from every ${formatCount(run)} in a row`,
    flaggedMethod: 'an even sample of each status',
  };
}
