import * as Plot from '@observablehq/plot';
import { type Chart, place } from '../charts/chart.js';
import { INK, SERIES } from '../charts/colour.js';
import { numberScale, rankScale } from '../charts/scale.js';
import { isFlagged, numberOf, type ReportData, type Row } from '../data.js';
import { EFFECT } from '../effects.js';
import { formatCell, titleOf } from '../labels.js';
import { caption } from './common.js';

/** One set: a bar for each of its prices. */
export function singleView({ rows: [given] }: ReportData): Chart[] {
  const derived = typeof given[EFFECT] === 'number' && { black_scholes: numberOf(given.p) - given[EFFECT] };
  const row: Row = { ...derived, ...given };
  const names = ['p', 'q', 'neutral', 'black_scholes'].filter((name) => row[name] !== undefined);
  const bars = names.map((name) => ({ ...row, name: titleOf(name), price: row[name] }));
  const reach = bars.map(({ price }) => 1.25 * numberOf(price));
  const x = numberScale('price (money per contract)', [0, ...reach], 'linear', 0);
  const y = rankScale('', names.map(titleOf));
  const points = place(bars, x, 'price', y, 'name');
  const marks = [
    Plot.ruleY(points, { x1: 0, x2: 'x', y: 'y', stroke: SERIES[0], strokeWidth: 22 }),
    Plot.text(points, {
      x: (point) => Math.max(point.x, 0),
      y: 'y',
      text: (point) => formatCell(point.x, 7),
      textAnchor: 'start',
      dx: 10,
      fill: INK,
    }),
  ];
  const flagged = isFlagged(row) ? points.map((point) => ({ ...point, x: point.x || 0 })) : [];
  const hover = ['name', 'price', 'error'];
  return [{ title: 'Prices', subtitle: caption(row, []), x, y, marks, points, flagged, hover, form: 'list' }];
}
