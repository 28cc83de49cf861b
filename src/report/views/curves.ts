// Several columns against one input. The reports and the live page both draw these.
import * as Plot from '@observablehq/plot';
import { parsePayoff, payoffValue } from '../../model/payoff.js';
import { type Chart, place } from '../charts/chart.js';
import { DASHES, INK, type Key, PAPER, SERIES } from '../charts/colour.js';
import { extent, type Scale } from '../charts/scale.js';
import { isFlagged, numberOf, type Row } from '../data.js';

/** A column, and how its line looks. */
export interface Curve extends Key {
  readonly column: string;
  readonly shape: keyof typeof DASHES;
}

export const LIQUID: Curve = { column: 'p', label: 'p, liquid', colour: SERIES[0], shape: 'line' };
export const FROZEN: Curve = { column: 'q', label: 'q, frozen', colour: SERIES[1], shape: 'dashes' };
export const PAYOFF: Key = { label: 'payoff', colour: INK, shape: 'dots' };

const BOUNDARIES: readonly Curve[] = [
  { column: 'boundary', label: 'exercise boundary, liquid', colour: INK, shape: 'line' },
  { column: 'boundary_q', label: 'exercise boundary, frozen', colour: '#e6007e', shape: 'dashes' },
];

export function stroke({ colour, shape }: Curve) {
  return { x: 'x', y: 'y', stroke: colour, strokeWidth: 2.2, strokeDasharray: DASHES[shape] };
}

/** A line for each curve, through rows that are in order along `across`. */
export function curves(rows: readonly Row[], x: Scale, across: string, y: Scale, drawn: readonly Curve[]) {
  const lines = drawn.map(({ column }) => place(rows, x, across, y, column));
  return {
    x,
    y,
    marks: drawn.map((curve, i): Plot.Markish => Plot.line(lines[i], stroke(curve))),
    points: lines.flat(),
    flagged: lines[0].filter(({ row }) => isFlagged(row)),
  };
}

/** The payoff's corners between the first and last spot, with both sides of each jump. */
export function payoffOutline(rows: readonly Row[]): [number, number][] {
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

export function payoffLine(outline: readonly [number, number][]): Plot.Markish {
  return Plot.line(outline, { stroke: PAYOFF.colour, strokeWidth: 1.4, strokeDasharray: DASHES.dots });
}

/** The exercise boundaries that a surface has, and a row for each of its times. */
export function boundariesOf(surface: readonly Row[]): { drawn: Curve[]; rows: Row[] } {
  const rows = [...new Map(surface.map((row) => [row.time, row])).values()];
  return {
    drawn: BOUNDARIES.filter(({ column }) => rows.some((row) => typeof row[column] === 'number')),
    rows: rows.sort((a, b) => numberOf(a.time) - numberOf(b.time)),
  };
}

/** Draws a surface's exercise boundaries on its map over spot and time. */
export function withBoundaries(map: Chart, surface: readonly Row[]): Chart {
  const { drawn, rows } = boundariesOf(surface);
  const lines = drawn.map(({ column }) => place(rows, map.x, column, map.y, 'time'));
  const halos = lines.map((line) =>
    Plot.line(line, { x: 'x', y: 'y', stroke: PAPER, strokeWidth: 5, strokeLinecap: 'round', clip: true }),
  );
  const marks = drawn.map((curve, i) => Plot.line(lines[i], { ...stroke(curve), clip: true, className: curve.column }));
  return {
    ...map,
    marks: [...map.marks, ...halos, ...marks],
    keys: drawn,
    hover: [...map.hover, 'boundary', 'boundary_q'],
  };
}
