import * as Plot from '@observablehq/plot';
import { type Input, isFlagged, numberOf, type Row } from '../data.js';
import { type Chart, type Point, place } from './chart.js';
import { inputColours, SERIES } from './colour.js';
import { inputScale, valueScale } from './scale.js';

/** A value against an input. */
export interface Series {
  readonly rows: readonly Row[];
  readonly across: Input;
  readonly value: string;
  /** The input whose values get a colour each. */
  readonly by?: Input;
  readonly join: boolean;
}

type SeriesParts = Pick<Chart, 'x' | 'y' | 'marks' | 'legend' | 'points' | 'flagged'>;

/** The radius and opacity at which a cloud of this many dots stays readable. */
export function dotStyle(count: number): { r: number; fillOpacity: number } {
  return count > 2000 ? { r: 1.6, fillOpacity: 0.6 } : { r: count > 200 ? 2.4 : 3.6, fillOpacity: 0.85 };
}

/** Lines when `join` is set and the input is a number, else dots. A row without a value breaks its line. */
export function series({ rows, across, value, by, join }: Series): SeriesParts {
  const column = (name: string) => rows.map((row) => row[name]);
  const x = inputScale(across, column(across.name), 0.025);
  const y = valueScale(value, column(value).map(numberOf));
  const colours = by === undefined ? undefined : inputColours(by, column(by.name));
  const colour = ({ row }: Point) => (by === undefined ? SERIES[0] : colours?.of(row[by.name]));
  const line = ({ row }: Point) => by && row[by.name];
  const points = place(rows, x, across.name, y, value).sort((a, b) => a.x - b.x);
  const joined = join && column(across.name).every((cell) => typeof cell === 'number');
  const marks = joined
    ? [
        Plot.line(points, { x: 'x', y: 'y', z: line, stroke: colour, strokeWidth: 1.8 }),
        new Set(column(across.name)).size > 40 ? null : Plot.dot(points, { x: 'x', y: 'y', fill: colour, r: 2.2 }),
      ]
    : [Plot.dot(points, { x: 'x', y: 'y', fill: colour, ...dotStyle(rows.length) })];
  return { x, y, marks, legend: colours?.legend, points, flagged: points.filter(({ row }) => isFlagged(row)) };
}
