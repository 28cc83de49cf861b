import * as Plot from '@observablehq/plot';
import type { Chart } from '../charts/chart.js';
import { INK } from '../charts/colour.js';
import { cellMap, dotMap } from '../charts/maps.js';
import type { Scale } from '../charts/scale.js';
import { series } from '../charts/series.js';
import { type Axis, type FitSummary, levelsOf, numberOf, type Row } from '../data.js';
import { settings } from './common.js';
import type { Picker } from './picker.js';

const holds = ({ domain }: Scale, position: number) => position >= domain[0] && position <= domain[1];

function scanChart(rows: readonly Row[], across: Axis, up?: Axis) {
  if (!up) return series({ rows, across, value: 'loss', join: true });
  if (across.levels.length * up.levels.length === rows.length) return cellMap({ rows, across, up, value: 'loss' });
  const bestOnTop = rows.toSorted((a, b) => numberOf(b.loss) - numberOf(a.loss));
  return dotMap(bestOnTop, across, up, 'loss');
}

/** The loss at each point that a fit scanned, over one or two of its parameters, and where it ended. */
export function landscape({ parameters, scan, loss }: FitSummary, pick: Picker): Chart {
  const axes = parameters.map(({ name }) => ({
    name,
    log: true,
    levels: levelsOf(scan.map((row) => row[name])),
    paired: [],
  }));
  const across = pick.column('x', 'Loss across', axes);
  const rest = axes.filter((axis) => axis !== across);
  const up = rest.length > 0 ? pick.column('y', 'Loss up', rest) : undefined;
  const chart = scanChart(scan, across, up);

  const best: Row = Object.fromEntries([...parameters.map(({ name, value }) => [name, value]), ['loss', loss]]);
  const star = { x: chart.x.at(best[across.name]), y: up ? chart.y.at(best[up.name]) : chart.y.domain[0], row: best };
  const stars = holds(chart.x, star.x) && holds(chart.y, star.y) ? [star] : [];
  const names = parameters.map(({ name }) => name);
  return {
    ...chart,
    title: 'Loss landscape',
    subtitle: `${stars.length > 0 ? '★ marks the fit' : 'The fit lies outside the scan'}: ${settings(names, best)}`,
    marks: [...chart.marks, Plot.dot(stars, { x: 'x', y: 'y', symbol: 'star', r: 7, fill: 'white', stroke: INK })],
    points: [...chart.points, ...stars],
    hover: [...names, 'loss'],
  };
}
