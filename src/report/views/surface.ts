import * as Plot from '@observablehq/plot';
import { parsePayoff, payoffValue } from '../../model/payoff.js';
import { type Chart, place } from '../charts/chart.js';
import { INK, type Key, SERIES } from '../charts/colour.js';
import { contourMap } from '../charts/maps.js';
import { extent, inputScale, numberScale } from '../charts/scale.js';
import { type Axis, type Cell, isFlagged, levelsOf, numberOf, type ReportData, type Row } from '../data.js';
import { formatCell } from '../labels.js';
import { caption, hoverColumns, inputFields, settings, valueFields } from './common.js';
import { flaggedMap, lineCut } from './grid.js';
import type { Picker } from './picker.js';

const KEYS: Key[] = [
  { label: 'p, liquid', colour: SERIES[0], shape: 'line' },
  { label: 'q, frozen', colour: SERIES[1], shape: 'dashes' },
  { label: 'payoff', colour: INK, shape: 'dots' },
];

/** The payoff's corners between the first and last spot, with both sides of each jump. */
function payoffOutline(rows: readonly Row[]): [number, number][] {
  const { payoff, strike } = rows[0];
  if (typeof payoff !== 'string' || typeof strike !== 'number') return [];
  const legs = parsePayoff(payoff, strike);
  const spots = rows.map((row) => numberOf(row.spot));
  const [low, high] = extent(spots);
  return [...spots, ...legs.flatMap((leg) => [leg.strike * (1 - 1e-9), leg.strike * (1 + 1e-9)])]
    .filter((spot) => spot >= low && spot <= high)
    .sort((a, b) => a - b)
    .map((spot) => [spot, payoffValue(legs, spot)]);
}

/** p and q against the payoff at one time, on a scale that holds every time. */
function pricesAt(data: ReportData, surface: readonly Row[], spot: Axis, time: Cell): Chart {
  const rows = surface.filter((row) => row.time === time).sort((a, b) => numberOf(a.spot) - numberOf(b.spot));
  const outline = payoffOutline(rows);
  const prices = surface.flatMap((row) => [numberOf(row.p), numberOf(row.q)]);
  const x = inputScale(spot, spot.levels, 0.01);
  const y = numberScale('price (money per contract)', [...prices, ...outline.map(([, paid]) => paid)], 'linear');
  const [p, q] = ['p', 'q'].map((price) => place(rows, x, 'spot', y, price));
  const moment = time === 0 ? 'issue' : time === rows[0].maturity ? 'maturity' : `time ${formatCell(time)}`;
  return {
    title: `p and q against the payoff, at ${moment}`,
    subtitle: caption(rows[0], [spot]),
    x,
    y,
    marks: [
      Plot.line(p, { x: 'x', y: 'y', stroke: KEYS[0].colour, strokeWidth: 2.2 }),
      Plot.line(q, { x: 'x', y: 'y', stroke: KEYS[1].colour, strokeWidth: 2.2, strokeDasharray: '6 4' }),
      Plot.line(outline, { stroke: KEYS[2].colour, strokeWidth: 1.4, strokeDasharray: '1 4' }),
    ],
    legend: { kind: 'keys', keys: KEYS },
    points: p,
    flagged: p.filter(({ row }) => isFlagged(row)),
    hover: hoverColumns(data, 'p'),
  };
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
  const value = pick.column('value', 'Value', valueFields(data)).name;
  const rows = pickSurface(data, pick);
  const [spot, time] = ['spot', 'time']
    .flatMap((name) => data.axes.filter((axis) => axis.name === name))
    .map((axis) => ({ ...axis, levels: levelsOf(rows.map((row) => row[axis.name])) }));
  const cuts = [lineCut(data, rows, value, spot, time), lineCut(data, rows, value, time, spot)];
  if (spot.levels.length === 1) return [cuts[1]];
  const last = time.levels.length - 1;
  if (last === 0) return [value === 'p' ? pricesAt(data, rows, spot, time.levels[0]) : cuts[0]];
  return [
    flaggedMap(data, { rows, across: spot, up: time, value }, contourMap),
    pricesAt(data, rows, spot, time.levels[0]),
    pricesAt(data, rows, spot, pick.level('time', time.levels, last)),
    ...cuts,
  ];
}
