import { PARAMETER_NAMES } from '../model/parameters.js';
import { type Axis, type Cell, levelsOf, type ReportKind } from './data.js';
import type { ColumnSurvey, Survey } from './survey.js';

/** A heat map has at most this many cells, and a line this many points. */
const MOST_CELLS = 40_000;
const MOST_POINTS = 4096;
/** Rows count as a grid when they fill at least this share of it, as a shard does. */
const LEAST_FILL = 0.4;

const product = (counts: readonly number[]) => counts.reduce((a, b) => a * b, 1);
export const cellCount = (axes: readonly Axis[]) => product(axes.map(({ levels }) => levels.length));

function isMonotone(levels: readonly Cell[]): boolean {
  const sorted = levelsOf(levels);
  return [sorted, sorted.toReversed()].some((order) => order.every((level, i) => level === levels[i]));
}

/** Columns that move in step make one axis, unless they wander as samples do. */
function jointAxis([leader, ...paired]: readonly ColumnSurvey[]): Axis | undefined {
  const lists = [leader, ...paired].map((column) => [...(column.levels?.keys() ?? [])]);
  if (!leader.levels || (paired.length > 0 && !lists.every(isMonotone))) return undefined;
  return { name: leader.name, log: leader.log, levels: levelsOf(lists[0]), paired: paired.map(({ name }) => name) };
}

/** The axes of the grid that the rows lie on, or none when they are scattered. */
export function findAxes(kind: ReportKind, { columns, total }: Survey): Axis[] {
  const named = (names: readonly string[]) => columns.filter(({ name }) => names.includes(name));
  const groups = new Map<number | string, ColumnSurvey[]>();
  if (kind === 'surface') {
    for (const column of named(['index', 'spot', 'time'])) groups.set(column.name, [column]);
  } else if (kind === 'sweep' || kind === 'landscape') {
    for (const column of named([...PARAMETER_NAMES, 'time']).filter(({ varies }) => varies)) {
      groups.set(column.pattern, [...(groups.get(column.pattern) ?? []), column]);
    }
  }
  const axes = [...groups.values()].map(jointAxis);
  return axes.every((axis) => axis !== undefined) && total >= LEAST_FILL * cellCount(axes) ? axes : [];
}

/** Keeps every nth level of the longest axes, and their last, until the grid has at most `budget` cells. */
export function thinAxes(axes: readonly Axis[], budget: number): Axis[] {
  const strides = axes.map(() => 1);
  for (;;) {
    const counts = axes.map(({ levels }, i) => Math.ceil((levels.length - 1) / strides[i]) + 1);
    const [longest, next = 1] = counts.toSorted((a, b) => b - a);
    const drawable = longest <= MOST_POINTS && longest * next <= MOST_CELLS;
    if (longest <= 2 || (drawable && product(counts) <= budget)) break;
    strides[counts.indexOf(longest)]++;
  }
  return axes.map((axis, i) => ({
    ...axis,
    levels: axis.levels.filter((_, at) => at % strides[i] === 0 || at === axis.levels.length - 1),
  }));
}
