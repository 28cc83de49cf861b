import { type Chart, place } from '../charts/chart.js';
import { cellMap, type Slice } from '../charts/maps.js';
import { series } from '../charts/series.js';
import { type Axis, evenlySpaced, flaggedRows, isFlagged, type ReportData, type Row } from '../data.js';
import { symbolOf, titleOf } from '../labels.js';
import { caption, effectNames, hoverColumns, noiseRemark, placeApart, valueFields } from './common.js';
import { overview } from './overview.js';
import type { Picker } from './picker.js';

const MOST_LINES = 7;

/** Marks the slice's own flagged rows, and those of the rest of the result where they would fall. */
export function flaggedMap(data: ReportData, slice: Slice, draw: typeof cellMap): Chart {
  const { rows, across, up, value } = slice;
  const map = draw(slice);
  const drawn = new Set(rows);
  const own = rows.filter(isFlagged);
  const taken = new Set(own.map((row) => `${row[across.name]} ${row[up.name]}`));
  const others = flaggedRows(data).filter(
    (row) => !drawn.has(row) && !taken.has(`${row[across.name]} ${row[up.name]}`),
  );
  return {
    ...map,
    title: `${titleOf(value)}, over ${symbolOf(across.name)} and ${symbolOf(up.name)}`,
    subtitle: caption(rows[0], [across, up]) + noiseRemark(rows, value),
    hover: hoverColumns(data, value),
    flagged: place(own, map.x, across.name, map.y, up.name),
    flaggedElsewhere: placeApart(others, map.x, across.name, map.y, up.name),
  };
}

/** The value along one axis, with a line for some of the levels of another. */
export function lineCut(data: ReportData, rows: readonly Row[], value: string, across: Axis, by?: Axis): Chart {
  const levels = new Set(evenlySpaced(by?.levels ?? [], MOST_LINES));
  const chosen = by ? rows.filter((row) => levels.has(row[by.name])) : rows;
  const lines = series({ rows: chosen, across, value, by, join: true });
  return {
    ...lines,
    title: `${symbolOf(value)} against ${symbolOf(across.name)}`,
    subtitle: caption(rows[0], by ? [across, by] : [across]) + noiseRemark(chosen, value),
    hover: hoverColumns(data, value),
    flaggedElsewhere: by ? [] : placeApart(data.strays, lines.x, across.name, lines.y, ''),
  };
}

/**
 * An overview of three or more axes. Then heat maps of the value and of the liquidity effect over two axes, and line
 * cuts through the first, with every other axis held at one level.
 */
export function gridView(data: ReportData, pick: Picker): Chart[] {
  const value = pick.column('value', 'Value', valueFields(data)).name;
  const axes = data.axes.toSorted((a, b) => Math.min(b.levels.length, 8) - Math.min(a.levels.length, 8));
  const across = pick.column('x', 'Across', axes);
  const values = [...new Set([value, ...effectNames(data)])];
  if (axes.length === 1) {
    const prices = valueFields(data).flatMap(({ name }) => (name === 'p' && value !== 'p' ? name : []));
    return [...values, ...prices].map((name) => lineCut(data, data.rows, name, across));
  }
  const rest = axes.filter((axis) => axis !== across);
  const up = pick.column('y', 'Up', rest);
  let rows = data.rows;
  for (const { name, levels } of data.axes.filter((axis) => axis !== across && axis !== up)) {
    // A shard holds only part of the grid: offer the levels that have rows.
    const present = new Set(rows.map((row) => row[name]));
    const offered = levels.filter((level) => present.has(level));
    const level = pick.level(name, offered, typeof levels[0] === 'number' ? (offered.length - 1) >> 1 : 0);
    rows = rows.filter((row) => row[name] === level);
  }
  return [
    ...(axes.length > 2 ? overview(data.rows, axes, value) : []),
    ...values.map((name) => flaggedMap(data, { rows, across, up, value: name }, cellMap)),
    lineCut(data, rows, value, across, up),
    lineCut(data, rows, value, up, across),
  ];
}
