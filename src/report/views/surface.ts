import * as Plot from '@observablehq/plot';
import type { Chart } from '../charts/chart.js';
import { contourMap } from '../charts/maps.js';
import { inputScale, numberScale } from '../charts/scale.js';
import { type Axis, type Cell, levelsOf, numberOf, type ReportData, type Row } from '../data.js';
import { formatCell, labelOf } from '../labels.js';
import { caption, hoverColumns, inputFields, settings, valueFields } from './common.js';
import { boundariesOf, curves, FROZEN, LIQUID, PAYOFF, payoffLine, payoffOutline, withBoundaries } from './curves.js';
import { flaggedMap, lineCut } from './grid.js';
import type { Picker } from './picker.js';

/** p and q against the payoff at one time, on a scale that holds every time. */
function pricesAt(data: ReportData, surface: readonly Row[], spot: Axis, time: Cell): Chart {
  const rows = surface.filter((row) => row.time === time).sort((a, b) => numberOf(a.spot) - numberOf(b.spot));
  const outline = payoffOutline(rows);
  const prices = surface.flatMap((row) => [numberOf(row.p), numberOf(row.q)]);
  const x = inputScale(spot, spot.levels, 0.01);
  const y = numberScale('price (money per contract)', [...prices, ...outline.map(([, paid]) => paid)], 'linear');
  const lines = curves(rows, x, 'spot', y, [LIQUID, FROZEN]);
  const moment = time === 0 ? 'issue' : time === rows[0].maturity ? 'maturity' : `time ${formatCell(time)}`;
  return {
    title: `p and q against the payoff, at ${moment}`,
    subtitle: caption(rows[0], [spot]),
    ...lines,
    marks: [...lines.marks, payoffLine(outline)],
    legend: { kind: 'keys', keys: [LIQUID, FROZEN, PAYOFF] },
    hover: hoverColumns(data, 'p'),
  };
}

/** The exercise boundaries over time, in full, since they may lie beyond the spots of the map. */
function boundaryCharts(surface: readonly Row[], spot: Axis, time: Axis): Chart[] {
  const { drawn, rows } = boundariesOf(surface);
  if (drawn.length === 0) return [];
  const spots = drawn.flatMap(({ column }) => rows.map((row) => numberOf(row[column])));
  const lines = curves(
    rows,
    inputScale(time, time.levels, 0.01),
    'time',
    numberScale(labelOf('spot'), spots, 'linear'),
    drawn,
  );
  const dots = drawn.map(({ column, colour }) => Plot.dot(rows, { x: 'time', y: column, r: 2.5, fill: colour }));
  return [
    {
      ...lines,
      title: `Exercise at a spot ${rows[0].payoff === 'put' ? 'below' : 'above'} the boundary`,
      subtitle: caption(rows[0], [spot, time]),
      marks: [...lines.marks, ...dots],
      keys: drawn,
      hover: ['time', 'boundary', 'boundary_q'],
    },
  ];
}

/** The rows of the chosen set. */
function pickSurface(data: ReportData, pick: Picker): Row[] {
  const varied = inputFields(data)
    .map(({ name }) => name)
    .filter((name) => name !== 'spot' && name !== 'time');
  const sets = [...new Map(data.rows.map((row) => [row.index, row])).values()];
  const options = sets.map((row) => ({ id: String(row.index), label: `${row.index}: ${settings(varied, row)}` }));
  const chosen =
    sets[pick.choose({ key: 'at index', label: 'Set', form: sets.length > 12 ? 'slider' : 'menu', options })];
  return data.rows.filter((row) => row.index === chosen.index);
}

/** One set at a time: contours over spot and time, the prices at the first and last time, and the cuts. */
export function surfaceView(data: ReportData, pick: Picker): Chart[] {
  const rows = pickSurface(data, pick);
  const value = pick.column('value', 'Value', valueFields({ ...data, rows })).name;
  const [spot, time] = ['spot', 'time']
    .flatMap((name) => data.axes.filter((axis) => axis.name === name))
    .map((axis) => ({ ...axis, levels: levelsOf(rows.map((row) => row[axis.name])) }));
  const cuts = [lineCut(data, rows, value, spot, time), lineCut(data, rows, value, time, spot)];
  const boundaries = boundaryCharts(rows, spot, time);
  if (spot.levels.length === 1) return [cuts[1], ...boundaries];
  const last = time.levels.length - 1;
  if (last === 0) {
    const prices = pricesAt(data, rows, spot, time.levels[0]);
    return [...(value === 'p' ? [prices] : [cuts[0], prices]), ...boundaries];
  }
  return [
    withBoundaries(flaggedMap(data, { rows, across: spot, up: time, value }, contourMap), rows),
    ...boundaries,
    pricesAt(data, rows, spot, time.levels[0]),
    pricesAt(data, rows, spot, pick.level('time', time.levels, last)),
    ...cuts,
  ];
}
